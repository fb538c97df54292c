using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>The routes that tell what the plant already knows. None of them asks a device.</summary>
internal sealed class Listings(Plant plant)
{
    private const int UsualLimit = 100;
    private const int GreatestLimit = 1000;

    public ReadOnlyMemory<byte> Tags(IQueryCollection query)
    {
        var search = query["search"].ToString();
        var quality = Choice<Quality>(query, "quality");
        var tags =
            from device in DevicesOf(query)
            from row in device.Tags.Zip(plant.LatestOf(device))
            where quality is null || row.Second?.Quality == quality
            where search.Length == 0 || Holds(row.First.Path, search) || Holds(row.First.Description, search)
            select row;
        return Page(query, tags, (json, row) => WriteTag(json, row.First, row.Second));
    }

    public ReadOnlyMemory<byte> Devices(IQueryCollection query)
    {
        var search = query["search"].ToString();
        var state = Choice<DeviceState>(query, "state");
        var devices =
            from device in DevicesOf(query)
            join status in plant.Status on device.Name equals status.Device
            where (state is null || status.State == state) && Holds(device.Name, search)
            select (device, status);
        return Page(query, devices, (json, row) =>
        {
            JsonLines.WriteUpdate(json, row.status);
            json.WriteString("reason", row.status.Error?.Reason);
            json.WriteString("driver", row.device.Driver.Name);
            json.WriteValue("station", row.device.Station);
            json.WriteNumber("tags", row.device.Tags.Count);
        });
    }

    public ReadOnlyMemory<byte> Alarms(IQueryCollection query)
    {
        var devices = DevicesOf(query).Select(device => device.Name).ToHashSet();
        return Page(query, plant.ActiveAlarms.Where(alarm => devices.Contains(alarm.Device)), (json, alarm) =>
        {
            json.WriteString("device", alarm.Device);
            json.WriteString("tag", alarm.Tag);
            json.WriteString("alarm", alarm.Name);
            json.WriteValue("since", alarm.Since);
            json.WriteValue("value", alarm.Value);
        });
    }

    public ReadOnlyMemory<byte> Extensions(IQueryCollection query) => Page(query, plant.Extensions, ExtensionJson.WriteExtension);

    public Task SendLatestAsync(HttpContext http)
    {
        var tag = plant.TagOf(http);
        var latest = plant.Latest(tag.Path) ?? throw (tag.IsReadable
            ? new MultidropException(ErrorKind.Offline, $"{tag.Path} has not been polled yet.")
            : MultidropException.Invalid($"{tag.Path} can only be written."));
        return Reply.SendAsync(http, json => JsonLines.WriteUpdate(json, latest));
    }

    public Task SendOperationsAsync(HttpContext http)
    {
        var driver = plant.DeviceOf(http).Driver;
        return Reply.SendAsync(http, json =>
        {
            json.WriteString("driver", driver.Name);
            json.WriteValue("items", OperationJson.Of(OperationInfo.AllOf(driver).Where(info => !info.UsesFiles)));
        });
    }

    private static bool Holds(string? text, string part) => text?.Contains(part, StringComparison.OrdinalIgnoreCase) == true;

    private static T? Choice<T>(IQueryCollection query, string name)
        where T : struct, Enum => query.TryGetValue(name, out var text) ? Values.ToChoice<T>(text.ToString()) : null;

    private static int Number(IQueryCollection query, string name, int usual, int most) =>
        query.TryGetValue(name, out var text) ? Values.ToInteger(text.ToString(), 0, most) : usual;

    private static void WriteTag(Utf8JsonWriter json, TagInfo tag, Sample? latest)
    {
        json.WriteString("device", tag.Device.Name);
        json.WriteString("tag", tag.Name);
        json.WriteString("address", tag.Address);
        json.WriteValue("type", tag.DataType);
        json.WriteValue("count", tag.Count);
        json.WriteString("unit", tag.Unit);
        json.WriteString("description", tag.Description);
        json.WriteValue("access", tag.Access);
        json.WriteValue("min", tag.Min);
        json.WriteValue("max", tag.Max);
        json.WriteValue("labels", tag.Labels.ToDictionary());
        json.WriteValue("every", tag.Every);
        if (latest is null)
        {
            json.WriteNull("latest");
            return;
        }

        json.WriteStartObject("latest");
        JsonLines.WriteUpdate(json, latest);
        json.WriteEndObject();
    }

    /// <summary>It goes through the list once and keeps only the page, since a list may have 100,000 items.</summary>
    private ReadOnlyMemory<byte> Page<T>(IQueryCollection query, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        var offset = Number(query, "offset", 0, int.MaxValue);
        var limit = Number(query, "limit", UsualLimit, GreatestLimit);
        var version = plant.Catalogue.Version;
        var total = 0;
        List<T> page = [];
        foreach (var item in items)
        {
            if (total >= offset && page.Count < limit)
                page.Add(item);
            total++;
        }

        return Reply.Json(json =>
        {
            json.WriteNumber("version", version);
            json.WriteNumber("total", total);
            json.WriteNumber("offset", offset);
            json.WriteObjects("items", page, item => write(json, item));
        });
    }

    private IEnumerable<DeviceInfo> DevicesOf(IQueryCollection query)
    {
        var devices = query.TryGetValue("device", out var name) ? [plant.DeviceNamed(name.ToString())] : plant.Catalogue.Devices;
        return query.TryGetValue("link", out var link) ? devices.Where(device => device.Link.Name == link) : devices;
    }
}
