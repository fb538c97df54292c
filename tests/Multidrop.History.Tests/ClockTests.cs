using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class ClockTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    [Fact]
    public void AClockThatGoesBackLosesNothing() => Rig.Run(async rig =>
    {
        var start = rig.Now;
        await rig.StartAsync();
        await rig.PlayAsync("oven/temperature", 1, 2, 3, 4);

        rig.Time.SetCalendar(-3.Seconds());
        await rig.PlayAsync("oven/temperature", 5, 6, 7, 8);
        await rig.StopAsync();

        var twice = await rig.ValuesAsync("oven/temperature", new(start + 3.Seconds(), start + 4.Seconds()));
        Assert.Equal([0.0, 1.0, 2.0, 3.0, 4.0, 4.0, 5.0, 6.0, 7.0, 8.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Superset(new HashSet<object?> { 3.0, 6.0 }, twice.ToHashSet());
        var summary = await rig.History.ReadSummariesAsync("oven/temperature", default, Hour).OfType<HistorySummary>()
            .SingleAsync();
        Assert.Equal((0, 8), (summary.Min, summary.Max));
        Assert.StartsWith(
            "The clock went back by 3s", Assert.Single(await rig.JournalAsync(JournalKind.Gap)).Text, StringComparison.Ordinal);
    });

    [Theory]
    [InlineData(-20_000)]
    [InlineData(20_000)]
    public void AClockThatIsWrongByYearsDropsNothing(int days) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.PlayAsync("oven/temperature", 1);

        rig.Time.SetCalendar(TimeSpan.FromDays(days));
        await rig.PlayAsync("oven/temperature", 1, 2);
        await rig.StopAsync();
        rig.Time.SetCalendar(TimeSpan.Zero);
        await rig.StartAsync(plant => plant["oven/temperature"] = 3);

        Assert.Equal([0.0, 1.0, 2.0, 3.0], (await rig.ValuesAsync("oven/temperature")).OfType<double>().Distinct());
        Assert.Equal(2, (await rig.EventsAsync("plant-started")).Count);
    });

    [Fact]
    public void AClockThatGoesForwardLeavesAGap() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["oven/temperature"] = 1);

        rig.Time.SetCalendar(5 * Hour);
        await rig.Wait(2);

        Assert.Equal([1.0, GapCause.Clock, 1.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Equal(
            2, await rig.History.ReadSummariesAsync("oven/temperature", default, Hour).OfType<HistorySummary>().CountAsync());
    });

    [Fact]
    public void AClockThatGoesBackBetweenTwoRunsIsTold() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["oven/temperature"] = 1);
        await rig.StopAsync();
        rig.Time.SetCalendar(-Hour);

        await rig.StartAsync(plant => plant["oven/temperature"] = 2);

        Assert.Equal([1.0, 2.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Equal("clock", Assert.Single(await rig.JournalAsync(JournalKind.Gap)).Fields["cause"]);
    });

    [Fact]
    public void TheTimeThatAPlantStoodStillCountsForKeep() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["oven/temperature"] = 1);
        await rig.StopAsync();
        await rig.Time.Delay(TimeSpan.FromDays(31));

        await rig.StartAsync(plant => plant["oven/temperature"] = 2);

        Assert.Equal([2.0], await rig.ValuesAsync("oven/temperature"));
    });
}
