using Multidrop.History.Recording;
using Multidrop.History.Storage;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class RecorderTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LostUpdatesAndAStandstillAreNotVouchedFor(bool standsStill) => VirtualTime.Run(async time =>
    {
        var catalogue = new PlantBuilder().AddModbus().AddLink(new("bus", "COM1") { Devices = [new("oven", "modbus-rtu")] })
            .Check();
        var (outbox, start) = (new Outbox(1_000_000), time.GetUtcNow().ToUnixTimeMilliseconds());
        var settings = new HistorySettings("", TimeSpan.FromDays(1), 1_000_000, []);
        var recorder = new Recorder(new(catalogue, settings, null), outbox, new(settings.Limit, settings.Keep), time);
        await time.Delay(500.Ms());
        recorder.Tick();

        var pause = standsStill ? 6000 : 500;
        await time.Delay(pause.Ms());
        if (!standsStill)
            recorder.NoteLoss();
        recorder.Tick();

        var appends = outbox.Peek(int.MaxValue);
        var next = Assert.IsType<SegmentAppend>(appends[^1]);
        Assert.Equal(start + 500, Assert.Single(appends.OfType<CoverageAppend>()).Until);
        Assert.Equal((GapCause.Overload, start + 500 + pause), (next.Gap, next.Start));
    });

    [Fact]
    public void AFeedTellsOfLossesAndIsCaughtUpOnlyWhenItsReaderIsDone() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var feed = rig.Plant.OpenFeed(new() { Backlog = 1 });
        await rig.Wait(1);
        var catchingUp = feed.CatchUpAsync();
        await using var reader = feed.Batches.GetAsyncEnumerator();

        await reader.MoveNextAsync();
        Assert.Contains(reader.Current, update => update.Missed > 0);
        Assert.All(reader.Current, update => Assert.True(update is Sample or DeviceStatus or SnapshotEnd));
        Assert.False(catchingUp.IsCompleted);
        await reader.MoveNextAsync();

        Assert.True(catchingUp.IsCompleted);
    });
}
