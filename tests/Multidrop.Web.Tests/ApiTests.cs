using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Multidrop.Testing;

namespace Multidrop.Web.Tests;

public class ApiTests
{
    private const string Put = "PUT /api/v1/tags/drive/setpoint";
    private const string Value = """{"value": 25.5}""";

    [Fact]
    public async Task WhatIsNotAllowedOrNotWellFormedNeverReachesTheWire()
    {
        await using var plant = await ServedPlant.StartAsync();
        (int Status, string Request, string? Role, string? Body, string[] Headers)[] cases =
        [
            (401, Put, null, Value, []),
            (401, "GET /api/v1/tags", "wrong", null, []),
            (403, Put, "view", Value, []),
            (403, "PUT /api/v1/tags/drive/energy", "engineer", Value, []),
            (403, "POST /api/v1/devices/drive/write", "operate", """{"name": "hr:1", "value": 1}""", []),
            (403, "POST /api/v1/devices/drive/read", "operate", """{"names": ["hr:1"]}""", []),
            (403, Put, "operate", Value, ["Origin: http://other.example"]),
            (403, Put, "operate", Value, ["Sec-Fetch-Site: same-site"]),
            (403, "GET /", null, null, ["Host: localhost.other.example"]),
            (403, "GET /state", null, null, ["Host: 192.0.2.1"]),
            (404, "PUT /api/v1/tags/drive/setpiont", "operate", Value, []),
            (415, Put, "operate", null, []),
            (400, Put, "operate", """{"value": 50.1}""", []),
            (400, Put, "operate", """{"value": null}""", []),
            (400, Put, "operate", """{"value": 1, "value": 2}""", []),
            (400, Put, "operate", """{"value": 1, "expirs": "2020-01-01T00:00:00Z"}""", []),
            (400, Put, "operate", """{"value": 1, "expires": "2999-01-01T00:00:00"}""", []),
            (504, Put, "operate", """{"value": 1, "expires": "2020-01-01T00:00:00Z"}""", []),
        ];
        foreach (var (expected, request, role, body, headers) in cases)
        {
            var (status, problem) = await plant.AskAsync(request, role, body, headers);
            Assert.True(status == expected && problem.TryGetProperty("error", out _), $"{request} {body}: {problem}");
        }

        Assert.Equal(0, plant.Writes);
    }

