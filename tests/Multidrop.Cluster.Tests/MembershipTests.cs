using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Modbus;

namespace Multidrop.Cluster.Tests;

public sealed class RejoinTests
{
    [Fact]
    public async Task ANodeThatIsThrownOutLeavesItsHostRunningAndJoinsAgain()
    {
        await using var plcs = await Plcs.StartAsync(3);
        await using var site = new Site();
        var file = site.Write("plant.hocon", site.NodeList + plcs.Links());
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddMultidrop(plant => plant.AddModbus().FromFile(file).JoinCluster(site.Names[2]));
        using var host = builder.Build();
        var plant = host.Services.GetRequiredService<Plant>();
        var node = ((ClusterNode)plant.Runtime.Node!).Node;
        var others = await Task.WhenAll(site.StartAsync(0, file), site.StartAsync(1, file));
        await host.StartAsync();
        bool OwnsALink() => plant.GetClusterStatus() is { State: NodeState.Up } status && status.Owners.Values.Contains(status.Node)
            && plant.Status.All(device => device.State == DeviceState.Online);
        await site.Until(OwnsALink);

        var first = node.System;
        Akka.Cluster.Cluster.Get(others[0].Context.System!.Actors).Down(first!.AddressOf(site.Names[2]));
        await site.Until(() => node.System is { } system && system != first && OwnsALink());

        Assert.False(host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping.IsCancellationRequested);
        Assert.Equal(0, Environment.ExitCode);
        await host.StopAsync();
        Assert.Equal(NodeState.Stopped, plant.GetClusterStatus().State);
    }
}

public sealed class MajorityTests
{
    [Fact]
    public async Task CallsWaitForTheClusterWhichFormsWithoutItsFirstNodeAndStopsWithoutAMajority()
    {
        await using var plcs = await Plcs.StartAsync(2);
        await using var site = new Site();
        var file = site.Write("plant.hocon", site.NodeList + plcs.Links());
        var alone = await site.StartAsync(1, file);
        var plc = alone.Plant.Device<ModbusClient>("plc0");
        using var cancellation = new CancellationTokenSource();
        var withdrawn = plc.WriteRegisterAsync(6, 1, cancellation.Token);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => withdrawn);
        var early = plc.WriteRegisterAsync(5, 1);
        Assert.Empty(alone.Links);

        var second = await site.StartAsync(2, file);
        await site.UntilSettled(alone, second);

        // On a very slow machine the node's patience ends first, and then the write must not have happened.
        var error = await Record.ExceptionAsync(() => early);
        Assert.True(error is null or MultidropException { Kind: ErrorKind.LinkDown }, error?.Message);
        Assert.Equal(new ushort[] { error is null ? (ushort)1 : (ushort)0, 0 }, plcs[0]["hr:5[2]"]);

        await second.DisposeAsync();
        await alone.Plant.Subscribe("plc0/level")
            .First(sample => sample.Error?.Reason.Contains("does not reach a majority") == true);
        await site.Until(() => alone is { State: NodeState.NoMajority, Links: [] });
        await plc.WriteRegisterAsync(5, 2).FailsAs(ErrorKind.LinkDown);
    }
}

public sealed class TwoNodeTests
{
    [Fact]
    public async Task OfTwoNodesTheFirstGoesOnAlone()
    {
        await using var plcs = await Plcs.StartAsync(2);
        await using var site = new Site(2);
        var nodes = await site.StartAllAsync(site.Write("plant.hocon", site.NodeList + plcs.Links()));
        await site.UntilSettled(nodes);
        var updates = nodes[0].Plant.Subscribe(nodes[1].Links[0].Replace("net", "plc") + "/level");

        await nodes[1].DisposeAsync();
        await site.UntilSettled(nodes[0]);
        Assert.Equal(2, nodes[0].Links.Count);
        await updates.SkipWhile(sample => sample.Quality == Quality.Good).First(sample => sample.Quality == Quality.Good);
    }
}

public sealed class DifferentPlantTests
{
    [Fact]
    public async Task ANodeWithADifferentPlantIsToldSoAndAReloadBringsItIn()
    {
        await using var plcs = await Plcs.StartAsync(3);
        await using var site = new Site();
        var text = site.NodeList + plcs.Links();
        var (file, other) =
            (site.Write("plant.hocon", text), site.Write("other.hocon", text + "multidrop.links.net0.devices.plc0.station = 9"));
        var nodes = await Task.WhenAll(site.StartAsync(0, other), site.StartAsync(1, file), site.StartAsync(2, file));
        var odd = nodes[0];
        await site.Until(
            () => odd.State == NodeState.DifferentPlant && nodes[1].Plant.Status.All(device => device.State == DeviceState.Online));
        await site.Until(() => nodes.All(node => node.Log.Contains("has a different plant from node")));
        Assert.Empty(odd.Links);
        var refusal = await odd.Plant.Device<ModbusClient>("plc0").WriteRegisterAsync(1, 1).FailsAs(ErrorKind.LinkDown);
        Assert.Contains("different plant", refusal.Reason);

        site.Write("other.hocon", "# Comments and the file's name do not count.\n" + text);
        await odd.Plant.ReloadAsync();
        await site.UntilSettled(nodes);

        var owners = odd.Plant.GetClusterStatus().Owners;
        text += "multidrop.links.net1.devices.plc1.tags.count = \"hr:8\"\n";
        plcs[1]["hr:8"] = 8;
        Array.ForEach(["plant.hocon", "other.hocon"], name => site.Write(name, text));
        await Task.WhenAll(nodes.Select(node => node.Plant.ReloadAsync()));
        await site.Until(() => nodes.All(node => node.Plant.Latest("plc1/count")?.Value is (ushort)8));
        Assert.Equal(owners, odd.Plant.GetClusterStatus().Owners);

        site.Write("other.hocon", text + "multidrop.cluster.lease = 9s");
        Assert.Contains("Stop every node", (await odd.Plant.ReloadAsync().FailsAs(ErrorKind.Invalid)).Reason);
    }
}
