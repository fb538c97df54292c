using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class ConformanceTests
{
    private static readonly IReadOnlyDictionary<string, ConformanceCase> Cases = ConformanceCase.Load("deutschmann-cam");

    public static TheoryData<string> Ids => [.. Cases.Keys];

    [Fact]
    public void EveryCaseHasAPlayAndEveryPlayACase() => Assert.Equal(Cases.Keys.Order(), Plays.All.Keys.Order());

    [Fact]
    public void TheTableHasAll44Commands() =>
        Assert.Equal(44, Enum.GetValues<Code>().Count(code => Command.Find(code) is not null));

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheDriverHasTheConversation(string id)
    {
        var (one, play) = (Cases[id], Plays.All[id]);
        Assert.True(play.Drive is not null || play.Codec is not null);
        play.Codec?.Invoke([.. one.Steps.Select(step => step.Bytes)]);
        if (play.Drive is not { } drive)
            return;

        // A simulator in the same state answers what the driver asks beside the case, such as the status after a write.
        var beside = Arrange(one, play with { Gateway = null }, new(), [play.Station]);
        beside.Controller.BusyReplies = 0;
        var plant = Rig.Configure(Settings(one, play) + Rig.Destructive, play.Station);
        DeutschmannClient ClientOf(Plant running) => running.Device<DeutschmannClient>($"cam{play.Station}");

        if (beside.Image is { } image)
        {
            var script = new ScriptedImage(one, image);
            PlantTesting.Simulate(builder => plant(builder.AddProcessImage("card", script)), (simulated, _) =>
                drive(ClientOf(simulated.Plant)));
            Assert.True(script.IsFinished);
            return;
        }

        var bench = new SimulatorBench(beside);
        Conformance.PlayDriver(one.Steps, plant, run => drive(ClientOf(run.Plant)), frame =>
            play.Aside is var (request, reply) && Values.Hex(frame) == request ? Hex.Parse(reply)
            : Command.Of((Code)frame[3]).Effect == Effect.Read
                || beside.Controller.IsLegacy ? Hex.Parse(bench.Ask(Values.Hex(frame)))
            : null);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task TheSimulatorHasTheConversation(string id)
    {
        var (one, play, time) = (Cases[id], Plays.All[id], new ManualTime());
        var simulator = Arrange(one, play, time, play.Stations ?? [play.Station]);
        if (play.Instead is { } instead)
            instead(simulator, [.. one.Steps.Select(step => step.Bytes)]);
        else if (simulator.Image is null)
            Conformance.PlaySimulator(one.Steps, new(simulator));
        else
            await PlayCyclesAsync(one, simulator, time);
        play.Outcome?.Invoke(simulator.Controller);
    }

    private static async Task PlayCyclesAsync(ConformanceCase one, DeutschmannSimulator simulator, ManualTime time)
    {
        foreach (var (request, reply) in ScriptedImage.Cycles(one))
        {
            await simulator.Image!.WriteAsync(0, request, default);
            var shown = new byte[reply?.Length ?? 0];
            await simulator.Image.ReadAsync(request is null ? 13 : 0, shown, default);
            Assert.Equal(Values.Hex(reply), Values.Hex(shown));
            time.Now += simulator.ReplyDelay;
        }
    }

    private static string Settings(ConformanceCase one, Play play) => one.Variant.Split('/')[0] switch
    {
        "dicnet" => "rs232",
        "interbus" => "interbus width=8",
        "arcnet" => "arcnet gateway-node=5",
        "devicenet" => "devicenet process-data=on",
        var same => same,
    } + $" multi-turn={(one.Variant.EndsWith("multiturn", StringComparison.Ordinal) ? "on" : "off")} {play.Settings}";

    private static DeutschmannSimulator Arrange(ConformanceCase one, Play play, ManualTime time, int[] stations)
    {
        var simulator = Rig.Standalone(Settings(one, play), time, stations);
        play.Arrange(simulator.Controller);
        play.Gateway?.Invoke(simulator);
        return simulator;
    }
}
