using Multidrop.Modbus;

namespace Multidrop.OmronNt.Tests;

public sealed class WordInterfaceTests
{
    [Fact]
    public void DmWordsAreWrittenAsTheyAre() => Rig.Run(Rig.Way, "", async rig =>
    {
        await rig.Client.WriteDmAsync(5000, [1, 0xBEEF]);

        Assert.Equal(0xBEEF, await rig.Client.ReadAsync<ushort>("dm:5001"));
    });

    public static TheoryData<string> Drivers => [Rig.Way, Rig.Bus, Rig.C200H];

    [Theory]
    [MemberData(nameof(Drivers))]
    public void EntriesWithAndWithoutWordsReachTheTerminalWhole(string driver) => Rig.Run(driver, "", async rig =>
    {
        foreach (var entry in (int[])[1, 50])
        {
            await rig.Client.WriteStringAsync(entry, "A text that is longer than the next");
            await rig.Client.WriteStringAsync(entry, "Tür");
            await rig.Client.WriteStringAtAsync(entry, 4, "en");
            await rig.Client.WriteNumeralAsync(entry, -1_234_567);
            await rig.Client.WriteLampAsync(2 * entry, LampState.Lit);
            await rig.Time.Delay(5.Seconds());

            Assert.Equal(("Türen", -1_234_567, LampState.Lit),
                (rig.Terminal.Text(entry), rig.Terminal.Numeral(entry), rig.Terminal.Lamp(2 * entry)));
            Assert.Equal(
                (-1_234_567, LampState.Lit),
                (await rig.Client.ReadNumeralAsync(entry), await rig.Client.ReadLampAsync(2 * entry)));
        }
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void TheSameCommandTwiceRunsTwice(string driver) => Rig.Run(driver, "", async rig =>
    {
        rig.Terminal.RecordInHistory(5, "five");
        await rig.Client.ShowScreenAsync(5);
        await rig.Client.ShowScreenAsync(5);

        Assert.Equal(2, rig.Terminal.History.Count);
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void StartingUpLeavesTheScreenAlone(string driver) => PlantTesting.Simulate(
        Rig.Configure(driver),
        async (plant, time) =>
        {
            await time.Delay(3.Seconds());
            Assert.Equal(8, plant.Simulator<OmronNtSimulator>("nt").Screen);
        },
        plant => plant.Simulator<OmronNtSimulator>("nt").ChangeScreen(8));

    [Theory]
    [MemberData(nameof(Drivers))]
    public void OneOutputIsSetWithoutDisturbingTheOthers(string driver) => Rig.Run(driver, "allow-destructive=on", async rig =>
    {
        await rig.Client.WriteAlarmOutputAsync(true);
        await rig.Client.WriteBuzzerAsync(BuzzerMode.Intermittent);
        await rig.Client.EraseHistoryAsync();

        Assert.Equal(
            (true, true, BuzzerMode.Intermittent),
            (rig.Terminal.IsBacklightOn, rig.Terminal.IsAlarmOutputOn, rig.Terminal.Buzzer));
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void ACommandWaitsWhileTheTerminalIsBusyAndIsDroppedIfItsCallerGivesUp(
        string driver) => Rig.Run(driver, "", async rig =>
    {
        rig.Terminal.IsBusy = true;
        await rig.Time.Delay(1.Seconds());
        await rig.Client.WriteNumeralAsync(50, 1).FailsAs(ErrorKind.Timeout);
        var waiting = rig.Client.ShowScreenAsync(2);
        await rig.Time.Delay(2.Seconds());
        Assert.False(waiting.IsCompleted);

        rig.Terminal.IsBusy = false;
        await waiting;
        Assert.Equal((2, 0), (rig.Terminal.Screen, rig.Terminal.Numeral(50)));
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void InputIsReportedInTheMiddleOfALongCommand(string driver) => Rig.Run(driver, "", async rig =>
    {
        var writing = rig.Client.WriteStringAsync(50, "text");
        await rig.Time.Delay(300.Ms());
        rig.Terminal.EnterNumeral(2, -765);
        await rig.Time.Delay(300.Ms());
        rig.Terminal.PressKey(4);
        await writing;

        Assert.Equal(["numeral-entered entry=2 value=-765", "key-pressed key=4"], rig.Events);
        Assert.Equal(-765, await rig.Client.ReadNumeralAsync(2));
    });

    [Theory]
    [InlineData(Rig.Way, "")]
    [InlineData(Rig.C200H, "")]
    [InlineData(Rig.C200H, "low-word-first=on")]
    public void WhatATablesWordsCannotHoldIsRefused(string driver, string settings) => Rig.Run(driver, settings, async rig =>
    {
        await rig.Client.WriteNumeralAsync(0, settings == "" ? -10_000_000 : -1).FailsAs(ErrorKind.Invalid);
        await rig.Client.WriteLampAsync(0, LampState.Flashing).FailsAs(ErrorKind.Invalid);
        await rig.Client.WriteTextAsync("text").FailsAs(ErrorKind.Invalid);
        await rig.Client.ReadHistoryAsync().FailsAs(ErrorKind.Invalid);
    });

    [Fact]
    public void OnSysmacWayTablesAreWrittenWhileTheTerminalIsOffline() => Rig.Run(Rig.Way, "", async rig =>
    {
        rig.Line.SetDead("nt");
        await rig.Time.Delay(13.Seconds());
        await rig.Client.ShowScreenAsync(1).FailsAs(ErrorKind.Offline);
        await rig.Client.WriteNumeralAsync(3, 33);
        await rig.Client.WriteAsync("lamp:3", true);

        rig.Line.Mend();
        await rig.Time.Delay(10.Seconds());
        Assert.Equal((DeviceState.Online, 0, 33, LampState.Lit),
            (rig.State, rig.Terminal.Screen, rig.Terminal.Numeral(3), rig.Terminal.Lamp(3)));
    });

    [Fact]
    public void OnSysmacWayACommandStandsUntilItsResponseHasArrived() => Rig.Run(Rig.Way, "", async rig =>
    {
        var runs = 0;
        rig.Terminal.NumeralWritten += (_, _) => runs++;
        var lost = 0;
        rig.Line.FrameSent += frame =>
        {
            if (Rig.Text(frame.Bytes.Span).StartsWith("@00RD003050", StringComparison.Ordinal) && lost++ == 0)
                rig.Line.FailOnce(Fault.LostRequest);
        };

        await rig.Client.WriteNumeralAsync(50, 9);
        Assert.Equal((2, 1, 9), (lost, runs, rig.Terminal.Numeral(50)));
    });

    [Fact]
    public void OnSysmacWayAReadIsTakenAsReceivedOnceTheTerminalGoesOnOrOutlastsItsRetries()
    {
        var (read, idle) = (Cases.Device(Rig.HostLink("@00RD00000001")), Cases.Host(Rig.HostLink("@00RD00F000")));
        ConformanceStep[] write = [Cases.Device(Rig.HostLink("@00WD00088000")), Cases.Host(Rig.HostLink("@00WD00"))];
        var screen = Cases.Host(Rig.HostLink("@00RD000026"));

        // The terminal's sixth repeat is one too many to be a retry, so it shows that the idle words have arrived.
        Conformance.PlayDriver(
            [.. write, .. Enumerable.Repeat(new[] { read, idle }, 7).SelectMany(pair => pair), .. write, read, screen, .. write],
            Rig.Configure(Rig.Way),
            async run =>
            {
                var showing = run.Plant.Device<OmronNtClient>("nt").ShowScreenAsync(26);
                run.Script.Speak();
                await showing;
            });
    }

    [Fact]
    public void TheSysmacWaySimulatorRepeatsFiveTimesAndThenWaitsForTheOperator() => VirtualTime.Run(async time =>
    {
        var terminal = Rig.Simulator(Rig.Way, "", time);
        terminal.ResetsAutomatically = false;
        var bench = new SimulatorBench(terminal);
        await time.Delay(100.Seconds());
        Assert.Equal(6, bench.TakeFrames().Count);

        terminal.AcknowledgeError();
        bench.Tell(Rig.Bytes(Rig.HostLink("@00MS0002A8")));
        Assert.Equal([Rig.HostLink("@00MS"), Rig.HostLink("@00SC02")], bench.TakeFrames().Select(frame => Rig.Text(frame)));
    });

    [Fact]
    public void TheC200HSimulatorLosesInputAsTheUnitDoes() => Rig.Run(Rig.C200H, "", async rig =>
    {
        await rig.Time.Delay(100.Ms());
        foreach (var (number, pause) in new[] { (1, 10), (2, 500), (1, 500), (3, 500) })
        {
            rig.Terminal.PressSwitch(number);
            await rig.Time.Delay(pause.Ms());
        }

        Assert.Equal(["switch-pressed switch=1", "switch-pressed switch=3"], rig.Events);
        Assert.Equal(2, rig.Terminal.DroppedInputCount);
    });

    [Theory]
    [InlineData("9900 0005", 20, 0)]
    [InlineData("8000 0000|9200 0001|8200 0001|9305 1234", 20, 1)]
    [InlineData("8000 0000|9301 5678|8301 5678|9305 1234", 20, 2)]
    [InlineData("8000 0000|9200 0001|8200 0001|9301 5678|8301 5678|9405 1234", 20, 1)]
    [InlineData("8000 0000|9200 0001|8200 0001|9301 5678|8301 5678|9305 1234", 400, 3)]
    [InlineData("8000 0000|9200 0001|8301 1111|8200 0002|9301 5678|8301 5678|9305 1234", 190, 4)]
    [InlineData("8000 0000|8B00 0003", 100, 1)]
    public void OnSysmacBusNeitherAStaleStrobeNorPartOfANumeralIsAnInput(string looks, int pause, int losses)
    {
        var lost = 0;
        var reader = new StrobeReader(
            new(WordInterface.SysmacBus, Model.Nt20m, 0, 0, false),
            (input, _) => Assert.Fail($"{input}"), _ => lost++, () => { });
        foreach (var (i, words) in looks.Split('|').Index())
            reader.Look(WordBytes.ToWords(Hex.Parse(words)), (i * pause).Ms(), (i * pause).Ms());

        Assert.Equal(losses, lost);
    }

    [Theory]
    [InlineData(Rig.Bus, 2, 2)]
    [InlineData(Rig.C200H, 8, 8)]
    public void ATerminalWorksThroughAModbusDevicesRegisters(string driver, int reportAt, int reportWords) => Rig.Run(
        plant => Rig.Configure(driver, "", "image:plc/hr:100")(plant.AddModbus()
            .AddLink(new("net", "tcp://127.0.0.1:502") { Devices = [new("plc", "modbus-tcp")] })),
        async rig =>
        {
            using var stop = new CancellationTokenSource();
            var cycle = PlcCycleAsync(rig.Plant.Simulator<ModbusSimulator>("plc"), rig.Terminal.Image!, stop.Token);
            await rig.Client.WriteNumeralAsync(50, -12_345_678);
            await rig.Client.ShowScreenAsync(26);
            rig.Terminal.PressSwitch(123);
            await rig.Time.Delay(1.Seconds());
            await stop.CancelAsync();
            await cycle;

            Assert.Equal((26, -12_345_678), (rig.Terminal.Screen, rig.Terminal.Numeral(50)));
            Assert.Equal((ushort)0x0026, rig.Plant.Simulator<ModbusSimulator>("plc")["hr:100"]);
            Assert.Equal("switch-pressed switch=123", rig.Events.Last());

            // The PLC's program copies between its registers and the terminal's words.
            async Task PlcCycleAsync(ModbusSimulator plc, ProcessImage terminal, CancellationToken token)
            {
                var reports = new byte[2 * reportWords];
                for (; !token.IsCancellationRequested; await rig.Time.Delay(10.Ms(), CancellationToken.None))
                {
                    await terminal.WriteAsync(0, WordBytes.ToBytes((ushort[])plc[$"hr:100[{reportAt}]"]), token);
                    await terminal.ReadAsync(2 * reportAt, reports, token);
                    plc[$"hr:{100 + reportAt}[{reportWords}]"] = WordBytes.ToWords(reports);
                }
            }
        });
}
