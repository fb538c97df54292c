using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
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
            (404, "POST /api/v1/devices/drive/operations/explode", "engineer", "{}", []),
            (404, "GET /api/v1/nothing", null, null, []),
            (403, "POST /api/v1/devices/drive/operations/write-registers", "operate", """{"address": 1, "values": [1]}""", []),
            (400, "GET /api/v1/tags?limit=1001", null, null, []),
            (400, "GET /api/v1/stream?tags=drive/nothing", null, null, []),
            (400, Put, "operate", "[25.5]", []),
            (400, Put, "operate", "{", []),
            (413, Put, "operate", Value + new string(' ', 300_000), ["Expect: 100-continue"]),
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
            Assert.True(status == expected && problem.TryGetProperty("error", out _), $"{request} {body?.Trim()}: {problem}");
        }

        Assert.Equal(0, plant.Writes);
    }

    [Fact]
    public async Task NoTokenWritesWhileWritesAreOffAndViewingCanTakeOne()
    {
        await using var plant = await ServedPlant.StartAsync("writes=off", "require-token=on");

        Assert.Equal(403, (await plant.AskAsync(Put, "engineer", Value)).Status);
        foreach (var route in (string[])["/state", "/api/v1/tags", "/api/v1/tags/drive/energy", "/api/v1/stream"])
            Assert.Equal(401, (await plant.AskAsync($"GET {route}")).Status);
        Assert.Equal(200, (await plant.AskAsync("GET /state", "view")).Status);
        Assert.Equal(200, (await plant.AskAsync("GET /health")).Status);
        Assert.Equal(0, plant.Writes);
    }

    [Fact]
    public async Task ARepeatedWriteActsOnce()
    {
        await using var plant = await ServedPlant.StartAsync();

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 5).Select(_ => plant.AskAsync(Put, "operate", Value, "Idempotency-Key: a")));

        Assert.All(replies, reply => Assert.Equal(200, reply.Status));
        Assert.Equal(400, (await plant.AskAsync(Put, "operate", """{"value": 1}""", "Idempotency-Key: a")).Status);
        Assert.Equal((1, (ushort)255), (plant.Writes, (ushort)plant.Drive["hr:1"]));
    }

    [Fact]
    public async Task TheCallersTraceGoesOnToTheExchangeAndHoldsNoSecret()
    {
        const string Trace = "0af7651916cd43dd8448eb211c80319c", Caller = "b7ad6b7169203331";
        ConcurrentBag<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Multidrop",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using (var plant = await ServedPlant.StartAsync())
            await plant.AskAsync(Put, "operate", Value, $"traceparent: 00-{Trace}-{Caller}-01");

        var traced = spans.Where(span => span.TraceId.ToString() == Trace).ToList();
        Activity ChildOf(string parent) => Assert.Single(traced, span => span.ParentSpanId.ToString() == parent);
        var request = ChildOf(Caller);
        var call = ChildOf(request.SpanId.ToString());
        var exchange = ChildOf(call.SpanId.ToString());
        Assert.Equal(
            ("PUT /api/v1/tags/{device}/{tag}", "modbus-rtu write", "exchange"),
            (request.DisplayName, call.DisplayName, exchange.DisplayName));
        Assert.Equal(200, request.GetTagItem("http.response.status_code"));
        Assert.DoesNotContain("secret", string.Join(' ', traced.SelectMany(span => span.TagObjects)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnUnknownOutcomeHasAStatusThatNobodyRetries()
    {
        await using var plant = await ServedPlant.StartAsync(more => more.AddLink(new("yard", "COM2")
        {
            Timeout = 100.Ms(),
            Devices = [new("gate", "modbus-rtu") { Tags = [new("open", "hr:0") { Access = TagAccess.Write }] }],
        }));
        plant.Simulated.Line("yard").SetDead("gate");

        var (status, problem) = await plant.AskAsync("PUT /api/v1/tags/gate/open", "operate", """{"value": 1}""");

        Assert.Equal((424, "outcome-unknown"), (status, problem.GetProperty("error").GetString()));
        Assert.Single(plant.Simulated.Line("yard").Requests(), frame => frame[..5] == "01 06");
    }

    [Fact]
    public async Task AnEngineerRunsOperationsAndUsesAddresses()
    {
        const string Drive = "POST /api/v1/devices/drive";
        await using var plant = await ServedPlant.StartAsync();

        await plant.AskAsync($"{Drive}/operations/write-registers", "engineer", """{"address": 30, "values": [7, 8.0]}""");
        await plant.AskAsync($"{Drive}/write", "engineer", """{"name": "hr:32", "value": 9}""");
        await plant.AskAsync($"{Drive}/write", "engineer", """{"name": "hr:32", "value": 1, "check-only": true}""");
        var read = await plant.AskAsync($"{Drive}/read", "engineer", """{"names": ["setpoint", "hr:30[3]", "energy"]}""");

        Assert.Equal(["10", "[7,8,9]", "12345678.9"], Column(read.Body, "value"));
    }

    [Fact]
    public async Task ListsAreFilteredAndPaged()
    {
        await using var plant = await ServedPlant.StartAsync();
        async Task<string[]> ListAsync(string route, string field) =>
            Column((await plant.AskAsync($"GET /api/v1/{route}")).Body, field);

        Assert.Equal(["energy"], await ListAsync("tags?device=drive&offset=1&limit=1", "tag"));
        Assert.Equal(["setpoint"], await ListAsync("tags?search=SETP&quality=good", "tag"));
        Assert.Equal(["drive"], await ListAsync("devices?link=hall&state=online&search=dri", "device"));
        Assert.Equal(["healthy"], await ListAsync("extensions", "state"));
        Assert.Equal(4, (await plant.AskAsync("GET /api/v1/tags?limit=0")).Body.GetProperty("total").GetInt32());
        Assert.Equal("12345678.9", (await plant.AskAsync("GET /api/v1/tags/drive/energy")).Body.GetProperty("value").ToString());
    }

    [Fact]
    public async Task TheStreamHasTheSnapshotThenValuesAndAlarmsAndEndsWithThePlant()
    {
        await using var plant = await ServedPlant.StartAsync();
        using var stream = new StreamReader(await plant.Client.GetStreamAsync("/api/v1/stream?tags=drive&changes=on"));
        using var patience = new CancellationTokenSource(ServedPlant.Patience);
        async Task UntilAsync(string part)
        {
            while (await stream.ReadLineAsync(patience.Token) is var line && line?.Contains(part) != true)
                Assert.DoesNotContain("valve", line ?? throw new EndOfStreamException(part), StringComparison.Ordinal);
        }

        await UntilAsync("\"value\":10,");
        await UntilAsync("event: ready");
        plant.Drive["hr:1"] = 455;
        await UntilAsync("\"event\":\"alarm-raised\",\"tag\":\"setpoint\",\"alarm\":\"fast\",\"value\":45.5");
        Assert.Equal(["fast"], Column((await plant.AskAsync("GET /api/v1/alarms")).Body, "alarm"));
        plant.Drive["hr:1"] = 100;
        await UntilAsync("alarm-cleared");

        await plant.Simulated.DisposeAsync();
        await stream.ReadToEndAsync(patience.Token);
    }

    [Theory]
    [InlineData("listen=0.0.0.0:0", "needs tokens and a certificate")]
    [InlineData("listen=0.0.0.0:0 allow-insecure=on", "at least 16")]
    [InlineData("tokens.view.role=owner", "view, operate or engineer")]
    [InlineData("tokens.view.secret=operate-secret", "the same secret")]
    [InlineData("tokens.lost.role=view", "has no secret")]
    [InlineData("tokens.bare=bare-secret", "has a secret and a role")]
    [InlineData("certificate=nowhere.pem", "There is no file")]
    [InlineData("certificate-password=key-secret", "Give the certificate too")]
    public void AnUnsafeSectionIsRefusedWithoutItsSecrets(string settings, string complaint)
    {
        var problems = PlantTesting.Problems(
            plant => ServedPlant.AddLinks(plant).AddHttp(ServedPlant.Settings(settings.Split(' '))));

        Assert.Contains(complaint, problems, StringComparison.Ordinal);
        Assert.DoesNotContain("-secret", problems, StringComparison.Ordinal);
    }

    private static string[] Column(JsonElement page, string field) =>
        [.. page.GetProperty("items").EnumerateArray().Select(item => item.GetProperty(field).ToString())];
}
