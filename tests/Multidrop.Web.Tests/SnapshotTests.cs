using System.Text.Json;
using Multidrop.Simulation;
using Multidrop.Testing;
using Multidrop.Web.Page;

namespace Multidrop.Web.Tests;

public sealed class SnapshotTests : IDisposable
{
    private PlantWatch? watch;

    public void Dispose() => watch?.Dispose();

    [Fact]
    public void TheSickStationComesFirstWithItsCauseAndItsCost() => Watch([Line("line", 8, 1)], async (simulated, time) =>
    {
        await time.Delay(30.Seconds());
        simulated.Line("line").SetDead("line-7");
        await time.Delay(10.Seconds());
        var state = Look(simulated);

        var station = Rows(state, "stations")[0];
        Assert.Equal(("line-7", "offline"), (Text(station, "name"), Text(station, "health")));
        Assert.Contains("Other stations on the link answer", Text(station, "reason"), StringComparison.Ordinal);
        Assert.Equal("line-7", Text(Rows(state, "tags")[0], "device"));

        var failure = Assert.Single(Rows(state, "failures"));
        Assert.Equal(station.GetProperty("timeouts").GetInt32(), failure.GetProperty("count").GetInt32());
        Assert.StartsWith("read ", Text(failure.GetProperty("sent"), "summary"), StringComparison.Ordinal);

        var lanes = Rows(state, "links")[0].GetProperty("lanes").EnumerateArray().ToList();
        var losing = Assert.Single(lanes, lane => lane.GetProperty("lost").GetDouble() > 0);
        Assert.Equal(("line-7", 5, null), (Text(losing, "device"), lanes.Count, Text(lanes[^1], "device")));
        Assert.InRange(losing.GetProperty("lost").GetDouble() * 20 / failure.GetProperty("count").GetInt32(), 0.1, 0.13);
    });

    [Fact]
    public void AStationThatARetrySavedIsFailingForAMinute() => Watch([Line("line", 2, 1)], async (simulated, time) =>
    {
        await time.Delay(5.Seconds());
        simulated.Line("line").FailOnce(Fault.DamagedReply, "line-2");
        await time.Delay(5.Seconds());
        var state = Look(simulated, "filter=failing");
        Assert.Equal("line-2", Text(Assert.Single(Rows(state, "stations")), "name"));
        Assert.NotEmpty(Text(Rows(state, "failures")[0].GetProperty("received"), "hex") ?? "");
        await time.Delay(60.Seconds());
        Assert.Empty(Rows(Look(simulated, "filter=failing"), "stations"));
    });

    [Fact]
    public void ATrendHasAGapWhereItsTagWasBad() => Watch([Line("line", 1, 1)], async (simulated, time) =>
    {
        var trends = new Trends(simulated.Plant);
        for (var second = 0; second < 3 + Trends.Points; second++)
        {
            simulated.Line("line").SetDead("line-1", second == 61);
            await time.Delay(10.Seconds());
            trends.Sample();
        }

        var trend = trends.Of(simulated.Plant.Catalogue.Devices[0], 0).ToList();
        Assert.Equal(
            (Trends.Points, 58, 58), (trend.Count, trend.IndexOf(null), trend.LastIndexOf(null)));
    });

    [Fact]
    public void ABusyLineShortensItsTimelineRatherThanGrow() => Watch(
        [Line("line", 3, 1) with { Values = Line("line", 3, 1).Values.SetItem("every", "0s").SetItem("baud", "1000000") }],
        async (simulated, time) =>
        {
            await time.Delay(20.Seconds());
            var link = Rows(Look(simulated), "links")[0];
            Assert.Equal(2048,
                link.GetProperty("lanes").EnumerateArray().Sum(lane => lane.GetProperty("turns").GetArrayLength()));
            Assert.InRange(link.GetProperty("span").GetDouble(), 1000, 19_000);
        });

    [Fact]
    public void ThreeThousandStationsAndAHundredThousandTagsComeAPageAtATime() => Watch(
        [.. Enumerable.Range(1, 100).Select(number => Line($"line{number}", 30, 34))],
        async (simulated, time) =>
        {
            simulated.Line("line77").SetDead("line77-3");
            await time.Delay(6.Seconds());
            var state = Look(simulated);
            Assert.Equal((3000, 102_000), (Total(state, "stations"), Total(state, "tags")));
            Assert.Equal(
                ("line77-3", "line77"), (Text(Rows(state, "stations")[0], "name"), Text(Rows(state, "links")[0], "name")));
            Assert.InRange(state.GetRawText().Length, 1000, 100_000);

            Assert.Equal(
                119, Look(simulated, "stations=999999&tags=x&links=-1").GetProperty("stations").GetProperty("page").GetInt32());
            Assert.Equal(30, Total(Look(simulated, "filter=link:line7"), "stations"));
            Assert.Equal(34, Total(Look(simulated, "filter=bad"), "tags"));
            Assert.Equal("hr:33", Text(Assert.Single(Rows(Look(simulated, "filter=LINE12-30%2Ftag33"), "tags")), "address"));
        });

