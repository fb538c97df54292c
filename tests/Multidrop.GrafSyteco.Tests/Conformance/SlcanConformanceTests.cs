using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>The real transport and the simulated adapter, each on a pseudo-terminal.</summary>
public sealed class SlcanConformanceTests
{
    private const string Node = "can=canopen; station=5; auto-start=off";
    private const string Opening = "H 53 34 0D; D 0D; H 4F 0D; D 0D";

    private static readonly Dictionary<string, Play> Plays = new()
    {
        ["slcan-open"] = new("", "", c => c.InitCanAsync()),
        ["slcan-exchange"] = new("", Opening, c => c.ReadRuntimeAsync().Gives(TelegramPlays.Runtime)),
        ["slcan-remote-frame"] = new(Node, Opening, c => c.ReadNodeStateAsync().Gives(CanOpenState.PreOperational)),
        ["slcan-refused"] = new(Node, "", null),
    };

    public static TheoryData<string> All => Cases.Of("slcan");

    [LinuxTheory]
    [MemberData(nameof(All))]
    public async Task TheTransportHoldsItsSideOf(string id)
    {
        var (steps, play) = (Cases.ById[id].Steps, Plays.PlayOf(id));

        // One refusal may be a full buffer. The third in a row takes the link down.
        using var adapter = new SlcanScript(play.Act is null ? [.. steps, .. steps, .. steps] : steps);
        await using var host = await PlantTesting.StartAsync(
            Rig.Panel(Rig.Telegrams, $"timeout=30s; {play.Settings}", adapter.Endpoint).And(plant => plant.WithoutPolls()));
        using var patience = new CancellationTokenSource(60.Seconds());
        var (client, updates) = (host.Plant.Device<GrafSytecoClient>("panel"), host.Plant.Watch("panel", patience.Token));
        if (play.Act is { } act)
        {
            await act(client);
        }
        else
        {
            for (var i = 0; i < 3; i++)
                await Record.ExceptionAsync(() => client.SendNmtAsync(NmtCommand.Start));
            var down = await updates.OfType<DeviceStatus>().FirstAsync(status => status.State == DeviceState.LinkDown);
            Assert.Contains("refuses to send", down.Error?.Message);
        }

        await adapter.Finished.WaitAsync(patience.Token);
    }

    [LinuxTheory]
    [MemberData(nameof(All))]
    public async Task TheSimulatedAdapterHoldsItsSideOf(string id)
    {
        var play = Plays.PlayOf(id);
        await using var server = new SimulatorServer(
            Rig.Panel(Rig.Telegrams, $"{play.Settings}{(play.Settings == "" ? "" : "; guard-time=0s")}", "slcan:pty"));
        await server.StartAsync();
        var panel = server.Simulator<GrafSytecoSimulator>("panel");

        // The answer holds the seconds of the moment, however long this machine takes to get there.
        panel.CountsRuntime = false;
        panel.Runtime = TelegramPlays.Runtime;
        await using var port = new FileStream(
            server.Endpoint["slcan:".Length..], FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        foreach (var step in Cases.Script(play.Lead).Concat(Cases.ById[id].Steps))
        {
            var bytes = step.FromHost ? step.Bytes : new byte[step.Bytes.Length];
            await (step.FromHost ? port.WriteAsync(bytes).AsTask() : port.ReadExactlyAsync(bytes).AsTask()).WaitAsync(30.Seconds());
            Assert.Equal(Values.Hex(step.Bytes), Values.Hex(bytes));
        }
    }

    private sealed record Play(string Settings, string Lead, Func<GrafSytecoClient, Task>? Act);
}
