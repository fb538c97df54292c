namespace Multidrop.OmronNt.Tests;

public sealed class Rs422Tests
{
    [Fact]
    public void SixteenTerminalsLoseAndMisplaceNoneOfTenThousandKeyPresses() => Run(
        "baud=19200 visit-every=0s", 16, async (plant, time) =>
    {
        var random = new Random(1);
        var names = plant.Plant.Status.Select(status => status.Device).ToArray();
        var events = names.ToDictionary(name => name, name => plant.Plant.Events(name).Gather());
        var pressed = names.ToDictionary(name => name, _ => new List<string>());
        var (selected, presses) = ("nt0", 0);
        void Press(string name)
        {
            presses++;
            var key = random.Next(12);
            pressed[name].Add($"key-pressed key={key}");
            plant.Simulator<OmronNtSimulator>(name).PressKey(key);
        }

        // Some presses come while the poll's end is on the wire, and some calls are cancelled at any moment.
        plant.Line("line").FrameSent += frame =>
        {
            var text = Rig.Text(frame.Bytes.Span);
            selected = text.StartsWith("^@", StringComparison.Ordinal) ? $"nt{int.Parse(text[2..4], null)}" : selected;
            if (text == "^A" && presses < 10_000)
                Press(selected);
        };
        plant.Line("line").FailRandomly(Fault.SplitReply, 0.05);
        List<Task> calls = [];
        for (var i = 0; presses < 10_000; i++)
        {
            Press(names[random.Next(16)]);
            if (i % 20 == 0)
            {
                var client = plant.Plant.Device<OmronNtClient>(names[random.Next(16)]);
                calls.Add(CallAndCancelAsync(client, random.Next(60).Ms(), time));
            }

            await time.Delay(random.Next(25).Ms());
        }

        await Task.WhenAll(calls);
        await time.Delay(30.Seconds());
        Assert.Equal(10_000, pressed.Values.Sum(keys => keys.Count));
        Assert.All(names, name => Assert.Equal(pressed[name], events[name].Select(Rig.Spell)));
        AssertEveryPollIsEnded(plant.Line("line"));
    });

    [Fact]
    public void AStoredChangeOfScreenIsAnEventAndNotTheAnswer() => Rig.Run(Rig.Esc, "station=4", async rig =>
    {
        rig.Terminal.ChangeScreen(12);
        rig.Terminal.ChangeScreen(13);

        Assert.Equal(13, await rig.Client.ReadScreenAsync());
        await rig.Time.Delay(100.Ms());
        Assert.Equal(["screen-changed screen=12", "screen-changed screen=13"], rig.Events);
    }, visits: false);

    [Fact]
    public void ACommandForASilentTerminalIsNotSentAndItsPollIsEnded() => Rig.Run(Rig.Esc, "station=4", async rig =>
    {
        rig.Line.SetDead("nt");

        await rig.Client.WriteTextAsync("once").FailsAs(ErrorKind.Timeout);
        await rig.Time.Delay(100.Ms());
        Assert.Equal(["^@04^Z", "^@04^Z", "^A"], rig.Sent);
    }, visits: false);