    [Theory]
    [InlineData(Fault.DamagedReply)]
    [InlineData(Fault.TruncatedReply)]
    [InlineData(Fault.DamagedRequest)]
    public void AStationThatAnswersFourRequestsInFiveAlwaysHasACauseAndItIsNeverItsSettings(Fault fault) =>
        Watch([Line("line", 1, 1)], async (simulated, time) =>
        {
            var samples = simulated.Plant.Subscribe("*").Gather();
            await time.Delay(5.Seconds());
            simulated.Line("line").FailRandomly(fault, 0.2, "line-1");
            await time.Delay(60.Seconds());
            samples.Clear();
            for (var second = 0; second < 600; second++)
            {
                await time.Delay(1.Seconds());
                var reason = Text(Rows(Look(simulated), "stations")[0], "reason");
                Assert.NotNull(reason);
                Assert.DoesNotMatch("baud|swapped", reason);
            }

            // The samples, and with them the log and the traces, say the same.
            Assert.All(samples, sample => Assert.DoesNotMatch("baud|swapped", sample.Error?.Message ?? ""));
        });

    [Fact]
    public void EveryRefusalIsCountedAndItsStationNeverBlinksToOnline() => Watch([Line("line", 1, 1)], async (simulated, time) =>
    {
        simulated.Simulator<Modbus.ModbusSimulator>("line-1").Refuse("hr:0");
        await time.Delay(2.Seconds());
        for (var second = 2; second < 195; second++)
        {
            await time.Delay(1.Seconds());
            Assert.Equal("failing", Text(Rows(Look(simulated), "stations")[0], "health"));
        }

        var failure = Rows(Look(simulated, "filter=refused"), "failures")[0];
        Assert.InRange(failure.GetProperty("count").GetInt32(), 194, 196);
        Assert.InRange((time.GetUtcNow() - failure.GetProperty("time").GetDateTimeOffset()).TotalSeconds, 0, 1.1);
    });

    [Fact]
    public void ALinkThatWasDownForTwoMinutesSaysWhenAndWhy() => Watch([Line("line", 2, 1)], async (simulated, time) =>
    {
        await time.Delay(5.Seconds());
        var pulledAt = time.GetUtcNow();
        simulated.Line("line").Unplug();
        await time.Delay(120.Seconds());
        Assert.All(Rows(Look(simulated), "stations"), station => Assert.NotNull(Text(station, "reason")));
        simulated.Line("line").Plug();
        await time.Delay(300.Seconds());

        var outage = Assert.Single(Rows(Look(simulated), "outages"));
        Assert.Equal(("line", null), (Text(outage, "link"), Text(outage, "device")));
        Assert.InRange((outage.GetProperty("from").GetDateTimeOffset() - pulledAt).TotalSeconds, -0.001, 1);
        Assert.InRange(outage.GetProperty("for").GetInt32(), 119, 155);
        Assert.NotEmpty(Text(outage, "reason") ?? "");
    });

    [Fact]
    public void AnOutageIsStillToldAfterItHasEnded() => Watch([Line("line", 2, 1)], async (simulated, time) =>
    {
        await time.Delay(5.Seconds());
        simulated.Line("line").SetDead("line-2");
        await time.Delay(120.Seconds());
        Assert.All((string[])["Offline", "sick", "timeout"],
            word => Assert.Equal(1, Total(Look(simulated, $"filter={word}"), "stations")));
        simulated.Line("line").SetDead("line-2", false);
        await time.Delay(300.Seconds());
        var outage = Assert.Single(Rows(Look(simulated), "outages"));
        Assert.InRange(outage.GetProperty("for").GetInt32(), 115, 160);
        Assert.NotNull(Text(outage, "to"));
        Assert.Contains("No reply", Text(outage, "reason"), StringComparison.Ordinal);
    });

    [Fact]
    public void ATagsPathSinglesItOut() => Watch([Line("line", 11, 12)], async (simulated, time) =>
    {
        await time.Delay(5.Seconds());
        Assert.Equal("hr:1", Text(Assert.Single(Rows(Look(simulated, "filter=line-1/tag1"), "tags")), "address"));
    });

    internal static LinkOptions Line(string name, int stations, int tags) => new(name, $"COM-{name}")
    {
        Timeout = 100.Ms(),
        Devices =
        [
            .. Enumerable.Range(1, stations).Select(station => new DeviceOptions($"{name}-{station}", "modbus-rtu")
            {
                Station = station,
                Tags = [.. Enumerable.Range(0, tags).Select(tag => new TagOptions($"tag{tag}", $"hr:{tag}"))],
            }),
        ],
    };

    private static JsonElement[] Rows(JsonElement state, string list) =>
        [.. state.GetProperty(list).GetProperty("rows").EnumerateArray()];

    private static int Total(JsonElement state, string list) => state.GetProperty(list).GetProperty("total").GetInt32();

    private static string? Text(JsonElement row, string name) => row.GetProperty(name).GetString();

    private JsonElement Look(SimulatedPlant simulated, string query = "") => JsonElement.Parse(
        new Snapshot(simulated.Plant, watch!, new(query, simulated.Plant.Catalogue))
            .ToJson(new(CommandCaller.Program, CommandRole.View, IsKnown: false), takesTokens: false).Span);

    private void Watch(LinkOptions[] links, Func<SimulatedPlant, VirtualTime, Task> test) =>
        PlantTesting.Simulate(
            plant => Array.ForEach(links, link => plant.AddModbus().AddLink(link)), test,
            simulated => watch = new(simulated.Plant));
}
