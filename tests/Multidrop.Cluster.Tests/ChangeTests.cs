using Multidrop.Modbus;

namespace Multidrop.Cluster.Tests;

public sealed class ReloadTests
{
    [Fact]
    public async Task AWriteForTheNewPlantNeverReachesTheStationOfTheOld()
    {
        await using var plcs = await Plcs.StartAsync(2);
        await using var site = new Site(1);
        var text = site.NodeList + plcs.Links() + "multidrop.cluster.lease = 20s\n";
        var node = await site.StartAsync(0, site.Write("plant.hocon", text));
        await site.UntilSettled(node);

        // A reload changes nothing until the links that it replaces have finished what is on their wires.
        using var release = new ManualResetEventSlim();
        var arrived = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        plcs[0].Written += _ =>
        {
            arrived.SetResult();
            release.Wait(Eventually.Patience);
        };
        var slow = node.Plant.Device<ModbusClient>("plc0").WriteRegisterAsync(9, 1);
        await arrived.Task.WaitAsync(Eventually.Patience);
        site.Write("plant.hocon", text +
            "multidrop.links { net0.connect-timeout = 9s, net1.devices.plc1 { station = 9, timeout = 100ms } }");
        var reload = node.Plant.ReloadAsync();
        var fingerprint = node.Context.Layout.Devices["plc1"].Fingerprint;
        var call = new CallNote(
            1, "plc1", fingerprint, "write-registers", """{"Address":9,"Values":[7]}"""u8.ToArray(), TimeSpan.MaxValue,
            30.Seconds(), default);

        var answer = await new ServedCall(node.Context, call, _ => { }).RunAsync(default);
        release.Set();
        await Record.ExceptionAsync(() => slow);
        await reload;

        Assert.Equal((ushort)0, plcs[1]["hr:9"]);
        Assert.Equal(ErrorKind.LinkDown, Assert.IsType<FailureNote>(answer).Error?.Kind);
        Assert.Equal(fingerprint, node.Context.Directory.Offering.Devices["plc1"].Fingerprint);
    }
}

public sealed class LostActorSystemTests
{
    [Fact]
    public async Task ACallForAnotherNodeEndsWhenTheHostHasTerminatedItsActors()
    {
        await using var plcs = await Plcs.StartAsync(2);
        await using var site = new Site(2);
        var nodes = await site.StartAllAsync(site.Write("plant.hocon", site.NodeList + plcs.Links()));
        await site.UntilSettled(nodes);
        var plc = nodes[0].Plant.Device<ModbusClient>(nodes[1].Links[0].Replace("net", "plc"));

        var ended = ((Akka.Actor.IInternalActorRef)nodes[0].Context.Steward).Provider.Guardian.Underlying.System.Terminate();
        List<Task> meanwhile = [.. Enumerable.Range(0, 200).Select(_ => plc.ReadHoldingRegistersAsync(0, 1))];
        await ended;

        await Task.WhenAll(meanwhile.Select(call => Record.ExceptionAsync(() => call))).WaitAsync(Eventually.Patience);
        await plc.WriteRegisterAsync(9, 1).WaitAsync(Eventually.Patience).FailsAs(ErrorKind.LinkDown);
        Assert.Equal(Quality.Bad, nodes[0].Plant.Latest($"{plc.Name}/level")?.Quality);
    }
}
