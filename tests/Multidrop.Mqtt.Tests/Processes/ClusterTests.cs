using Multidrop.Cluster;

namespace Multidrop.Mqtt.Tests;

public sealed class ClusterTests
{
    /// <summary>
    /// The device is tied to a node without MQTT, so its counter runs on whatever happens to the two that have it.
    /// </summary>
    [NeedsFact("mosquitto")]
    public async Task OneNodePublishesAndAnotherTakesOverWithoutAHole()
    {
        await using var site = await Site.StartAsync();
        string[] nodes = [.. Enumerable.Range(0, 3).Select(_ => $"127.0.0.1:{Mosquitto.FreePort()}")];
        var cluster = $$"""
            multidrop.cluster { nodes = ["{{string.Join("\", \"", nodes)}}"], lease = 3s }
            multidrop.links.to-plc.nodes = ["{{nodes[0]}}"]
            """;
        const string Tags = Site.Counter + "\n" + """order { address = "hr:11", access = write }""";
        string WritePlant(int node) =>
            site.WritePlant("writes = on, takeover-overlap = 2min", Tags, $"{cluster}\nmultidrop.history.path = node{node}.db",
                $"node{node}.hocon");
        var poller = await site.RunFileAsync(site.Write("node0.hocon", site.Link("plc", Tags) + cluster), nodes[0]);
        await using var doomed = GatewayProgram.Start(WritePlant(1), nodes[1]);
        await site.Until(() => Counts.Of(site.Client).Count > 0, () => doomed.Output + doomed.Errors);
        var heir = await site.RunFileAsync(WritePlant(2), nodes[2]);
        await site.Until(
            () => heir.Plant.Latest("plc/count")?.Quality == Quality.Good && heir.Plant.GetClusterStatus().State == NodeState.Up);
        var first = site.Plc.Count;
        await site.PollsAsync(50);
        Assert.Equal(("standing by", "0", ExtensionState.Healthy), (heir["state"], heir["messages"], heir.Status.State));

        doomed.Signal(ProgramSignal.Kill);
        await site.HearAsync("multidrop/$status", status => status.Text == "offline");
        await site.Until(() => heir["state"] == "publishing");
        await site.Client.PublishAsync("multidrop/plc/order/set", """{"value": 1, "id": "a"}""");
        var last = site.Plc.Count;

        await site.Until(() => Counts.Of(site.Client).Missing(last, first).Count == 0 && site.Plc.Writes.Count > 0);
        Assert.Equal([(11, 1)], site.Plc.Writes);
        Assert.Equal(nodes[0], poller.Plant.GetClusterStatus().Owners["to-plc"]);
    }
}
