using System.Globalization;

namespace Multidrop.Mqtt.Tests;

/// <summary>Outages with the buffer in memory.</summary>
public class OutageTests
{
    /// <summary>What the plant file has beside MQTT.</summary>
    protected virtual string More => "";

    [NeedsTheory("mosquitto")]
    [InlineData("version = 5", true)]
    [InlineData("version = 3.1.1, batch = on", false)]
    public async Task AnOutageLosesNothingAndItsValuesComeAsHistoryWithTheirOwnTimes(string settings, bool isSilent)
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync($"{settings}, timeout = 2s", Site.Counter, More);
        await site.PollsAsync(100);

        var first = site.Plc.Count + 2;
        site.Cable.State = isSilent ? CableState.Silent : CableState.Cut;
        await site.Until(() => gateway["state"] == "not connected");
        await site.PollsAsync(20);
        var last = site.Plc.Count - 2;
        site.Cable.State = CableState.Whole;
        await site.Until(() => Counts.Of(site.Client).Missing(last + 20).Count == 0 && gateway["backlog"] == "none");

        var counts = Counts.Of(site.Client);
        counts.AssertTrueTimes();
        Assert.All(counts.Where(count => count.Number > first + 5 && count.Number < last),
            count => Assert.True(count.IsHistorical));
        Assert.DoesNotContain(site.Client.All, message => message.IsRetained && message["historical"] is not null);
        Assert.Single(counts, count => count.Number == 20);
        Assert.Equal("0", gateway["dropped updates"]);
    }

    [NeedsFact("mosquitto")]
    public async Task LiveValuesGoFirstAndTheBacklogFollowsAtItsRate()
    {
        await using var site = await Site.StartAsync();
        site.Cable.State = CableState.Cut;
        await site.RunAsync("backlog-rate = 50", Site.Counter, More);
        await site.PollsAsync(75);

        site.Cable.State = CableState.Whole;
        await site.Until(() => Counts.Of(site.Client).Missing(75).Count == 0);

        // The live values tell the time: sixty from the backlog take a second, less the first burst.
        var counts = Counts.Of(site.Client);
        var sixtieth = counts.Index().Where(pair => pair.Item.IsHistorical).ElementAt(60).Index;
        Assert.False(counts[0].IsHistorical);
        await site.PollsAsync(5);
        var next = Counts.Of(site.Client).Skip(sixtieth).First(count => !count.IsHistorical);
        Assert.True(next.Time - counts[0].Time >= 800, $"{next.Time - counts[0].Time} ms");
    }

    [NeedsFact("mosquitto")]
    public async Task AStalledBrokerHoldsUpNoPollAndLosesNothing()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("timeout = 60s", Site.Counter, More);

        site.Broker.Signal(ProgramSignal.Stop);
        await site.PollsAsync(100);
        await site.Until(() => gateway.Trouble.Contains("does not keep up", StringComparison.Ordinal));
        var last = site.Plc.Count;
        site.Broker.Signal(ProgramSignal.Continue);
        await site.Until(() => Counts.Of(site.Client).Missing(last + 10).Count == 0);

        Counts.Of(site.Client).AssertTrueTimes();
        Assert.Contains(Counts.Of(site.Client), count => count.IsHistorical);
        Assert.Single(site.Cable.Openings);
    }

    [NeedsFact("mosquitto")]
    public async Task TheBacklogOutlivesAReloadThatMendsTheBrokersAddress()
    {
        await using var site = await Site.StartAsync();
        site.Cable.State = CableState.Cut;
        var gateway = await site.RunAsync("", Site.Counter, More);
        await site.PollsAsync(30);

        site.WritePlant($"broker = \"mqtt://127.0.0.1:{site.Broker.Port}\"", Site.Counter, More);
        await gateway.Plant.ReloadAsync();

        await site.Until(() => Counts.Of(site.Client).Missing(25).Count == 0);
    }

    [NeedsFact("mosquitto")]
    public async Task EventsAndStatesOfAnOutageFollowAsHistory()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("", """oven { address = "hr:5", alarms.hot { above = 230 } }""", More);
        site.Cable.State = CableState.Cut;
        await site.Until(() => gateway["state"] == "not connected");

        site.Plc[5] = 240;
        await site.Until(() => gateway.Plant.ActiveAlarms.Count == 1);
        site.Plc.IsDown = true;
        await site.Until(() => gateway.Plant.Status[0].State == DeviceState.LinkDown);
        site.Plc.IsDown = false;
        await site.Until(() => gateway.Plant.Status[0].State == DeviceState.Online);
        site.Cable.State = CableState.Whole;

        var raised = await site.HearAsync("multidrop/plc/$event");
        Assert.Equal(("alarm-raised", "hot", "true"), (raised["event"], raised["alarm"], raised["historical"]));
        await site.HearAsync("multidrop/plc/$state", state => state["state"] == "link-down" && state["historical"] == "true");
        var retained = await site.RetainedAsync();
        Assert.Equal("online", retained["multidrop/plc/$state"]["state"]);
        Assert.Single(retained["multidrop/plc/$alarms"].Json["active"]!.AsArray());
    }
}

public sealed class BufferTests
{
    [NeedsFact("mosquitto")]
    public async Task AFullBufferDropsTheOldestAndTellsHowMany()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("buffer = 20", Site.Counter);
        site.Cable.State = CableState.Cut;
        await site.PollsAsync(60);
        await site.Until(() => gateway.Trouble.Contains("The buffer is full", StringComparison.Ordinal));

        site.Cable.State = CableState.Whole;
        var gap = await site.HearAsync("multidrop/$gap");
        await site.Until(() => gateway["backlog"] == "none" && gateway["dropped updates"] == gap["dropped"]);
        await site.PollsAsync(5);

        // One that was on its way at the cut may have arrived and still count as dropped.
        var counts = Counts.Of(site.Client);
        var (missing, told) = (counts.Missing(counts.Max(count => count.Number)),
            int.Parse(gap["dropped"]!, CultureInfo.InvariantCulture));
        Assert.InRange(missing.Count, told - 20, told);
        Assert.Equal(Enumerable.Range(missing[0], missing.Count), missing);
        Assert.Contains("updates were dropped", site.Log, StringComparison.Ordinal);
    }
}
