using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Multidrop.Web.Page;
using static Multidrop.Web.Api.ApiRoutes;

namespace Multidrop.Web.Api;

/// <summary>Every route of one plant.</summary>
internal sealed class Site(Plant plant, IAccess access, SiteLimits limits) : IDisposable
{
    private readonly CancellationTokenSource ending = new();
    private readonly Throttle throttle = new(limits);
    private readonly PlantWatch watch = new(plant);

    public void Map(IEndpointRouteBuilder endpoints)
    {
        var routes = new ApiRoutes(endpoints, access, throttle);
        var lists = new Listings(plant);
        routes.List(Root + "/tags", (http, _) => lists.Tags(http.Request.Query));
        routes.List(Root + "/devices", (http, _) => lists.Devices(http.Request.Query));
        routes.List(Root + "/alarms", (http, _) => lists.Alarms(http.Request.Query));
        routes.List(Root + "/extensions", (http, _) => lists.Extensions(http.Request.Query));
        routes.Get(Root + "/tags/{device}/{tag}", lists.SendLatestAsync);
        routes.Get(Root + "/devices/{device}/operations", lists.SendOperationsAsync);
        routes.Stream(Root + "/stream", new EventStream(plant, ending.Token).SendAsync);
        HistoryRoutes.Map(routes, plant);

        var commands = new Commands(plant);
        routes.Command(HttpMethods.Put, Root + "/tags/{device}/{tag}", commands.WriteTagAsync);
        routes.Command(HttpMethods.Post, Root + "/devices/{device}/operations/{name}", commands.RunOperationAsync);
        routes.Command(HttpMethods.Post, Root + "/devices/{device}/read", commands.ReadAsync);
        routes.Command(HttpMethods.Post, Root + "/devices/{device}/write", commands.WriteAsync);

        // The page must load before anyone can sign in to it.
        PageFiles.Map(routes);
        routes.List("/state", PageState);
        routes.Open("/health", SendHealthAsync);
        routes.Open("/openapi/v1.json", http => Reply.SendJsonAsync(http, ApiDescription.Json));
    }

    /// <summary>A stream never ends by itself, and would hold up the server's stop.</summary>
    public void EndStreams() => ending.Cancel();

    public void Dispose()
    {
        watch.Dispose();
        throttle.Dispose();
        ending.Dispose();
    }

    /// <summary>A plant that stops closes its links, which says nothing about them, so that picture is never sent.</summary>
    private ReadOnlyMemory<byte> PageState(HttpContext http, Visitor visitor)
    {
        var snapshot = new Snapshot(plant, watch, new(http.Request.QueryString.Value ?? "", plant.Catalogue));
        var state = snapshot.ToJson(visitor, access.TakesTokens);
        return watch.HasPlantStopped() ? throw new MultidropException(ErrorKind.LinkDown, "The plant has stopped.") : state;
    }

    /// <summary>A dead station is no reason to restart the process, so only a plant that does not run is unhealthy.</summary>
    private Task SendHealthAsync(HttpContext http)
    {
        var isRunning = plant.IsRunning;
        var isDegraded = plant.Status.Any(device => device.State is DeviceState.Offline or DeviceState.LinkDown)
            || plant.Extensions.Any(extension => extension.State is ExtensionState.Degraded or ExtensionState.Failed);
        var status = !isRunning ? "unhealthy" : isDegraded ? "degraded" : "healthy";
        http.Response.StatusCode = isRunning ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Reply.SendAsync(http, json => json.WriteString("status", status));
    }
}