    [Fact]
    public void ACancelledCallStillFetchesTheStoredInputAndEndsItsPoll() => Rig.Run(Rig.Esc, "station=4", async rig =>
    {
        rig.Terminal.ReplyDelay = 300.Ms();
        rig.Terminal.PressKey(3);
        using var cancellation = new CancellationTokenSource(50.Ms(), rig.Time);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rig.Client.ShowScreenAsync(9, cancellation.Token));
        await rig.Time.Delay(1.Seconds());
        Assert.Equal(["^@04^Z", "^A"], rig.Sent);
        Assert.Equal(["key-pressed key=3"], rig.Events);
    }, visits: false);

    [Fact]
    public void ASilentTerminalGoesOfflineAloneAndBringsItsInputWhenItReturns() => Run("timeout=200ms", 3, async (plant, time) =>
    {
        var events = plant.Plant.Events("nt1").Gather();
        plant.Line("line").SetDead("nt1");
        plant.Simulator<OmronNtSimulator>("nt1").EnterNumeral(5, 77);
        await time.Delay(10.Seconds());
        Assert.Equal(
            ["nt1"], plant.Plant.Status.Where(status => status.State != DeviceState.Online).Select(status => status.Device));

        plant.Line("line").Mend();
        await time.Delay(20.Seconds());
        Assert.Equal(["numeral-entered entry=5 value=77"], events.Select(Rig.Spell));
        Assert.Equal(77, await plant.Plant.Device<OmronNtClient>("nt1").ReadNumeralAsync(5));
        AssertEveryPollIsEnded(plant.Line("line"));
    });

    [Theory]
    [InlineData("off", false, "^0001A")]
    [InlineData("off", true, "^@00^0001A")]
    [InlineData("on", false, "^@00^0001A")]
    public void ACommandNamesItsTerminalAgainWhileANeighbourIsSilent(string always, bool isSilent, string frame) => Run(
        $"timeout=200ms always-select={always}", 2, async (plant, time) =>
        {
            plant.Line("line").SetDead("nt1", isSilent);
            await time.Delay(1.Seconds());

            await plant.Plant.Device<OmronNtClient>("nt0").ShowScreenAsync(26);

            Assert.Contains(frame, plant.Line("line").Traffic.Select(sent => Rig.Text(sent.Bytes.Span)));
        });

    [Fact]
    public void BothModelsShareALine()
    {
        var link = Rig.Rs422("", [0, 1]);
        link = link with { Devices = [link.Devices[0], link.Devices[1].With("model", "nt20m")] };
        PlantTesting.Simulate(plant => plant.AddOmronNt().AddLink(link), async (plant, _) =>
        {
            var (large, small) = (plant.Plant.Device<OmronNtClient>("nt0"), plant.Plant.Device<OmronNtClient>("nt1"));
            await Task.WhenAll(large.ShowScreenAsync(1000), small.ShowScreenAsync(250));

            Assert.Equal((1000, 250), (await large.ReadScreenAsync(), await small.ReadScreenAsync()));
        });
    }

    [Fact]
    public void TheSimulatorDropsItsSelectionWhenItCannotSendForTwentySeconds() => VirtualTime.Run(async time =>
    {
        var terminal = Rig.Simulator(Rig.Esc, "station=1 flow-control=xon-xoff", time);
        var bench = new SimulatorBench(terminal);
        bench.Tell(Rig.Bytes("^@01\u0013^Z"));
        await time.Delay(19.Seconds());
        Assert.Equal("1B 5B 30 30 0D", bench.Ask("11"));

        bench.Tell(Rig.Bytes("\u0013^Z"));
        await time.Delay(21.Seconds());
        Assert.Equal(("", "It could not finish sending for 20 s."), (bench.Ask("11 1B 5A"), terminal.Error));
        Assert.Equal("1B 5B 30 30 0D", bench.Ask("1B 40 30 31 1B 5A"));
    });

    private static void Run(string settings, int terminals, Func<SimulatedPlant, VirtualTime, Task> test) =>
        PlantTesting.Simulate(plant => plant.AddOmronNt().AddLink(Rig.Rs422(settings, Enumerable.Range(0, terminals))), test);

    private static async Task CallAndCancelAsync(OmronNtClient client, TimeSpan after, VirtualTime time)
    {
        using var cancellation = new CancellationTokenSource(after, time);
        var error = await Record.ExceptionAsync(() => client.WriteNumeralAsync(1, 2, cancellation.Token));
        Assert.True(
            error is null or OperationCanceledException or MultidropException { Kind: ErrorKind.OutcomeUnknown },
            error?.ToString());
    }

    private static void AssertEveryPollIsEnded(SimulatedLine line)
    {
        string? selected = null;
        foreach (var text in line.Traffic.Where(frame => frame.FromHost).Select(frame => Rig.Text(frame.Bytes.Span)))
        {
            var next = text == "^A" ? null : text.StartsWith("^@", StringComparison.Ordinal) ? text[2..4] : selected;
            Assert.True(
                selected is null || next is null || next == selected, $"{next} was selected before {selected} was released.");
            selected = next;
        }
    }
}
