using System.Text.Json;
using CsCheck;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class PropertyTests
{
    internal const string Seed = "0000000000a1";

    internal static readonly Gen<Code> Codes = Gen.Enum<Code>();

    private static readonly RecordFormat[] Formats =
    [
        new SerialRecord(), new EthernetRecord(), new InterbusRecord(10), new GatewayRecord("LON", true),
        new GatewayRecord("ARCNET", true, 9),
        new GatewayRecord("Profibus-DP", false), new DirectRecord(0), new DirectRecord(2), new DeviceNetRecord(),
    ];

    [Fact]
    public void EveryRecordGivesBackItsCommandItsParametersAndItsError() =>
        Gen.Select(Gen.OneOf(Formats), Codes, Gen.Byte.Array[0, 9], Gen.Int[249, 254]).Sample(
            (format, code, parameters, error) =>
            {
                var telegram = new Telegram(format.HasGateway ? 5 : 0, code, parameters) { Job = 3 };
                foreach (var parsed in new[] { format.ParseRequest(format.Request(telegram))!,
                    format.ParseReply(format.Reply(telegram))! })
                {
                    Assert.True(format.Answers(parsed, telegram));
                    Assert.Equal(format.IsPadded ? Bytes.Fit(parameters, 9) : parameters, parsed.Parameters);
                }

                Assert.Equal(error, format.ParseReply(format.Reply(telegram.Fail(error)))!.Error);
            },
            seed: Seed, iter: 500);

    [Fact]
    public void AReplySplitAtAnyByteIsAwaitedAndThenCutWhole() =>
        Gen.Select(Gen.Bool, Gen.OneOf<byte>(0x0B, 0x0D, 2, 0).Array[1, 100]).Sample(
        (isSerial, data) =>
        {
            var (format, framing) = isSerial ? (Formats[0], (Framing)new SerialFraming()) : (Formats[1], new EthernetFraming());
            var request = new CommandRequest(format, 0, new(Code.GetEepromBlock, 0, (byte)data.Length));
            var (reply, reception) = (format.Reply(new(0, Code.GetEepromBlock, data)),
                new Reception { Awaited = request, IsQuiet = true });
            for (var length = 1; length < reply.Length; length++)
                Assert.Equal(Cut.Incomplete, framing.Examine(reply.AsSpan(0, length), reception));
            Assert.Equal(Cut.Reply(reply.Length, isSerial ? null : 0), framing.Examine([.. reply, 0x0B], reception));
            Assert.True(request.IsAnsweredBy(reply));
        },
        seed: Seed);

    [Theory]
    [InlineData("rs232", "0B 08 00 10 00 01 00 0B 00 0D 1F", "0B 03 00 10 00 13")]
    [InlineData("ethernet", "0B 08 00 10 00 01 00 0B 00 0D", "0B 03 00 10 00")]
    public void TheSimulatorTakesARequestByteByByteAndDropsAnOldBeginning(string carrier, string request, string reply)
    {
        var time = new ManualTime();
        var bench = new SimulatorBench(Rig.Standalone(carrier, time));
        bench.Ask("0B 08 00");
        time.Now += 501.Ms();
        Assert.Equal(reply, string.Concat(request.Split(' ').Select(bench.Ask)));
    }

    [Fact]
    public void ALateReplyCutShortIsNotFilledUpByTheNextOne()
    {
        var request = new CommandRequest(new SerialRecord(), 0, new(Code.GetPosition));
        var (spliced, reception) = (Hex.Parse("0B 04 00 08 03 0B 04 00 08 01 23 2E"),
            new Reception { Awaited = request, Owed = [request] });
        Assert.True(SerialRecord.IsWhole(spliced.AsSpan(0, 7)));
        Assert.Equal(Cut.Incomplete, new SerialFraming().Examine(spliced.AsSpan(0, 7), reception));
        Assert.Equal(Cut.Damaged(5), new SerialFraming().Examine(spliced, reception));
    }

    [Theory]
    [InlineData("0B 02 FD 08 F7", true)]
    [InlineData("0B 01 FD FC", true)]
    [InlineData("0B 02 FB 55 AC", true)]
    [InlineData("0B 02 FD 55 AA", false)]
    public void AnErrorFrameNeedNotNameTheCommandUnlessNoiseCouldHaveCausedIt(string frame, bool counts) =>
        Assert.Equal(counts, new CommandRequest(new SerialRecord(), 0, new(Code.GetPosition)).IsAnsweredBy(Hex.Parse(frame)));

    [Fact]
    public void AMissingParameterMayComeWithoutValueBytes() =>
        Assert.Null(Parameter.Numbered(0x100).ValueIn(Hex.Parse("01 00 FF"), Selector.Current));

    [Fact]
    public void ALogicRuleSurvivesItsTextAndItsBytes() => Gen.Byte.Array[7].Where(record => LogicCodec.IsValid(record)).Sample(
        record =>
        {
            if (LogicCodec.Decode(record, firstOperand: 1) is not { } rule)
                return;
            Assert.Equivalent(rule, LogicText.Parse(LogicText.Format(rule)), strict: true);
            Assert.Equivalent(rule, LogicCodec.Decode(LogicCodec.Encode(rule, firstOperand: 1), firstOperand: 1), strict: true);
        },
        seed: Seed);

    [Fact]
    public void AnyNameSurvivesTheFile() => Gen.String[Gen.Char["aÖ 1,;|\"'#=\\µ"], 1, 12].Where(name => name[^1] != ' ').Sample(
        name => Assert.Equal(name, ProgramFile.Parse(ProgramFile.Format(new(0) { Names = Rig.Named(name) }), "a").Names[1]),
        seed: Seed, iter: 500);

    [Fact]
    public void AProgramSurvivesJsonOnItsWayToAnotherNode()
    {
        var program = ProgramFile.Load(ProgramTests.Sample);
        Assert.Equal(ProgramFile.Format(program),
            ProgramFile.Format(JsonSerializer.Deserialize<CamProgram>(JsonSerializer.Serialize(program))!));
    }

    [Theory]
    [InlineData("rs232", false, "0B 06 00 1A 00 01 00 0A 17", "SET_CAM_MOVE: program 0, output 1, increments 10", null)]
    [InlineData("rs232", true, "0B 09 00 45 00 11 00 00 00 01 68 34",
        "reply to GET_PARAMETER: parameter resolution-per-turn, status 0, value 360", null)]
    [InlineData("rs232", true, "0B 06 50 01 12 23 34 45 C7", "reply to GET_OUTPUT: outputs 12 23 34 45",
        "The checksum is C7, but should be 17.")]
    [InlineData("rs232", false, "0B 03 00 49 03 49", "GET_L2000_DATA: enables 3", null)]
    [InlineData("rs232", false, "0D", "acknowledge the fault", null)]
    [InlineData("ethernet", true, "0B FB 01 0F", "GET_DISPLAY failed with error 251, the command before is still running", null)]
    [InlineData(
        "interbus width=8", true, "00 7B 80 64 00 00 00 00", "process data: position 123, fault 100, outputs 00 00 00 00", null)]
    public void AFrameIsExplained(string settings, bool fromDevice, string frame, string summary, string? fault)
    {
        var (driver, devices) = PlantTesting.SetupOf(plant =>
            Rig.Configure(settings)(plant.AddProcessImage("card", new PlainMemory())));
        var explanation = driver.Explain(devices[0], Hex.Parse(frame), fromDevice, default)!;
        Assert.Equal((summary, fault), (explanation.Summary, explanation.Fault));
        Assert.Equal(Hex.Parse(frame).Length, explanation.Fields.Sum(field => field.Length));
    }
}
