using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Web.Api;
using Multidrop.Web.Serving;

namespace Multidrop.Web;

/// <summary>A web server for one plant. For one that takes commands, see <c>AddHttp</c>.</summary>
public sealed class PlantServer : IAsyncDisposable
{
    private static readonly ActivitySource Source = new("Multidrop");
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);

    private readonly ServerOptions options;
    private readonly Site site;
    private readonly WebApplication app;

    private PlantServer(Plant plant, ServerOptions options)
    {
        this.options = options;
        site = new(plant, options.Access, options.Limits);

        // An empty builder reads no appsettings.json and no environment, so only the plant says where this listens.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(Configure);
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoSignals>();
        app = builder.Build();
        app.Use(AdmitAsync);
        site.Map(app);
    }

    /// <summary>Where the page is.</summary>
    public Uri Url
    {
        get
        {
            var bound = new UriBuilder(app.Urls.First());
            if (options.Listen.Address.Equals(IPAddress.Any) || options.Listen.Address.Equals(IPAddress.IPv6Any))
                bound.Host = "localhost";
            return bound.Uri;
        }
    }

    /// <summary>
    /// Serves the page and the latest values to anyone who can reach the port, with no login and no TLS. No request reaches a
    /// device.
    /// </summary>
    /// <param name="plant">The plant, started or not.</param>
    /// <param name="listen">Where to listen. Port 0 takes a free one.</param>
    /// <param name="hosts">The host names under which it answers, beside <c>localhost</c> and IP addresses.</param>
    /// <param name="cancellationToken">Ends the start.</param>
    /// <exception cref="MultidropException">It cannot listen there.</exception>
    public static Task<PlantServer> StartReadOnlyAsync(
        Plant plant, IPEndPoint listen, IEnumerable<string>? hosts = null, CancellationToken cancellationToken = default) =>
        StartAsync(plant, new(listen, [.. hosts ?? []], new UserAccess(null)) { IsReadOnly = true }, cancellationToken);

    /// <summary>Stops serving. Requests that are under way get two seconds.</summary>
    public async ValueTask DisposeAsync()
    {
        site.EndStreams();
        using var patience = new CancellationTokenSource(LongestStop);
        await app.StopAsync(patience.Token).ConfigureAwait(false);
        await app.DisposeAsync().ConfigureAwait(false);
        site.Dispose();
    }

    internal static async Task<PlantServer> StartAsync(Plant plant, ServerOptions options, CancellationToken cancellation)
    {
        var server = new PlantServer(plant, options);
        try
        {
            await server.app.StartAsync(cancellation).ConfigureAwait(false);
            return server;
        }
        catch (Exception cause)
        {
            await server.DisposeAsync().ConfigureAwait(false);
            if (cause is IOException or SocketException)
                throw new MultidropException(ErrorKind.Invalid, CannotListen(options.Listen, cause), cause);
            throw;
        }
    }

    private static string CannotListen(IPEndPoint place, Exception cause) =>
        $"The web server cannot listen on {place}: {cause.GetBaseException().Message.TrimEnd('.')}.";

    /// <summary>The span names the route and never the path, which may hold anything.</summary>
    private static Activity? StartSpan(HttpContext http)
    {
        var route = (http.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText;
        if (route?.StartsWith(ApiRoutes.Root, StringComparison.Ordinal) != true)
            return null;
        var headers = http.Request.Headers;
        ActivityContext.TryParse(headers.TraceParent, headers.TraceState, isRemote: true, out var caller);
        return Source.StartActivity($"{http.Request.Method} {route}", ActivityKind.Server, caller)
            ?.SetTag("http.request.method", http.Request.Method).SetTag("http.route", route);
    }

    private void Configure(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = options.Connections;
        kestrel.Limits.MaxRequestBodySize = RequestBody.MostBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = 16 * 1024;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(30);
        kestrel.Listen(options.Listen, listen =>
        {
            // With one request at a time on each connection, the limit on connections is one on requests too.
            listen.Protocols = HttpProtocols.Http1;
            if (options.Certificate is { } certificate)
                listen.UseHttps(certificate, https => https.ServerCertificateChain = options.Chain);
        });
    }

    private async Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        using var span = StartSpan(http);
        try
        {
            await (Objection(http) is { } problem ? problem.WriteAsync(http) : next(http)).ConfigureAwait(false);
            if (http.Response is { HasStarted: false, StatusCode: 404 or 405 })
            {
                await new Problem(http.Response.StatusCode, ErrorKind.Invalid, "There is no such route. See /openapi/v1.json.")
                    .WriteAsync(http).ConfigureAwait(false);
            }
        }
        catch (Exception bug) when (!http.RequestAborted.IsCancellationRequested)
        {
            WebLog.Failed(options.Logger, bug);
            span?.SetStatus(ActivityStatusCode.Error);
            throw;
        }

        span?.SetTag("http.response.status_code", http.Response.StatusCode);
    }

    private Problem? Objection(HttpContext http)
    {
        if (!options.Accepts(http.Request.Host.Host))
        {
            var remedy = options.IsReadOnly ? "Add it with --ui-host NAME." : "Add it to multidrop.http.hosts.";
            return new(StatusCodes.Status403Forbidden, ErrorKind.Denied, $"The plant is not served under this name. {remedy}");
        }

        return options.IsReadOnly && !RequestOrigin.OnlyLooks(http.Request)
            ? new(StatusCodes.Status405MethodNotAllowed, ErrorKind.Denied,
                "This page is read-only. Commands need multidrop.http.")
            : null;
    }

    /// <summary>Ctrl-C and SIGTERM belong to the program around the plant.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
