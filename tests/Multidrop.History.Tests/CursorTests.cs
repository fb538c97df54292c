using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class CursorTests
{
    [Fact]
    public void ACursorReadsWhatSubscribersWereGiven() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var cursor = await rig.History.OpenCursorAsync("uplink");
        var live = rig.Plant.Updates(new() { ChangesOnly = true }).Gather();
        await rig.Wait(0.001);
        live.Clear();

        await rig.PlayAsync("oven/temperature", 21.5, 240.0);
        await rig.PlayAsync("oven/mode", 1);
        rig.Line.SetDead("drive");
        await rig.Wait(20);

        var read = await ReadAllAsync(cursor, 0, await cursor.FlushAsync());
        Assert.Contains(live, update => update is DeviceEvent);
        Assert.Contains(live, update => update is DeviceStatus { State: DeviceState.Offline });
        Assert.Equal(live.Select(Line), read.Select(Line));
    });

    [Fact]
    public void FlushingRecordsWhatHasJustCome() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var cursor = await rig.History.OpenCursorAsync("uplink");
        var before = cursor.Position;
        rig.Simulated["oven/setpoint"] = 5;
        await rig.Plant.Subscribe("oven/setpoint").FirstAsync(sample => sample.As<int>() == 5);

        var after = await cursor.FlushAsync();

        Assert.True(after > before);
        Assert.Equal([5], Setpoints(await ReadAllAsync(cursor, before, after)));
    });

    [Fact]
    public void AcknowledgementsInAnyOrderSurviveAKillAndPacking() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var cursor = await rig.History.OpenCursorAsync("uplink");
        List<long> positions = [cursor.Position];
        for (var value = 1; value <= 5; value++)
        {
            await rig.PlayAsync("oven/setpoint", value);
            positions.Add(cursor.Position);
        }

        cursor.Acknowledge(positions[3], positions[4]);
        cursor.Acknowledge(positions[1], positions[2]);
        await rig.Wait(1);
        await rig.KillAsync();
        await rig.StartAsync();
        cursor = await rig.History.OpenCursorAsync("uplink");

        Assert.Equal([1, 3, 5], Setpoints(await ReadAllAsync(cursor, 0, positions[^1])));
        Assert.True(cursor.Position > positions[^1]);
        cursor.Acknowledge(0, cursor.Position);
        Assert.Null(await cursor.ReadAsync(0, long.MaxValue));
    });

    [Fact]
    public void WhatKeepDropsUnsentIsToldOnceAndThenWhenTheReaderReturns() => Rig.Run(async rig =>
    {
        rig.Settings = "keep = 20s";
        await rig.StartAsync();
        var cursor = await rig.History.OpenCursorAsync("uplink");

        await rig.PlayAsync("oven/setpoint", Enumerable.Range(1, 60).Cast<object>());
        var first = Assert.Single(rig.Warnings);
        var left = Setpoints(await ReadAllAsync(cursor, 0, cursor.Position));
        cursor.Acknowledge(0, cursor.Position);

        Assert.Contains("keep has dropped 1 updates that 'uplink' had not passed on", first, StringComparison.Ordinal);
        Assert.InRange(left.Count, 20, 23);
        Assert.Equal(60L - 1 - left.Count, (await rig.EventsAsync("history-dropped"))[^1].Fields["count"]);
    });

    [Fact]
    public void ACursorThatNobodyOpensAnyMoreIsForgotten() => Rig.Run(async rig =>
    {
        (rig.Settings, rig.Every) = ("keep = 11min", "10s");
        await rig.StartAsync();
        await rig.History.OpenCursorAsync("gone");
        await rig.StopAsync();
        await rig.StartAsync();

        for (var minute = 1; minute < 15; minute++)
        {
            rig.Simulated["oven/setpoint"] = minute;
            await rig.Wait(60);
        }

        Assert.Single(rig.Warnings);
        Assert.Null(await (await rig.History.OpenCursorAsync("gone")).ReadAsync(0, long.MaxValue));
    });

    [Fact]
    public void AClosedHistorysCursorFails() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var cursor = await rig.History.OpenCursorAsync("uplink");
        await rig.StopAsync();

        Assert.Throws<MultidropException>(() => cursor.Position);
        Assert.Throws<MultidropException>(() => cursor.Acknowledge(0, 1));
        await cursor.FlushAsync().FailsAs(ErrorKind.LinkDown);
        await cursor.ReadAsync(0, 1).FailsAs(ErrorKind.LinkDown);
    });

    private static async Task<List<Update>> ReadAllAsync(HistoryCursor cursor, long after, long before)
    {
        List<Update> updates = [];
        while (await cursor.ReadAsync(after, before) is { } batch)
        {
            updates.AddRange(batch.Updates);
            after = batch.Before;
        }

        return updates;
    }

    private static List<int> Setpoints(List<Update> updates) =>
        [.. updates.OfType<Sample>().Where(sample => sample.Tag == "setpoint").Select(sample => sample.As<int>())];

    private static string Line(Update update) => Codec.Lines.Write(json => Json.JsonLines.WriteUpdate(json, update));
}
