using System.Text.Json;

namespace Multidrop.Web.Tests;

public sealed class HistoryApiTests
{
    [Fact]
    public async Task TheRoutesTellWhatWasRecorded()
    {
        await using var plant = await RecordingPlant.StartAsync();
        async Task<JsonElement[]> ItemsAsync(string route) =>
            [.. (await plant.Served.AskAsync($"GET /api/v1/{route}", "view")).Body.GetProperty("items").EnumerateArray()];

        Assert.Equal(["setpoint", "energy", "text"], Texts(await ItemsAsync("history?device=drive"), "tag"));
        Assert.Equal(["10", "45.5", "20"], Texts(await ItemsAsync("history/drive/setpoint"), "value"));
        Assert.Equal(["45.5"], Texts(await ItemsAsync("history/drive/setpoint?offset=1&limit=1"), "value"));
        var summary = await ItemsAsync("history/drive/setpoint?from=-1h&every=1d");
        Assert.Equal(["not-recorded"], Texts(summary, "cause").Take(1));
        Assert.Contains("45.5", Texts(summary, "max"));
        var commands = await ItemsAsync("journal?kind=command&order=newest");
        Assert.Equal(["20", "45.5"], Texts(commands, "value"));
        Assert.Equal("operate (via http): write setpoint=20: done", commands[0].GetProperty("text").GetString());
        Assert.Equal(["raised", "cleared"], Texts(await ItemsAsync("journal?kind=alarm"), "state"));
        Assert.NotEmpty((await ItemsAsync("availability?device=valve"))[0].GetProperty("outages").EnumerateArray());

        var capture = Texts(await ItemsAsync("journal?device=valve"), "capture")[0];
        Assert.Equal([0x0A, 0x0D, 0x0D, 0x0A], (await plant.Served.Client.GetByteArrayAsync($"/api/v1/captures/{capture}"))[..4]);
        using var csv = await plant.Served.Client.GetAsync("/api/v1/history/drive/setpoint?format=csv&zone=Asia/Kolkata");
        Assert.Equal("text/csv", csv.Content.Headers.ContentType!.MediaType);
        Assert.Contains(
            ",UTC+05:30,drive,setpoint,45.5,Hz,,good,\n", await csv.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AWrongQuestionIsToldWhy()
    {
        await using var plant = await RecordingPlant.StartAsync();
        (string Route, int Status, string Why)[] cases =
        [
            ("history/drive/setpiont", 404, "Did you mean 'drive/setpoint'?"),
            ("history/drive/setpoint?from=01.02.2026", 400, "is not a time"),
            ("history/drive/setpoint?from=now&to=-1h", 400, "is not later than"),
            ("history/drive/setpoint?every=0", 400, "at least 1ms"),
            ("history/drive/text?every=1s", 400, "has no mean"),
            ("journal?kind=alarms", 400, "is not one of"),
            ("journal?zone=../../etc/passwd", 400, "no time zone"),
            ("journal?format=xml", 400, "is not one of"),
            ("journal?device=';--", 400, "no device"),
            ("captures/999", 404, "No such capture"),
        ];

        foreach (var (route, status, why) in cases)
        {
            var answer = await plant.Served.AskAsync($"GET /api/v1/{route}", "view");
            Assert.Contains(why, answer.Body.GetProperty("detail").GetString(), StringComparison.Ordinal);
            Assert.Equal(status, answer.Status);
        }

        Assert.Equal(401, (await plant.Served.AskAsync("GET /api/v1/journal", "wrong")).Status);
    }

    [Fact]
    public async Task APlantWithoutAHistorySaysHowToGetOne()
    {
        await using var plant = await ServedPlant.StartAsync();

        var (status, body) = await plant.AskAsync("GET /api/v1/journal", "view");

        Assert.Equal(404, status);
        Assert.Contains("multidrop.history", body.GetProperty("detail").GetString(), StringComparison.Ordinal);
    }

    private static List<string> Texts(JsonElement[] items, string field) =>
        [.. items.Where(item => item.TryGetProperty(field, out _)).Select(item => item.GetProperty(field).ToString())];
}
