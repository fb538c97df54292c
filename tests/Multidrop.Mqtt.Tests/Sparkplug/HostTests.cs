using static Multidrop.Mqtt.Tests.EdgeNodeTests;

namespace Multidrop.Mqtt.Tests;

/// <summary>The primary host, and the backlog. Each test bears the identifier of the requirement that it checks.</summary>
public sealed class HostTests
{
    private const string WithHost = Node + ", primary-host = scada";

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorEdgeNodeBirthSequenceWait()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.Client.PublishAsync("spBv1.0/STATE/another", """{"online": true, "timestamp": 1}""", retain: true);
        var gateway = await site.RunAsync(WithHost, Site.Counter);
        await site.Until(() => gateway.Trouble.Contains("has published no STATE", StringComparison.Ordinal));
        await site.Client.PublishAsync("spBv1.0/STATE/scada", "ONLINE");
        await site.Until(() => gateway.Trouble.Contains("not the JSON of Sparkplug 3.0", StringComparison.Ordinal));
        await StateAsync(site, isOnline: false, 1);
        await site.Until(() => gateway.Trouble.Contains("is offline", StringComparison.Ordinal));
        Assert.Empty(site.Client.All);

        var last = site.Plc.Count;
        await StateAsync(site, isOnline: true, 2);

        (await tahu.UntilAsync(all => Counts.Of(all).Missing(last).Count == 0)).AssertWellFormed();
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorEdgeNodeTerminationHostOffline()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await StateAsync(site, isOnline: true, 1);
        await site.PublishAsync(WithHost + ", host-overlap = 1h", Site.Counter);

        await StateAsync(site, isOnline: false, 1);
        var death = await tahu.HearAsync("NDEATH");
        await site.Until(() => site.Cable.Openings.Count == 2);
        var last = site.Plc.Count;
        await StateAsync(site, isOnline: true, 2);

        // What the host may have missed before the broker knew of its end comes again too.
        var all = await tahu.UntilAsync(all => Counts.Of(all[all.IndexOf(death)..]).Missing(last).Count == 0);
        all.AssertWellFormed();
        Assert.Equal(1, (await tahu.HearAsync("NBIRTH", 2))["bdSeq"]["value"].Number());
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorEdgeNodeTerminationHostOfflineTimestamp()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await StateAsync(site, isOnline: true, 10);
        await site.PublishAsync(WithHost);

        await StateAsync(site, isOnline: false, 9);
        await site.Client.PublishAsync("spBv1.0/works/NCMD/hall2", await tahu.EncodeAsync(Rebirth));
        await tahu.HearAsync("NBIRTH", 2);

        Assert.DoesNotContain(await tahu.ReadAsync(), message => message.Kind == "NDEATH");
    }

    /// <summary>After a silent cable: the replay starts at the last proof, and is marked.</summary>
    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDataPublishDbirthOrder()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        var gateway = await site.PublishAsync(Node + ", timeout = 2s", Site.Counter);
        await site.PollsAsync(60);

        site.Cable.State = CableState.Silent;
        await site.Until(() => gateway["state"] == "not connected");
        var last = site.Plc.Count;
        site.Cable.State = CableState.Whole;
        var all = await tahu.UntilAsync(all => Counts.Of(all).Missing(last + 10).Count == 0);

        all.AssertWellFormed();
        Counts.Of(all).AssertTrueTimes();
        Assert.True(Assert.Single(Counts.Of(all), count => count.Number == last - 5).IsHistorical);
        Assert.Single(Counts.Of(all), count => count.Number == 10);
    }

    /// <summary>The backlog of a device that has died since still needs a birth before it.</summary>
    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsDdataOrder()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        site.Cable.State = CableState.Cut;
        var gateway = await site.RunAsync(Node + ", buffer = 1000", Site.Counter);
        await site.PollsAsync(20);
        site.Plc.IsDown = true;
        await site.Until(() => gateway.Plant.Status[0].State == DeviceState.LinkDown);

        site.Cable.State = CableState.Whole;
        await tahu.HearAsync("DDEATH");

        var all = await tahu.ReadAsync();
        all.AssertWellFormed();
        Assert.Empty(Counts.Of(all).Missing(20));
        Assert.All(Counts.Of(all), count => Assert.True(count.IsHistorical));
        Assert.Equal("500", (await tahu.HearAsync("DBIRTH"))["count"].Property("Quality"));
    }

    /// <summary>The node's own metric tells what the buffer has dropped.</summary>
    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDataPublishNbirthValues()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        site.Cable.State = CableState.Cut;
        await site.RunAsync(Node + ", buffer = 5", Site.Counter);
        await site.PollsAsync(30);

        site.Cable.State = CableState.Whole;

        Assert.InRange((await tahu.HearAsync("NBIRTH"))["Dropped Updates"]["value"].Number()!.Value, 20, site.Plc.Count + 5);
    }

    internal static Task StateAsync(Site site, bool isOnline, long timestamp) => site.Client.PublishAsync(
        "spBv1.0/STATE/scada", $$"""{"online": {{(isOnline ? "true" : "false")}}, "timestamp": {{timestamp}}}""", retain: true);
}