    [Fact]
    public async Task NoTokenWritesWhileWritesAreOffAndAFloodIsRefused()
    {
        await using var plant = await ServedPlant.StartAsync("writes=off", "requests-per-second=2", "require-token=on");
        Assert.Equal(403, (await plant.AskAsync(Put, "engineer", Value)).Status);
        Assert.Equal(401, (await plant.AskAsync("GET /state")).Status);
        var flood = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => plant.AskAsync("GET /api/v1/devices", "view")));
        Assert.Contains(flood, reply => reply.Status == 429);
        Assert.Equal(200, (await plant.AskAsync("GET /api/v1/devices", "operate")).Status);
    }

    [Fact]
    public async Task ARepeatedWriteActsOnceInTheCallersTrace()
    {
        const string Trace = "0af7651916cd43dd8448eb211c80319c";
        ConcurrentBag<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Multidrop",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using var plant = await ServedPlant.StartAsync();
        for (var i = 0; i < 3; i++)
        {
            Assert.Equal(200, (await plant.AskAsync(
                Put, "operate", Value, "Idempotency-Key: a", $"traceparent: 00-{Trace}-b7ad6b7169203331-01")).Status);
        }

        Assert.Equal((1, (ushort)255), (plant.Writes, (ushort)plant.Drive["hr:1"]));
        var traced = spans.Where(span => span.TraceId.ToString() == Trace).ToList();
        var call = Assert.Single(
            traced, span => traced.Exists(one => one.Kind == ActivityKind.Server && one.SpanId == span.ParentSpanId));
        Assert.Contains(traced, span => span.ParentSpanId == call.SpanId);
    }

    [Fact]
    public async Task AnUnknownOutcomeHasAStatusThatNobodyRetries()
    {
        await using var plant = await ServedPlant.StartAsync();
        plant.Simulated.Line("hall").SetDead("drive");
        var (status, problem) = await plant.AskAsync(Put, "operate", Value);
        Assert.Equal((424, "outcome-unknown", 1), (status, problem.GetProperty("error").GetString(), plant.Writes));
    }

    [Fact]
    public async Task ValuesComeListedSinglyAndAsAStream()
    {
        await using var plant = await ServedPlant.StartAsync("streams=1");
        var page = (await plant.AskAsync("GET /api/v1/tags?device=drive&offset=1&limit=1")).Body;
        Assert.Equal(
            (3, "energy"), (page.GetProperty("total").GetInt32(), page.GetProperty("items")[0].GetProperty("tag").GetString()));
        Assert.Equal(
            "12345678.9", (await plant.AskAsync("GET /api/v1/tags/drive/energy")).Body.GetProperty("value").GetRawText());
        using var reader = new StreamReader(await plant.Client.GetStreamAsync("/api/v1/stream?tags=drive/setpoint&changes=on"));
        Assert.Equal(429, (await plant.AskAsync("GET /api/v1/stream")).Status);
        plant.Drive["hr:1"] = 123;
        List<string> lines = [];
        while (!lines.Exists(line => line.Contains("\"value\":12.3,", StringComparison.Ordinal)))
            lines.Add(await reader.ReadLineAsync().WaitAsync(30.Seconds()) ?? throw new EndOfStreamException());
        Assert.Contains("event: ready", lines);
    }

    [Theory]
    [InlineData("listen=0.0.0.0:0", "needs tokens and a certificate")]
    [InlineData("listen=0.0.0.0:0 allow-insecure=on", "at least 16")]
    [InlineData("tokens.view.role=owner", "view, operate or engineer")]
    [InlineData("tokens.view.secret=operate-secret", "the same secret")]
    [InlineData("certificate=nowhere.pem", "There is no file")]
    public void AnUnsafeSectionIsRefusedWithoutItsSecrets(string settings, string complaint)
    {
        var problems = PlantTesting.Problems(
            plant => ServedPlant.AddLinks(plant).AddHttp(ServedPlant.Settings(settings.Split(' '))));
        Assert.Contains(complaint, problems, StringComparison.Ordinal);
        Assert.DoesNotContain("-secret", problems, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnApplicationMapsItUnderItsOwnRulesAndOpenApiDescribesEveryRoute()
    {
        await using var plant = await ServedPlant.StartAsync();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore().AddSingleton(plant.Simulated.Plant);
        await using var app = builder.Build();
        app.MapMultidrop("/plant", _ => CommandRole.Owner);
        await app.StartAsync();
        var root = $"{app.Urls.First()}/plant";

        Assert.Contains("<title>Multidrop", await plant.Client.GetStringAsync(root), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.OK,
            (await plant.Client.PutAsJsonAsync($"{root}/api/v1/tags/drive/setpoint", new { value = 1 })).StatusCode);
        Assert.Equal(403, (await plant.AskAsync($"PUT {root}/api/v1/tags/drive/energy", body: Value)).Status);

        var (document, diagnostic) = OpenApiDocument.Parse(await plant.Client.GetStringAsync($"{root}/openapi/v1.json"), "json");
        Assert.Empty(diagnostic!.Errors);
        var mapped = ((IEndpointRouteBuilder)app).DataSources.SelectMany(source => source.Endpoints).Cast<RouteEndpoint>()
            .Select(one => $"{one.Metadata.GetMetadata<IHttpMethodMetadata>()!.HttpMethods[0]} {one.RoutePattern.RawText}")
            .Where(route => route.Contains("/api/", StringComparison.Ordinal)
                || route.EndsWith("/health", StringComparison.Ordinal));
        Assert.Equal(mapped.Order(), document!.Paths.SelectMany(
            path => path.Value.Operations!.Keys.Select(method => $"{method} /plant{path.Key}")).Order());
        await app.StopAsync();
    }
}
