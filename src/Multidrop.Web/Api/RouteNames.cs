using Microsoft.AspNetCore.Http;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>What a request's path names. A name that the plant lacks is a 404.</summary>
internal static class RouteNames
{
    public static DeviceInfo DeviceOf(this Plant plant, HttpContext http) => plant.DeviceNamed(Part(http, "device"));

    public static DeviceInfo DeviceNamed(this Plant plant, string name) => plant.Catalogue.FindDevice(name)
        ?? throw NotFound("The plant has no device", name, plant.Catalogue.Devices.Select(device => device.Name));

    public static TagInfo TagOf(this Plant plant, HttpContext http)
    {
        var (device, name) = (plant.DeviceOf(http), Part(http, "tag"));
        return device.FindTag(name) ?? throw NotFound($"{device.Name} has no tag", name, device.Tags.Select(tag => tag.Name));
    }

    public static string OperationOf(this DeviceInfo device, HttpContext http)
    {
        var (name, known) = (Part(http, "name"), OperationInfo.AllOf(device.Driver).Select(info => info.Name).ToList());
        return known.Contains(name) ? name : throw NotFound($"The driver {device.Driver.Name} has no operation", name, known);
    }

    private static string Part(HttpContext http, string name) => http.Request.RouteValues[name] as string ?? "";

    private static ProblemException NotFound(string lack, string name, IEnumerable<string> known) =>
        new(StatusCodes.Status404NotFound, ErrorKind.Invalid, $"{lack} '{name}'. {Values.Suggest(name, known)}");
}
