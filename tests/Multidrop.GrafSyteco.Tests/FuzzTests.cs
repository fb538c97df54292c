using CsCheck;
using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

[Trait("Category", "Fuzz")]
public sealed class FuzzTests
{
    // CsCheck's own seed fixes only its first case.
    private const ulong Seed = 20040301;

    private static readonly Gen<byte> Telling =
        Gen.OneOf(Gen.Byte, Gen.Byte[0, 0x31], Pick("\e\e[[;0156HRn=\v\x02\x03"u8.ToArray()));

    private static readonly Gen<byte[]> AnyTelegram =
        Gen.Select(Gen.Byte[0, 0x30], Gen.OneOf(Gen.Byte, Gen.Byte[0, 8]).Array[7], (code, data) => (byte[])[code, .. data]);

    private static readonly Gen<byte[]> Mutated = Gen.Select(
        Pick(Cases.ById.Values.SelectMany(one => one.Steps).Select(step => step.Bytes).ToArray()), Gen.Int[0, 40], Gen.Byte,
        (bytes, at, value) => bytes.Select((next, index) => index == at ? value : next).ToArray());

    private static readonly Gen<byte[]> Garbage = Gen.OneOf(
        Telling.Array[1, 40], Mutated,
        Gen.Select(Pick("serial", "can", "canopen"), Gen.Bool, AnyTelegram, Cases.Frame),
        Gen.Select(Pick(0, 0x85, 0x185, 0x585, 0x605, 0x705), Telling.Array[0, 8], (id, data) => new CanFrame(id, data).ToBytes()),
        Gen.Select(Pick(MasterWire.Fx, MasterWire.RequestResponse),
            Gen.OneOf(Gen.Int[0, 0x140], Gen.Int[0x1000, 0x1040], Gen.Int[0xFFF0, 0xFFFF]), Gen.Byte.Array[0, 50],
            (wire, address, data) => wire.Request(Access.Write(address, data))));

    public static TheoryData<string, string, string> Kinds => new()
    {
        { Rig.Telegrams, Rig.Serial, "" }, { Rig.Telegrams, Rig.Can, "" }, { Rig.Telegrams, Rig.Can, "can=canopen; station=5" },
        { Rig.Telegrams, Rig.Can, "can=canopen; station=5; panel-is-master=on" },
        { Rig.RequestResponse, Rig.Serial, "" }, { Rig.Fx, Rig.Serial, "" }, { Rig.Vt100, Rig.Serial, "" },
        { Rig.Vt100, Rig.Serial, "option=1" },
    };

    [Fact]
    public void ATelegramIsFoundOnlyWhenItsLastByteHasCome() => Each(AnyTelegram, bytes =>
    {
        var frame = SerialFrame.Wrap(Telegram.From(bytes));
        Assert.Equal(Cases.Frame("serial", true, bytes), frame);
        Assert.All(Enumerable.Range(1, frame.Length - 1), length =>
            Assert.Equal(CutKind.Incomplete, SerialFrame.Find(frame.AsSpan(0, length)).Kind));
        Assert.Equal(Cut.Report(frame.Length), SerialFrame.Find([.. frame, 0x0B]));
        Assert.Equal(bytes, SerialFrame.Unwrap(frame).ToBytes());
    });

    [Fact]
    public void NoFlippedBitChangesAVariable() => Each(Gen.Select(Gen.Int[0, 65500], Gen.Int), pair =>
    {
        var frame = SerialFrame.Wrap(Telegram.WithValue(Code.ReportValue, pair.Item1, pair.Item2));
        for (var bit = 0; bit < 8 * frame.Length; bit++)
        {
            Assert.NotEqual(CutKind.Report, SerialFrame.Find(
                [.. frame.Select((next, index) => index == bit / 8 ? (byte)(next ^ (1 << (bit % 8))) : next)]).Kind);
        }
    });

    [Fact]
    public void AMastersWriteSurvivesEverySplit() => Each(Gen.Select(Gen.Bool, Gen.Int[0, 0xFFC0], Telling.Array[1, 64]), one =>
    {
        var wire = one.Item1 ? MasterWire.Fx : MasterWire.RequestResponse;
        var (frame, framing) = (wire.Request(Access.Write(one.Item2, one.Item3)), new MasterFraming(wire, TimeSpan.Zero));
        Assert.All(Enumerable.Range(1, frame.Length - 1), length =>
            Assert.Equal(CutKind.Incomplete, framing.Examine(frame.AsSpan(0, length), default).Kind));
        Assert.Equal(Cut.Report(frame.Length), framing.Examine(frame, default));
        Assert.Equal(one.Item2, wire.ParseRequest(frame)?.Extent.Start);
        Assert.Equal([one.Item3, one.Item3], [wire.ParseRequest(frame)!.Data, wire.ParseAnswer(wire.Answer(one.Item3))!]);
    });

