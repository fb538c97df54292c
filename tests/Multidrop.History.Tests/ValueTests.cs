using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class ValueTests
{
    [Fact]
    public void EachChangeComesBackWithItsTimeWhileRunningAndAfterwards() => Rig.Run(async rig =>
    {
        List<Update> live = [];
        await rig.StartAsync(
            plant => live = plant.Plant.Updates(new() { ChangesOnly = true, Tags = ["oven/temperature"] }).Gather());
        await rig.PlayAsync("oven/temperature", 21.5, 21.5, -3.2);
        rig.Line.SetDead("oven");
        await rig.Wait(10);
        rig.Line.SetDead("oven", false);
        await rig.Wait(30);

        var running = await rig.ReadAsync("oven/temperature");
        await rig.StopAsync();
        var stopped = await rig.ReadAsync("oven/temperature");

        static object Essence(Sample sample) =>
            (sample.Time.ToUnixTimeMilliseconds(), sample.Value, sample.Error?.Message, sample.Unit);
        Assert.Equal([0.0, 21.5, -3.2], running.Take(3).Select(update => ((Sample)update).Value));
        Assert.Equal(live.OfType<Sample>().Select(Essence), running.Cast<Sample>().Select(Essence));
        Assert.Equal(live.OfType<Sample>().Select(Essence), stopped.Cast<Sample>().Select(Essence));
    });

    [Theory]
    [InlineData("hr:10:u64", ulong.MaxValue)]
    [InlineData("hr:10:i64", long.MinValue + 1)]
    [InlineData("hr:10:f32", 0.1f)]
    [InlineData("hr:10:f64", Math.PI)]
    [InlineData("coil:3", true)]
    [InlineData("hr:10:text(8)", "=A1,\"x\"")]
    [InlineData("hr:10:i16[3]", new short[] { -1, 0, 32767 })]
    [InlineData("hr:10:u64[2]", new[] { ulong.MaxValue, 1UL })]
    public void EveryTypeComesBackExactly(string address, object value) => Rig.Run(async rig =>
    {
        rig.Tags = $"x = \"{address}\"";
        await rig.StartAsync();
        await rig.PlayAsync("oven/x", [value]);
        await rig.StopAsync();

        var stored = (await rig.ValuesAsync("oven/x"))[^1];

        Assert.Equal(value, stored);
        Assert.IsType(value.GetType(), stored);
    });

    [Fact]
    public void TheDeadbandAndExclusionHold() => Rig.Run(async rig =>
    {
        rig.Tags = "level { address = \"hr:0\", deadband = 5 }, raw = \"hr:0\"";
        rig.Settings = "exclude = [\"*/raw\", drive]";
        await rig.StartAsync();

        await rig.PlayAsync("oven/raw", 3, 5, 6, 8);

        Assert.Equal([(ushort)0, (ushort)6], await rig.ValuesAsync("oven/level"));
        Assert.Equal(["oven/level"], (await rig.History.ReadTagsAsync()).Select(tag => tag.Path));
        await rig.ReadAsync("oven/raw").FailsAs(ErrorKind.Invalid);
    });

    [Fact]
    public void AValueThatHasNotChangedOutlivesKeepAndComesWithItsOwnTime() => Rig.Run(async rig =>
    {
        rig.Settings = "keep = 20s";
        await rig.StartAsync();
        var changed = rig.Now;
        await rig.PlayAsync("oven/mode", 1);
        await rig.Wait(60);

        var sample = Assert.IsType<Sample>(Assert.Single(await rig.ReadAsync("oven/mode", new(rig.Now - 10.Seconds()))));

        Assert.Equal("baking", sample.Label);
        Assert.InRange(sample.Time, changed, changed + 200.Ms());
        Assert.Equal([GapCause.NotRecorded, (ushort)1], await rig.ValuesAsync("oven/mode", new(changed)));
    });

    [Fact]
    public void APeriodBeginsWithTheValueThatHeldAndEndsBeforeItsEnd() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var start = rig.Now;
        await rig.PlayAsync("oven/temperature", 1, 2, 3, 4, 5);

        Assert.Equal([2.0, 3.0, 4.0], await rig.ValuesAsync("oven/temperature", new(start + 1500.Ms(), start + 3500.Ms())));
        Assert.Empty(await rig.ValuesAsync("oven/temperature", new(rig.Now + 10.Seconds())));
    });

    [Theory]
    [InlineData(false, GapCause.Stopped)]
    [InlineData(true, GapCause.Killed)]
    public void ADowntimeIsAGapAndNoMeanBridgesIt(bool isKilled, GapCause cause) => Rig.Run(async rig =>
    {
        var start = rig.Now;
        await rig.StartAsync(plant => plant["oven/temperature"] = 10);
        await rig.Wait(29);
        await (isKilled ? rig.KillAsync() : rig.StopAsync());
        await rig.Time.Delay(start + 150.Seconds() - rig.Now);
        await rig.StartAsync(plant => plant["oven/temperature"] = 20);
        await rig.Wait(29);

        var minutes = await rig.History.ReadSummariesAsync("oven/temperature", new(start), 60.Seconds()).ToListAsync();

        Assert.Equal([10.0, cause, 20.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Equal(
            [10.0, cause, 20.0], minutes.Select(one => (object?)(one as HistorySummary)?.Mean ?? ((HistoryGap)one).Cause));
        Assert.All(minutes.OfType<HistorySummary>(), minute => Assert.InRange(minute.Covered, 29.Seconds(), 30100.Ms()));
        var gap = minutes.OfType<HistoryGap>().Single();
        Assert.InRange(gap.Time, start + 29.Seconds(), start + 30100.Ms());
        Assert.Equal(start + 150.Seconds(), gap.Until);
        Assert.Equal(
            isKilled ? ["killed"] : [], (await rig.JournalAsync(JournalKind.Gap)).Select(entry => entry.Fields["cause"]));
    });

    [Fact]
    public void TheMeanIsWeightedByTimeAndLeavesOutBadValues() => Rig.Run(async rig =>
    {
        (rig.Tags, rig.Settings) = ("x { address = \"hr:0\", no-value = 999 }", "keep = 1min");
        var start = rig.Now;
        await rig.StartAsync(plant => plant["oven/x"] = 10);
        await rig.PlayAsync(
            "oven/x", 10, 10, 50, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999, 999);

        var summaries = await rig.History.ReadSummariesAsync("oven/x", new(start, start + 20.Seconds()), 10.Seconds())
            .Cast<HistorySummary>().ToListAsync();

        Assert.Equal([(10, 50), (null, null)], summaries.Select(summary => (summary.Min, summary.Max)));
        Assert.InRange(summaries[0].Mean!.Value, 19.5, 20.5);
        Assert.InRange(summaries[0].Covered, 3900.Ms(), 4100.Ms());
    });

    [Fact]
    public void ATextHasNoMean() => Rig.Run(async rig =>
    {
        rig.Tags = "x = \"hr:0:text(8)\"";
        await rig.StartAsync();

        var error = await rig.History.ReadSummariesAsync("oven/x", default, 1.Seconds()).ToListAsync().AsTask()
            .FailsAs(ErrorKind.Invalid);

        Assert.Contains("has no mean", error.Message, StringComparison.Ordinal);
    });

    [Fact]
    public void ARenamedTagAndAChangedTypeLoseNothing() => Rig.Run(async rig =>
    {
        rig.Tags = "old = \"hr:0\", x { address = \"hr:2\", unit = mm }";
        await rig.StartAsync(plant => (plant["oven/old"], plant["oven/x"]) = (7, 65535));
        rig.Tags = "new = \"hr:0\", x { address = \"hr:2:i16\", unit = cm }";
        await rig.ReloadAsync();
        await rig.Wait(5);

        Assert.Equal([(ushort)7, GapCause.NotRecorded], await rig.ValuesAsync("oven/old"));
        Assert.Equal([(ushort)7], await rig.ValuesAsync("oven/new"));
        Assert.Equal(
            [((ushort)65535, "mm"), ((object)(short)-1, "cm")],
            (await rig.ReadAsync("oven/x")).Cast<Sample>().Where(sample => sample.Error is null)
                .Select(sample => (sample.Value!, sample.Unit!)));
        Assert.Equal("i16", (await rig.History.ReadTagsAsync()).Single(tag => tag.Name == "x").Type);
        Assert.Single(await rig.EventsAsync("plant-reloaded"));
    });

    [Fact]
    public void AnUnknownTagIsToldWithTheNearest() => Rig.Run(async rig =>
    {
        await rig.StartAsync();

        var error = await rig.ReadAsync("oven/temperatur").FailsAs(ErrorKind.Invalid);

        Assert.EndsWith("Did you mean 'oven/temperature'?", error.Message, StringComparison.Ordinal);
    });
}
