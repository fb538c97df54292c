using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class JournalTests
{
    [Fact]
    public void TheJournalTellsOfStartStatesAlarmsReloadAndStop() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.PlayAsync("oven/temperature", 240, 200);
        rig.Line.SetDead("drive");
        await rig.Wait(10);
        rig.Settings = "keep = 7d";
        await rig.ReloadAsync();
        await rig.Wait(1);
        await rig.StopAsync();

        var entries = (await rig.JournalAsync())
            .ConvertAll(entry => $"{entry.Kind} {entry.Device} {entry.Text.Split(';', ',')[0]}");

        Assert.Equal(
            [
                "Event  The plant has started.", "State oven online", "State drive online",
                "Alarm oven temperature hot raised at 240",
                "Alarm oven temperature hot cleared at 200", "State drive offline: The station is offline",
                "Event  The plant was reloaded", "Event  The history has stopped.", "Event  The history has started.",
                "Event  The plant has stopped.",
            ],
            entries);
    });

    [Fact]
    public void ALongJournalIsReadInEitherOrderAndFiltered() => Rig.Run(async rig =>
    {
        await rig.StartAsync();

        // They are all of one millisecond, so only their order of recording parts the pages.
        for (var i = 0; i < 1200; i++)
            await rig.Plant.WriteAsync("oven/setpoint", 70_000 + i).FailsAs(ErrorKind.Invalid);

        var query = new JournalQuery { Kinds = [JournalKind.Command], Device = "oven" };
        ValueTask<List<object?>> ValuesAsync(JournalQuery one) =>
            rig.History.ReadJournalAsync(one).Select(entry => entry.Fields["value"]).ToListAsync();
        var expected = Enumerable.Range(70_000, 1200).Select(value => (object?)(long)value).ToList();
        Assert.Equal(expected, await ValuesAsync(query));
        Assert.Equal(Enumerable.Reverse(expected), await ValuesAsync(query with { NewestFirst = true }));
        Assert.Empty(await ValuesAsync(query with { Device = "drive" }));
        Assert.Empty(await ValuesAsync(query with { Period = new(null, rig.Now - 1.Ms()) }));
    });

    [Fact]
    public void AGapThatReachesIntoThePeriodIsShown() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.KillAsync();
        await rig.Wait(3600);
        await rig.StartAsync();

        var first = await rig.History.ReadJournalAsync(new() { Period = new(rig.Now - 60.Seconds()) }).FirstAsync();

        Assert.Equal("Nothing was recorded for 1h 0min: the plant was killed, lost its power, or ended while it could not write.",
            first.Text);
    });

    [Fact]
    public void AvailabilityCountsOnlyWhatIsKnown() => Rig.Run(async rig =>
    {
        rig.Settings = "keep = 10min";
        var start = rig.Now;
        await rig.StartAsync();
        await rig.Wait(59);
        rig.Line.Unplug();
        await rig.Wait(40);
        await rig.StopAsync();
        await rig.Wait(100);
        await rig.StartAsync();
        await rig.Wait(59);

        var oven = (await rig.History.ReadAvailabilityAsync(new(start))).Single(one => one.Device == "oven");

        Assert.Equal(120, oven.Online.TotalSeconds, 1.0);
        Assert.Equal(40, oven.Down.TotalSeconds, 0.3);
        Assert.Equal(100, oven.Unknown.TotalSeconds, 0.3);
        Assert.Equal(0.75, oven.Share!.Value, 0.01);
        var outage = Assert.Single(oven.Outages);
        Assert.Equal(DeviceState.LinkDown, outage.State);
        Assert.InRange(outage.From, start + 60.Seconds(), start + 61.Seconds());
        var during = await rig.History.ReadAvailabilityAsync(new(start + 70.Seconds(), start + 80.Seconds()));
        Assert.All(during, device => Assert.Equal((0, 10.Seconds()), (device.Share, device.Down)));
    });

    [Fact]
    public void AFailureKeepsTheStationsLastGoodExchangeAndIsBounded() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["drive/speed"] = 0x1234);
        await rig.Wait(60);
        var lastReply = rig.Line.Traffic.Last(frame => !frame.FromHost && frame.Bytes.Span[0] == 8).Bytes.ToArray();
        rig.Line.SetDead("drive");
        await rig.Wait(10);

        var failure = (await rig.JournalAsync(JournalKind.State)).Single(entry => entry.Capture is not null);
        var capture = (await rig.History.ReadCaptureAsync(failure.Capture!.Value))!;

        Assert.Equal("drive", failure.Device);
        Assert.True(capture.AsSpan().IndexOf(lastReply) > 0);
        Assert.InRange(capture.Length, 1000, 8000);
        Assert.Null(await rig.History.ReadCaptureAsync(99));
    });

    [Fact]
    public void ALinksFailureIsCapturedOnceForAllItsDevices() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        rig.Line.Unplug();
        await rig.Wait(5);

        var captures = (await rig.JournalAsync(JournalKind.State)).Select(entry => entry.Capture).OfType<long>();

        Assert.Equal([1, 1], captures);
    });
}
