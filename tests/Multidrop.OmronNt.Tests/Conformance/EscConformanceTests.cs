namespace Multidrop.OmronNt.Tests;

public sealed class EscConformanceTests
{
    private const string Usual = "allow-destructive=on verify-uploads=off retries=0";

    public static TheoryData<string> Rs232 => Cases.Of("rs232");

    public static TheoryData<string> Rs422 => Cases.Of("rs422");

    [Fact]
    public void EveryCaseBelongsToAnInterfaceThatIsPlayed() => Assert.Equal(
        Cases.All.Count,
        Rs232.Count + Rs422.Count + HostLinkConformanceTests.All.Count + WordConformanceTests.All.Count);

    [Theory]
    [MemberData(nameof(Rs232))]
    public void TheDriverPlaysEachRs232Case(string id)
    {
        var one = Cases.All[id];
        var play = EscPlays.For(one.Name(), one.Sizes());

        Conformance.PlayDriver(play.DriverSteps(one.Steps), Rig.Configure(Rig.Esc, $"{Usual} {one.Sizes().Setting}"), async run =>
        {
            var events = run.Plant.Events("nt").Gather();
            var client = run.Plant.Device<OmronNtClient>("nt");
            await (play.Refused?.Invoke(client).FailsAs(ErrorKind.Invalid) ?? Task.CompletedTask);
            run.Script.Speak();
            await (play.Calls?.Invoke(client) ?? Task.CompletedTask);
            await run.Time.Delay(100.Ms());
            Assert.Equal(play.Events, events.Select(Rig.Spell));
        });
    }

    [Theory]
    [MemberData(nameof(Rs232))]
    public void TheSimulatorPlaysEachRs232Case(string id) => VirtualTime.Run(async time =>
    {
        var one = Cases.All[id];
        var play = EscPlays.For(one.Name(), one.Sizes());
        var terminal = Rig.Simulator(
            Rig.Esc, one.Sizes().Setting + (id.EndsWith("ack-each", StringComparison.Ordinal) ? " ack=block" : ""), time);
        play.Given(terminal);
        var bench = new SimulatorBench(terminal);

        // The simulator sends the lamp's state as the manual prints it, without a CR.
        List<ConformanceStep> steps =
        [
            .. TransferPlays.SimulatorSteps(one.Name(), one.Sizes(), one.Steps)
                .Select(step =>
                    step is { FromHost: false, Bytes: [_, (byte)'S', .., 0x0D] } ? step with { Bytes = step.Bytes[..^1] } : step),
        ];
        var first = steps.FindIndex(step => !step.FromHost);
        Conformance.PlaySimulator(steps, bench, before: index =>
        {
            if (index != first)
                return;
            play.Operator?.Invoke(terminal);
            terminal.ReplyDelay = TimeSpan.Zero;
        });
        await time.Delay(1.Seconds());

        Assert.Empty(bench.TakeFrames());
        play.Then(terminal);
    });