    [Fact]
    public void ATerminalShowsTheSameHoweverItsInputIsSplit() => Each(Telling.Array[1, 60], bytes =>
    {
        var (whole, split) = (new GrafSytecoTerminalSimulator(true, TimeProvider.System),
            new GrafSytecoTerminalSimulator(true, TimeProvider.System));
        new SimulatorBench(whole).Tell(bytes);
        var bench = new SimulatorBench(split);
        Array.ForEach(bytes, next => bench.Tell([next]));
        Assert.Equal(whole.Lines, split.Lines);
        Assert.Equal(whole.Cursor, split.Cursor);
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void GarbageUpsetsNoFramingExplanationOrSimulator(string name, string endpoint, string settings) =>
        VirtualTime.Run(async time =>
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Panel(name, settings, endpoint));
        var framing = driver.CreateFraming(devices);
        var bench = new SimulatorBench(driver.CreateSimulators(devices, time)[0], devices[0].Carrier);
        foreach (var bytes in Draw(Garbage))
        {
            Assert.InRange(framing.Examine(bytes, new() { IsQuiet = true }).Length, 1, bytes.Length);
            foreach (var fromDevice in (bool[])[false, true])
            {
                Assert.All(driver.Explain(devices[0], bytes, fromDevice, default)?.Fields ?? [], field =>
                    Assert.InRange(field.Offset + field.Length, 1, bytes.Length));
            }

            bench.Tell(bytes);
            Assert.All(bench.TakeFrames(), Assert.NotEmpty);
            await time.Delay((bytes[0] * 2).Ms());
        }
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void GarbageUpsetsNoDriver(string name, string endpoint, string settings) => VirtualTime.Run(async time =>
    {
        var errors = new ErrorLog();
        await using var plant = new SimulatedPlant(Rig.Panel(name, settings, endpoint), time, errors);
        await plant.StartAsync();
        foreach (var bytes in Draw(Garbage))
        {
            plant.Line("line").Inject(bytes);
            await time.Delay(TimeSpan.FromMilliseconds(bytes[0]));
        }

        await time.Delay(60.Seconds());
        Assert.Empty(errors.Faults);
        Assert.NotNull(await plant.Plant.CallAsync("panel", "read-status"));
    }, TimeSpan.FromDays(30));

    [Fact]
    public void GarbageInTheImageUpsetsNoSimulator() =>
        Each(Gen.Select(Pick(Rig.S5, Rig.Digsy), Gen.OneOf(Telling, Gen.Const((byte)0)).Array[100]), pair =>
    {
        var plant = Rig.Panel(pair.Item1).And(builder => builder.AddProcessImage("plc", new PlainImage()));
        var panel = Rig.SimulatorOf<GrafSytecoImageSimulator>(plant, TimeProvider.System);
        Assert.True(panel.Image!.WriteAsync(0, pair.Item2, default).AsTask().IsCompletedSuccessfully);
        Assert.InRange(panel.Status.Page, 0, 9999);
    });

    [Theory]
    [InlineData(Rig.Telegrams, Rig.Can, "can=canopen")]
    [InlineData(Rig.Digsy, null, "")]
    [InlineData(Rig.Vt100, null, "")]
    public void AnyAddressOrBindingIsFoundOrRefusedInWords(string name, string? endpoint, string settings)
    {
        var (driver, devices) =
            PlantTesting.SetupOf(Rig.Panel(name, settings, endpoint).And(plant => plant.AddProcessImage("plc", new PlainImage())));
        var protocol = driver.CreateProtocol(devices[0]);
        var pieces = Pick("var:", "set:", "ext:", "sdo:", "led:", "key:", "at:", "internal:", "page", "1", "0", "65536", "-", ":",
            ":i32", ":text(3)", "[9]", "f1", "a/b", "*", " as u16");
        Each(pieces.Array[1, 5].Select(string.Concat), text =>
        {
            Assert.True(
                Record.Exception(() => protocol.Locate(text)) is null or MultidropException { Kind: ErrorKind.Invalid }, text);
            Assert.NotEmpty(PlantTesting.Problems(Rig.Panel(Rig.Telegrams, $"variables.1={text}")));
        });
    }

    private static Gen<T> Pick<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static IEnumerable<T> Draw<T>(Gen<T> generator)
    {
        var random = new PCG(1, Seed);
        return Enumerable.Range(0, PlantTesting.FuzzIterations).Select(index => generator.Generate(random, null, out _));
    }

    private static void Each<T>(Gen<T> generator, Action<T> check) => Assert.All(Draw(generator), check);
}
