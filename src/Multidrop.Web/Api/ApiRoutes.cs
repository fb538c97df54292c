using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Multidrop.Web.Api;

internal delegate Task Handler(HttpContext http, Visitor visitor);

/// <summary>
/// Maps routes behind the checks that a request must pass: who sends it, from where, and how often. A handler that throws
/// <see cref="MultidropException"/> or <see cref="ProblemException"/> is answered with problem details.
/// </summary>
internal sealed class ApiRoutes(IEndpointRouteBuilder routes, IAccess access, Throttle throttle)
{
    public const string Root = "/api/v1";

    private static readonly string[] Looking = [HttpMethods.Get, HttpMethods.Head];

    private static readonly Problem TooOften = new(
        StatusCodes.Status429TooManyRequests, ErrorKind.Overloaded,
        "Too many requests came in one second. Nothing was sent; try again later.");

    private static readonly Problem NoToken = new(
        StatusCodes.Status401Unauthorized, ErrorKind.Denied, "This needs a valid token: Authorization: Bearer SECRET.");

    /// <summary>For what tells nothing of the plant, and so needs no token.</summary>
    public void Open(string route, RequestDelegate handler) =>
        routes.MapMethods(route, Looking, http => throttle.AdmitsOpenly(http) ? handler(http) : TooOften.WriteAsync(http));

    /// <summary>For an answer that is at hand.</summary>
    public void Get(string route, RequestDelegate handler) => Map(Looking, route, (http, _) => handler(http));

    /// <summary>For an answer that takes a walk through the whole plant.</summary>
    public void List(string route, Func<HttpContext, Visitor, ReadOnlyMemory<byte>> make) =>
        Map(Looking, route, async (http, visitor) =>
        {
            var body = await throttle.ListAsync(Throttle.ClientOf(http, visitor), () => make(http, visitor), http.RequestAborted);
            await Reply.SendJsonAsync(http, body);
        });

    /// <summary>
    /// For an answer that takes the disk. Only a few are made at once, and a slow client holds none of them up.
    /// </summary>
    public void Query(string route, Func<HttpContext, Task<ReadOnlyMemory<byte>>> make) =>
        Map(Looking, route, async (http, visitor) =>
        {
            var body = await throttle.QueryAsync(Throttle.ClientOf(http, visitor), () => make(http), http.RequestAborted);
            await Reply.SendJsonAsync(http, body);
        });

    /// <summary>For an answer that never ends.</summary>
    public void Stream(string route, RequestDelegate handler) => Map([HttpMethods.Get], route, async (http, _) =>
    {
        using var place = throttle.EnterStream();
        await handler(http);
    });

    /// <summary>For what reaches a device.</summary>
    public void Command(string method, string route, Handler handler) => Map([method], route, async (http, visitor) =>
    {
        if (RequestOrigin.IsForeign(http.Request))
        {
            throw new ProblemException(
                StatusCodes.Status403Forbidden, ErrorKind.Denied,
                "The request comes from another site's page. Nothing was sent.");
        }

        using var place = throttle.Enter(Throttle.ClientOf(http, visitor));
        await handler(http, visitor);
    });

    private void Map(string[] methods, string route, Handler handler) => routes.MapMethods(route, methods, http =>
    {
        var visitor = access.Identify(http);
        if (!throttle.Admits(Throttle.ClientOf(http, visitor)))
            return TooOften.WriteAsync(http);
        return visitor is null ? NoToken.WriteAsync(http) : AnswerAsync(http, visitor, handler);
    });

    private async Task AnswerAsync(HttpContext http, Visitor visitor, Handler handler)
    {
        try
        {
            await handler(http, visitor);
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

    private Problem? ProblemOf(Exception cause, Visitor visitor) => cause switch
    {
        MultidropException { Kind: ErrorKind.Denied } error when access.TakesTokens && !visitor.IsKnown =>
            Problem.Of(error) with { Status = StatusCodes.Status401Unauthorized },
        MultidropException error => Problem.Of(error),
        ProblemException known => known.Problem,
        BadHttpRequestException bad => new(bad.StatusCode, ErrorKind.Invalid, bad.Message),
        _ => null,
    };
}
