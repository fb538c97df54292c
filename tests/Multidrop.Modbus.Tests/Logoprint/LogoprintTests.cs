using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class LogoprintTests
{
    /// <summary>The frames of a print before its commit: identity, state, fetch, done, error, text.</summary>
    private const int BeforeCommit = 6;

    private static readonly DeviceOptions Recorder = new("recorder", "logoprint") { Station = 20, ["reset-check"] = "0s" };

    [Theory]
    [InlineData("modbus")]
    [InlineData("jbus")]
    public void ProcessDataAreReadByNameInOneRequest(string addressing) => On(Recorder.With("addressing", addressing), async run =>
    {
        run.Device["input6"] = -12.5f;
        run.Device["counter2"] = 12345;
        run.Device["clock"] = "1998-02-17-13:45:09";
        (int, int)[] words = [(0x30, 6), (0x3D, 0x82), (0x3E, 0x01), (0x3F, 0x09), (0x44, 10), (0x65, 3), (0x66, 40000)];
        foreach (var (address, value) in words)
            run.Device[$"hr:{address}"] = value;
        Dictionary<string, object?> expected = new()
        {
            ["input1"] = 21f,
            ["Input6"] = -12.5f,
            ["logic1"] = false,
            ["logic8"] = true,
            ["limit1"] = true,
            ["output1"] = true,
            ["output2"] = false,
            ["output4"] = false,
            ["counter2"] = 12345f,
            ["chart-speed"] = (ushort)720,
            ["stopped"] = false,
            ["paper_out"] = false,
            ["clock"] = "1998-02-17-13:45:09",
            ["last-power-on"] = "2026-01-05-08:00:00",
            ["power-off-count"] = (ushort)3,
            ["operating-hours"] = (ushort)40000,
            ["print-pending"] = false,
            ["runtime-error-text"] = "the battery is flat",
            ["system-error-text"] = "none",
        };

        var samples = await run.Client.ReadManyAsync(expected.Keys);

        Assert.Equal(expected, samples.ToDictionary(sample => sample.Tag, sample => sample.Value));
        Assert.Equal(2, run.Line.Requests().Count);
        Assert.Equal(new("LP 500", "simulated", "", "000000020", "", ""), await run.Client.ReadIdentityAsync());
        Assert.Equal(new(0, "none", 6, "the battery is flat", 720, false, false, false), await run.Client.ReadStatusAsync());
    });

    [Fact]
    public void OutOfRangeAndSystemErrorsAreBadQualityNotNumbers() => On(
        Recorder with { Tags = [new("a", "input1") { Scale = 10 }, new("b", "input2"), new("fault", "system-error")] },
        async run =>
        {
            run.Device["input1"] = 200000;
            await run.Time.Delay(1500.Ms());
            Assert.Equal([null, 22f, (ushort)0], Latest(run));
            Assert.Contains("over or under its range", run.Plant.Latest("recorder/a")?.Error?.Message, StringComparison.Ordinal);

            run.Device["system-error"] = 10;
            await run.Time.Delay(1.Seconds());

            Assert.Equal([null, null, (ushort)10], Latest(run));
            Assert.Contains("print head's drive", run.Plant.Latest("recorder/b")?.Error?.Message, StringComparison.Ordinal);

            static IEnumerable<object?> Latest(Run run) =>
                "a b fault".Split(' ').Select(tag => run.Plant.Latest("recorder/" + tag)?.Value);
        });

    [Theory]
    [InlineData("modbus", "jbus")]
    [InlineData("jbus", "modbus")]
    public void TheWrongAddressingIsNoticedBeforeAnyValueIsGiven(string ours, string theirs) => PlantTesting.Simulate(
        Plant(Recorder.With("addressing", ours)),
        async (simulated, _) => Assert.Contains(
            $"set addressing = {theirs}",
            (await simulated.Plant.Device<LogoprintClient>("recorder").ReadAsync<float>("input1").FailsAs(ErrorKind.Refused))
                .Message,
            StringComparison.Ordinal),
        simulated => simulated.Line("line").Replace("recorder", SimulatorOf(Recorder.With("addressing", theirs))));

    [Theory]
    [InlineData("rs485", 10)]
    [InlineData("rs422", 1.75)]
    public void TheTurnaroundIsKept(string wiring, double milliseconds) => On(Recorder.With("interface", wiring), async run =>
    {
        await run.Client.PrintAsync("x");

        Assert.Equal(
            milliseconds,
            run.Line.Traffic.Skip(1).Where(frame => frame.FromHost).Min(frame => frame.SilenceBefore.TotalMilliseconds));
        Assert.Equal(0, run.Device.EarlyRequests);
    });

    [Fact]
    public void TheSimulatorIgnoresAHostThatCutsTheTurnaround() => PlantTesting.Simulate(
        Plant(Recorder.With("interface", "rs422").With("retries", "0")),
        async (simulated, _) =>
        {
            await simulated.Plant.Device<LogoprintClient>("recorder").ReadAsync<float>("input1").FailsAs(ErrorKind.Timeout);

            Assert.Equal(1, simulated.Simulator<LogoprintSimulator>("recorder").EarlyRequests);
        },
        simulated => simulated.Line("line").Replace("recorder", SimulatorOf(Recorder)));

    [Theory]
    [InlineData("modbus")]
    [InlineData("jbus")]
    public void EveryBlockIsWrittenWithoutTouchingItsNeighbours(string mode) => On(Recorder.With("addressing", mode), async run =>
    {
        run.Device.NotReadyPolls = 2;
        string[] texts = [.. Enumerable.Range(1, 6).Select(number => new string((char)('0' + number), 35))];
        await run.Client.WriteTextsAsync(1, texts);
        await run.Client.WriteMathsAsync(5, [5.5f, 6.5f]);
        await run.Client.WriteAsync("flag7", true);
        run.Device.Restart();

        await run.Plant.CallAsync("recorder", "show-text", "number=2", "text=Halt!");
        await run.Client.ShowTextAsync(3, null);
        await run.Client.HideTextAsync(2);
        await run.Client.WriteAsync("maths1", "20.32");
        await run.Plant.CallAsync("recorder", "print", "text=Batch 42, done");

        texts[1] = "Halt!";
        Assert.Equal(texts, await run.Client.ReadTextsAsync());
        Assert.Equal([false, false, true, false, false, false, true], (await run.Client.ReadFlagsAsync()).ToList());
        Assert.Equal([20.32f, 0, 0, 0, 5.5f, 6.5f], (await run.Client.ReadMathsAsync()).ToList());
        Assert.Equal(
            [texts[5], "Batch 42, done"],
            (await run.Client.ReadManyAsync(["text6", "print-text"])).Select(sample => sample.Value));
        Assert.Equal(texts, run.Device.Numbered("text", 6));
    });

    [Fact]
    public void LinesPrintInOrderWhileTagsGoOnBeingPolled() => On(Recorder with { Tags = [new("oven", "input1")] }, async run =>
    {
        run.Device.PrintTime = 20.Seconds();
        var samples = run.Plant.Subscribe("recorder/oven").Gather();

        await Task.WhenAll(run.Client.StartPrintAsync("one"), run.Client.PrintAsync("two"));

        Assert.Equal(["one", "two"], run.Device.PrintedLines);
        Assert.InRange(samples.Count(sample => sample.Quality == Quality.Good), 40, 43);
    });

    [Theory]
    [InlineData(Fault.LostReply, true)]
    [InlineData(Fault.DamagedReply, true)]
    [InlineData(Fault.LateReply, true)]
    [InlineData(Fault.LostRequest, false)]
    public void APrintsCommitIsNeverSentAgain(Fault fault, bool arrives) => On(Recorder.With("retry-writes", "on"), async run =>
    {
        run.Line.FailOnce(fault, after: BeforeCommit);

        var print = run.Client.PrintAsync("once");
        await (arrives ? print : print.FailsAs(ErrorKind.OutcomeUnknown));
        await run.Time.Delay(30.Seconds());

        Assert.Single(run.Line.Requests(), frame => frame.StartsWith("14 06 00 7C 00 05", StringComparison.Ordinal));
        Assert.Equal(arrives ? ["once"] : [], run.Device.PrintedLines);
    });

    [Fact]
    public void ARawWriteThatCouldPrintIsNeverSentAgainEither() => On(Recorder.With("retry-writes", "on"), async run =>
    {
        run.Line.FailOnce(Fault.LostReply, after: 1);

        await run.Client.WriteAsync("coil:0x7C0[3]", "1,0,1").FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Equal(2, run.Line.Requests().Count);
    });

    [Fact]
    public void AFailureBeforeTheCommitIsAPlainOne() => On(Recorder.With("retries", "0"), async run =>
    {
        run.Line.FailOnce(Fault.LostReply, after: BeforeCommit - 1);

        await run.Client.PrintAsync("never").FailsAs(ErrorKind.Timeout);

        Assert.Empty(run.Device.PrintedLines);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AResetInMidHandshakeDoesNotPassAnEmptiedBufferOffAsValues(int frames) => On(Recorder, async run =>
    {
        await run.Client.WriteMathsAsync(1, [1, 2]);
        run.Line.FailOnce(Fault.LostRequest, after: frames);
        var read = run.Client.ReadAsync<float>("maths2");
        await run.Time.Delay(1.Seconds());

        run.Device.Restart();

        await read.FailsAs(ErrorKind.Timeout);
        Assert.Equal(2, await run.Client.ReadAsync<float>("maths2"));
    });

    [Theory]
    [InlineData("14 06 00 7C 00 05")]
    [InlineData("14 03 00 67")]
    public void ARefusalAfterTheCommitDoesNotInviteASecondPrint(string lastServed) => On(Recorder, async run =>
    {
        var (isSeen, isSet) = (false, false);
        run.Line.FrameSent += frame =>
        {
            if (isSeen && !isSet)
                (run.Device.NotReadyRequests, isSet) = (5, true);
            isSeen |= frame.FromHost && frame.Hex.StartsWith(lastServed, StringComparison.Ordinal);
        };

        Assert.Equal(4, (await run.Client.PrintAsync("once").FailsAs(ErrorKind.OutcomeUnknown)).Code);

        await run.Time.Delay(1.Seconds());
        Assert.Equal(["once"], run.Device.PrintedLines);
    });

    [Fact]
    public void ATextThatAPowerLossHasDroppedIsNotReportedAsPrinted() => On(Recorder, async run =>
    {
        run.Device.PrintTime = 10.Seconds();
        var print = run.Client.PrintAsync("x");
        await run.Time.Delay(2.Seconds());

        run.Device.Restart();

        Assert.Contains("lost power", (await print.FailsAs(ErrorKind.OutcomeUnknown)).Message, StringComparison.Ordinal);
        Assert.Empty(run.Device.PrintedLines);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AResetInMidHandshakeDoesNotCommitAnEmptiedBuffer(int frames) => On(Recorder, async run =>
    {
        await run.Client.WriteMathsAsync(1, [1, 2]);
        run.Line.FailOnce(Fault.LostRequest, after: frames);
        var write = run.Client.WriteMathsAsync(1, [9]);
        await run.Time.Delay(1.Seconds());

        run.Device.Restart();

        await write.FailsAs(ErrorKind.Timeout);
        Assert.Equal([1f, 2f], run.Device.Numbered("maths", 2));
    });

    [Fact]
    public void ARecorderThatCannotPrintIsNotSentTheText() => On(Recorder, async run =>
    {
        run.Device.IsPaperOut = true;

        Assert.Contains(
            "no paper", (await run.Client.PrintAsync("x").FailsAs(ErrorKind.Refused)).Message, StringComparison.Ordinal);
        Assert.Equal(2, run.Line.Requests().Count);
    });

    [Fact]
    public void ATextThatAStopHasDroppedIsNotReportedAsPrinted() => On(Recorder, async run =>
    {
        run.Device.PrintTime = 10.Seconds();
        var print = run.Client.PrintAsync("x");
        await run.Time.Delay(2.Seconds());

        run.Device.StopRecording();

        await print.FailsAs(ErrorKind.OutcomeUnknown);
        Assert.Empty(run.Device.PrintedLines);
    });

    [Fact]
    public void EveryWaitHasAnEnd() => On(Recorder, async run =>
    {
        run.Device.PrintTime = TimeSpan.FromDays(1);
        Assert.Contains(
            "print-timeout",
            (await run.Client.PrintAsync("x").FailsAs(ErrorKind.OutcomeUnknown)).Message,
            StringComparison.Ordinal);
        run.Device.NotReadyPolls = int.MaxValue;
        Assert.Contains(
            "handshake-timeout",
            (await run.Client.ReadFlagsAsync().FailsAs(ErrorKind.Timeout)).Message,
            StringComparison.Ordinal);
        run.Device.NotReadyRequests = 4;
        Assert.Equal(21, await run.Client.ReadAsync<float>("input1"));
        run.Device.NotReadyRequests = 5;
        Assert.Equal(4, (await run.Client.ReadAsync<float>("input1").FailsAs(ErrorKind.Refused)).Code);
    });

    [Theory]
    [InlineData("123456789012345678901234567890123456")]
    [InlineData("20 °C")]
    [InlineData("a\nb")]
    public void ATextThatTheRecorderCannotTakeIsRefusedUnsent(string text) => On(Recorder.With("check-identity", "off"), async run =>
    {
        await run.Client.PrintAsync(text).FailsAs(ErrorKind.Invalid);
        await run.Client.WriteAsync("text1", text).FailsAs(ErrorKind.Invalid);

        Assert.Empty(run.Line.Traffic);
    });

    [Fact]
    public void EachResetIsOneEventAndTheStartIsNone() => On(Recorder.With("reset-check", "1s"), async run =>
    {
        var events = run.Plant.Events("recorder").Gather();
        await run.Time.Delay(5.Seconds());
        Assert.Empty(events);

        run.Device.Restart();
        await run.Time.Delay(5.Seconds());
        run.Device.BeginConfiguration();
        await run.Time.Delay(60.Seconds());
        run.Device.EndConfiguration();
        await run.Time.Delay(10.Seconds());

        Assert.Equal(["reset", "reset"], events.Select(happening => happening.Name));
    });

    [Fact]
    public void Flag7HoldsANumber() => On(Recorder, async run =>
    {
        await run.Client.WriteAsync("flag7:i16", -2);

        var samples = await run.Client.ReadManyAsync(["flag7:i16", "flag7:u16", "flag7", "flag6"]);

        Assert.Equal([(short)-2, (ushort)0xFFFE, true, false], samples.Select(sample => sample.Value));
    });

    [Fact]
    public void FirstContactConfirmsAddressingTextsAndTheHandshake() => On(Recorder, async run => Assert.Equal(
        [FindingKind.Confirmed, FindingKind.Confirmed, FindingKind.Open, FindingKind.Confirmed, FindingKind.Open,
            FindingKind.Open],
        (await run.Client.FirstContactAsync()).Select(finding => finding.Kind)));

    private static Action<PlantBuilder> Plant(DeviceOptions device) =>
        plant => plant.AddModbus().AddLink(new("line", "/dev/ttyS0") { Baud = 38400, Devices = [device] });

    private static LogoprintSimulator SimulatorOf(DeviceOptions device) =>
        new(PlantTesting.SetupOf(Plant(device)).Devices[0], TimeProvider.System);

    private static void On(DeviceOptions device, Func<Run, Task> test) => PlantTesting.Simulate(
        Plant(device),
        (simulated, time) => test(new(
            simulated.Plant, simulated.Plant.Device<LogoprintClient>("recorder"),
            simulated.Simulator<LogoprintSimulator>("recorder"), simulated.Line("line"), time)));

    private sealed record Run(Plant Plant, LogoprintClient Client, LogoprintSimulator Device, SimulatedLine Line, VirtualTime Time);
}
