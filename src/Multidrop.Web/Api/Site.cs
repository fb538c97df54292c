using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Multidrop.Web.Page;

namespace Multidrop.Web.Api;

/// <summary>Every route of one plant, and what a request must pass to reach one.</summary>
internal sealed class Site(Plant plant, IAccess access, SiteLimits limits) : IDisposable
{
    public const string Api = "/api/v1";

    private static readonly string[] Get = [HttpMethods.Get, HttpMethods.Head];

    private readonly CancellationTokenSource ending = new();
    private readonly Throttle throttle = new(limits);
    private readonly PlantWatch watch = new(plant);

    private delegate Task Handler(HttpContext http, Visitor visitor);

    public void Map(IEndpointRouteBuilder routes)
    {
        var lists = new Listings(plant);
        var commands = new Commands(plant);
        var stream = new EventStream(plant, ending.Token);
        void Add(string[] methods, string route, Handler handler) =>
            routes.MapMethods(route, methods, http => AnswerAsync(http, handler));

        Add(Get, $"{Api}/tags", Listed((http, _) => lists.Tags(http.Request.Query)));
        Add(Get, $"{Api}/devices", Listed((http, _) => lists.Devices(http.Request.Query)));
        Add(Get, $"{Api}/alarms", Listed((http, _) => lists.Alarms(http.Request.Query)));
        Add(Get, $"{Api}/tags/{{device}}/{{tag}}", (http, _) => lists.SendLatestAsync(http));
        Add(Get, $"{Api}/devices/{{device}}/operations", (http, _) => lists.SendOperationsAsync(http));
        Add([HttpMethods.Put], $"{Api}/tags/{{device}}/{{tag}}", Commanding(commands.WriteTagAsync));
        Add([HttpMethods.Post], $"{Api}/devices/{{device}}/operations/{{name}}", Commanding(commands.RunOperationAsync));
        Add([HttpMethods.Post], $"{Api}/devices/{{device}}/read", Commanding(commands.ReadAsync));
        Add([HttpMethods.Post], $"{Api}/devices/{{device}}/write", Commanding(commands.WriteAsync));
        Add([HttpMethods.Get], $"{Api}/stream", async (http, _) =>
        {
            using var place = throttle.EnterStream();
            await stream.SendAsync(http);
        });
        Add(Get, "/state", Listed((http, visitor) => PageState(http, visitor)));

        // These hold nothing of the plant, and the page must load before anyone can sign in to it.
        routes.MapMethods("/health", Get, SendHealthAsync);
        PageFiles.Map(routes, Get);
    }

    /// <summary>A stream never ends by itself, and would hold up the server's stop.</summary>
    public void EndStreams() => ending.Cancel();

    public void Dispose()
    {
        watch.Dispose();
        throttle.Dispose();
        ending.Dispose();
    }

    private Handler Listed(Func<HttpContext, Visitor, ReadOnlyMemory<byte>> make) => async (http, visitor) =>
        await Reply.SendJsonAsync(http, await throttle.ListAsync(() => make(http, visitor), http.RequestAborted));

    private Handler Commanding(Handler handler) => async (http, visitor) =>
    {
        if (RequestOrigin.IsForeign(http.Request))
            throw new MultidropException(ErrorKind.Denied, "The request comes from another site's page. Nothing was sent.");
        using var place = throttle.EnterCommand(Throttle.ClientOf(http, visitor));
        await handler(http, visitor);
    };

    private async Task AnswerAsync(HttpContext http, Handler handler)
    {
        var visitor = access.Identify(http);
        try
        {
            throttle.CountRequest(Throttle.ClientOf(http, visitor));
            await handler(http, visitor ?? throw new ProblemException(
                StatusCodes.Status401Unauthorized, ErrorKind.Denied, "This needs a valid token: Authorization: Bearer SECRET."));
        }
        catch (Exception cause) when (!http.Response.HasStarted && ProblemOf(cause, visitor) is { } problem)
        {
            await problem.WriteAsync(http);
        }
        catch (OperationCanceledException) when (http.RequestAborted.IsCancellationRequested)
        {
            // The client has left.
        }
    }

    private Problem? ProblemOf(Exception cause, Visitor? visitor) => cause switch
    {
        MultidropException { Kind: ErrorKind.Denied } error when access.TakesTokens && visitor is { IsKnown: false } =>
            Problem.Of(error) with { Status = StatusCodes.Status401Unauthorized },
        MultidropException error => Problem.Of(error),
        ProblemException known => known.Problem,
        BadHttpRequestException bad => new(bad.StatusCode, ErrorKind.Invalid, bad.Message),
        _ => null,
    };

    /// <summary>A plant that stops closes its links, which says nothing about them, so that picture is never sent.</summary>
    private ReadOnlyMemory<byte> PageState(HttpContext http, Visitor visitor)
    {
        var snapshot = new Snapshot(plant, watch, new(http.Request.QueryString.Value ?? "", plant.Catalogue));
        var state = snapshot.ToJson(visitor, access.TakesTokens);
        return plant.IsRunning ? state : throw new MultidropException(ErrorKind.LinkDown, "The plant is not running.");
    }

    /// <summary>A dead station is no reason to restart the process, so only a plant that does not run is unhealthy.</summary>
    private Task SendHealthAsync(HttpContext http)
    {
        var isRunning = plant.IsRunning;
        var isDegraded = plant.Status.Any(device => device.State is DeviceState.Offline or DeviceState.LinkDown)
            || plant.Extensions.Any(extension => extension.State is ExtensionState.Degraded or ExtensionState.Failed);
        http.Response.StatusCode = isRunning ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Reply.SendAsync(http, json => json.WriteString("status", !isRunning ? "unhealthy" : isDegraded ? "degraded" : "healthy"));
    }
}
