using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>What makes a case happen on each side, and what it must mean there.</summary>
internal sealed record TelegramPlay(Func<GrafSytecoClient, Task>? Act = null, Action<GrafSytecoSimulator>? After = null)
{
    public string Settings { get; init; } = "";

    /// <summary>Further settings of the driver alone, one run for each, with the steps that it plays.</summary>
    public (string Settings, Range Steps)[] Runs { get; init; } = [("", ..)];

    /// <summary>The telegrams before and after a case that shows only part of a conversation.</summary>
    public string Lead { get; init; } = "";

    public string Tail { get; init; } = "";

    public Func<GrafSytecoClient, Task>? Prepare { get; init; }

    public string Events { get; init; } = "";

    /// <summary>A step of the host that the driver never sends, and what it is in words.</summary>
    public (int Step, string Explained)? Unsent { get; init; }

    public Action<GrafSytecoSimulator>? Arrange { get; init; }

    /// <summary>What makes the simulator send its first step of the case.</summary>
    public Action<GrafSytecoSimulator>? Speak { get; init; }

    /// <summary>Stands in for the conversation where the simulator's side of it takes more than its steps.</summary>
    public Func<GrafSytecoSimulator, SimulatorBench, VirtualTime, IReadOnlyList<ConformanceStep>, Task>? Simulate { get; init; }
}

public sealed class TelegramConformanceTests
{
    private static readonly Dictionary<string, TelegramPlay> Plays =
        TelegramPlays.Commands().Concat(TelegramPlays.Conversations()).Concat(CanPlays.All()).ToDictionary();

    public static TheoryData<string> All => Cases.Of("serial", "can", "canopen");

    [Fact]
    public void EveryKindOfCaseIsPlayed() => Assert.Empty(Cases.ById.Values.Select(one => one.Variant)
        .Except(["serial", "can", "canopen", "request-response", "fx", "s5-image", "digsy-image", "vt100", "slcan"]));

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverHoldsItsSideOf(string id)
    {
        var (one, play, steps) = Load(id);
        if (play.Unsent is var (index, explained))
        {
            Assert.Equal(explained, Rig.Explain(PlantOf(one, play.Settings), steps[index]));
            steps.RemoveAt(index);
        }

        foreach (var (settings, range) in play.Runs)
        {
            Conformance.PlayDriver(steps[range], PlantOf(one, $"{play.Settings}; {settings}"), async run =>
            {
                var (client, events) = (run.Plant.Device<GrafSytecoClient>("panel"), run.Plant.Events("panel").Gather());
                await (play.Prepare?.Invoke(client) ?? Task.CompletedTask);
                run.Script.Speak();
                await run.Time.Delay(100.Ms());
                await (play.Act?.Invoke(client) ?? Task.CompletedTask);
                await run.Time.Delay(200.Ms());
                Assert.Equal(play.Events, events.Text());
            });
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorHoldsItsSideOf(string id) => VirtualTime.Run(async time =>
    {
        var (one, play, steps) = Load(id);
        var panel = Rig.SimulatorOf<GrafSytecoSimulator>(PlantOf(one, play.Settings), time);
        (panel.ReportsStatus, panel.Runtime) = (false, TelegramPlays.Runtime);
        play.Arrange?.Invoke(panel);
        var bench = new SimulatorBench(panel, one.Variant == "serial" ? Carrier.Serial : Carrier.Can);
        var first = steps.FindIndex(step => !step.FromHost);
        if (play.Simulate is { } simulate)
            await simulate(panel, bench, time, steps);
        else
            Conformance.PlaySimulator(steps, bench, step => (step == first ? play.Speak : null)?.Invoke(panel));
        play.After?.Invoke(panel);
    });

    private static (ConformanceCase, TelegramPlay, List<ConformanceStep>) Load(string id)
    {
        var one = Cases.ById[id];
        var play = Plays.PlayOf(one.Variant == "canopen" ? id : id[(one.Variant.Length + 1)..]);
        List<ConformanceStep> Script(string text) =>
            Cases.Script(text, (fromHost, bytes) => Cases.Frame(one.Variant, fromHost, bytes));

        // The cases give a remote frame no length. A guarding request asks for one byte.
        var steps = one.Steps.Select(step => one.Variant == "canopen" && CanFrame.FromBytes(step.Bytes) is { IsRemote: true }
            ? step with { Bytes = [.. step.Bytes, 0] }
            : step);
        return (one, play, [.. Script(play.Lead), .. steps, .. Script(play.Tail)]);
    }

    private static Action<PlantBuilder> PlantOf(ConformanceCase one, string settings) => Rig.Panel(
        Rig.Telegrams,
        $"allow-destructive=on; {(one.Variant == "canopen" ? "can=canopen; station=5; auto-start=off;" : "")} {settings}",
        one.Variant == "serial" ? Rig.Serial : Rig.Can);
}
