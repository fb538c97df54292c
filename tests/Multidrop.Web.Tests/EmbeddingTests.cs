using System.Net;
using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;

namespace Multidrop.Web.Tests;

public class EmbeddingTests
{
    private const string Value = """{"value": 25.5}""";

    [Fact]
    public async Task TheApplicationsAuthorisationDecidesAndItsUserIsOnRecord()
    {
        await using var plant = await ServedPlant.StartAsync();
        await using var app = await StartAsync(plant);
        var root = $"{app.Urls.First()}/plant";
        var records = plant.Simulated.Plant.Updates(new()).OfType<CommandRecord>().Where(record => record.Error is null);
        async Task<int> PutAsync(string tag, params string[] headers) =>
            (await plant.AskAsync($"PUT {root}/api/v1/tags/drive/{tag}", null, Value, headers)).Status;

        foreach (var route in (string[])["/", "/page.js", "/state", "/api/v1/tags", "/api/v1/stream"])
            Assert.Equal(HttpStatusCode.Unauthorized, (await plant.Client.GetAsync(root + route)).StatusCode);
        Assert.Equal(403, await PutAsync("setpoint", "User: guest"));
        Assert.Equal(403, await PutAsync("energy", "User: chief"));
        Assert.Equal(403, await PutAsync("setpoint", "User: chief", "Sec-Fetch-Site: cross-site"));
        Assert.Equal(0, plant.Writes);

        Assert.Equal(200, await PutAsync("setpoint", "User: chief"));
        Assert.Equal(new("chief", "http", CommandRole.Engineer), (await records.FirstAsync()).Command.Caller);
        plant.Client.DefaultRequestHeaders.Add("User", "guest");
        Assert.Equal($"{root}/", (await plant.Client.GetAsync(root)).RequestMessage?.RequestUri?.ToString());
        await app.StopAsync();
    }

    [Fact]
    public async Task OpenApiDescribesEveryRouteAndNoOther()
    {
        await using var plant = await ServedPlant.StartAsync();
        await using var app = await StartAsync(plant);

        var (document, diagnostic) = OpenApiDocument.Parse(await plant.Client.GetStringAsync("/openapi/v1.json"), "json");

        Assert.Empty(diagnostic!.Errors);
        Assert.Empty(diagnostic.Warnings);
        var described = from path in document!.Paths
                        from method in path.Value.Operations!.Keys
                        select $"{method} /plant{path.Key}";
        var mapped = from endpoint in ((IEndpointRouteBuilder)app).DataSources.SelectMany(source => source.Endpoints)
                     let route = ((RouteEndpoint)endpoint).RoutePattern.RawText!
                     where route.StartsWith("/plant/api/", StringComparison.Ordinal) || route == "/plant/health"
                     select $"{endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()!.HttpMethods[0]} {route}";
        Assert.Equal(mapped.Order(), described.Order());
        await app.StopAsync();
    }

    private static async Task<WebApplication> StartAsync(ServedPlant plant)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore().AddWebEncoders().AddAuthorization().AddSingleton(plant.Simulated.Plant)
            .AddTransient<ByHeader>().AddAuthenticationCore(options => options.AddScheme<ByHeader>("header", null));
        var app = builder.Build();
        app.MapMultidrop("/plant", http => http.User.Identity?.Name == "chief" ? CommandRole.Owner : CommandRole.View)
            .RequireAuthorization();
        await app.StartAsync();
        return app;
    }

    private sealed class ByHeader(
        IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory loggers, UrlEncoder encoder)
        : AuthenticationHandler<AuthenticationSchemeOptions>(options, loggers, encoder)
    {
        protected override Task<AuthenticateResult> HandleAuthenticateAsync()
        {
            if (Request.Headers["User"] is not [{ } name])
                return Task.FromResult(AuthenticateResult.NoResult());
            var user = new ClaimsIdentity([new(ClaimTypes.Name, name)], Scheme.Name);
            return Task.FromResult(AuthenticateResult.Success(new(new(user), Scheme.Name)));
        }
    }
}