    [Theory]
    [MemberData(nameof(Rs422))]
    public void TheDriverPlaysEachRs422Case(string id)
    {
        var one = Cases.All[id];
        var (ask, good) = (Cases.Host("^Z"), Cases.Device("^[00\r"));
        var steps = one.Steps;

        // The driver follows each selection with a question, whose answer ends the stored input.
        IEnumerable<ConformanceStep> Fenced() =>
            steps.SelectMany(step => step.Bytes[1] == '@' ? new[] { step, ask, good } : [step]);
        void Drive(IEnumerable<ConformanceStep> script, int[] stations, Func<Func<int, OmronNtClient>, Task> calls,
            params string[] expected) =>
            Conformance.PlayDriver(script, plant => Line(plant, one.Sizes(), stations), async run =>
            {
                var events = run.Plant.Events($"nt{stations[0]}").Gather();
                await calls(station => run.Plant.Device<OmronNtClient>($"nt{station}"));
                await run.Time.Delay(100.Ms());
                Assert.Equal(expected, events.Select(Rig.Spell));
            });

        switch (one.Name())
        {
            case "select":
                Drive([.. Fenced(), Cases.Host("^A")], [1], nt => nt(1).ReadStatusAsync());
                break;
            case "release":
                Drive([Cases.Host("^@01^Z"), good, .. steps], [1], nt => nt(1).ReadStatusAsync());
                break;
            case "command":
                Drive(Fenced(), [0, 1], nt => nt(0).ShowScreenAsync(26));
                break;
            case "unit-15":
                Drive(Fenced(), [15], async nt => Assert.Equal(7, await nt(15).ReadScreenAsync()));
                break;
            case "two-units":
                Drive(Fenced(), [1, 2],
                    async nt => Assert.Equal((10, 20), (await nt(1).ReadScreenAsync(), await nt(2).ReadScreenAsync())));
                break;
            case "unselected" or "after-release":
                // A driver never asks without selecting: not at first, and not after a release.
                ConformanceStep[] poll = [Cases.Host("^@01"), ask, good, steps[^1], Cases.Host("^A")];
                Drive([.. poll, .. poll], [1], async nt =>
                {
                    await nt(1).ReadScreenAsync().FailsAs(ErrorKind.Timeout);
                    await nt(1).ReadScreenAsync().FailsAs(ErrorKind.Timeout);
                });
                break;
            case "absent-unit":
                Drive([steps[0], ask, steps[2]], [2], nt => nt(2).ReadScreenAsync().FailsAs(ErrorKind.Timeout));
                break;
            case "stored-input":
                Drive([steps[0], ask, steps[1], steps[2], good, steps[3]], [10, 11], nt => nt(10).ReadStatusAsync(),
                    "switch-pressed switch=18", "key-pressed key=3");
                break;
            case "transfer":
                Drive(Fenced(), [3], nt => nt(3).DownloadScreenAsync(1, TransferPlays.Data));
                break;
            default:
                Assert.Equal("reject-unit-16", one.Name());
                Assert.Contains("0 to 15", PlantTesting.Problems(Rig.Configure(Rig.Esc, "station=16")), StringComparison.Ordinal);
                break;
        }
    }

    [Theory]
    [MemberData(nameof(Rs422))]
    public void TheSimulatorPlaysEachRs422Case(string id) => VirtualTime.Run(time =>
    {
        var one = Cases.All[id];
        int[] stations = one.Name() == "absent-unit" ? [1] : [0, 1, 2, 3, 10, 15];
        var units = stations.ToDictionary(
            station => station, station => Rig.Simulator(Rig.Esc, $"{one.Sizes().Setting} station={station}", time));
        var benches = units.Values.Select(unit => new SimulatorBench(unit)).ToList();
        foreach (var (station, screen) in new[] { (15, 7), (1, 10), (2, 20) })
        {
            benches.ForEach(
                bench => bench.Tell(Rig.Bytes($"^@{station:D2}^0{screen.ToString(one.Sizes().IsLarge ? "X4" : "X2", null)}^A")));
        }

        if (one.Name() == "stored-input")
        {
            units[10].PressSwitch(18);
            units[10].PressKey(3);
        }

        List<ConformanceStep> heard = [];
        foreach (var step in one.Steps.Where(step => step.FromHost))
        {
            benches.ForEach(bench => bench.Tell(step.Bytes));
            heard.AddRange(
                [step, .. benches.SelectMany(bench => bench.TakeFrames()).Select(frame => new ConformanceStep(false, frame))]);
        }

        Assert.Equal(one.Steps.Select(step => step.ToString()), heard.Select(step => step.ToString()));
        Assert.Equal(one.Name() == "command" ? [0] : [], stations.Where(station => units[station].Screen == 26));
        Assert.Equal(one.Name() == "transfer" ? [3] : [],
            stations.Where(station => units[station].Stored(1).SequenceEqual(TransferPlays.Data)));
        return Task.CompletedTask;
    });

    private static void Line(PlantBuilder plant, Sizes sizes, int[] stations) =>
        plant.AddOmronNt().AddLink(Rig.Rs422($"{Usual} late-window=0s {sizes.Setting}", stations));
}
