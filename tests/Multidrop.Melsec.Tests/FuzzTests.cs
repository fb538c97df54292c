using CsCheck;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Melsec.Tests;

[Trait("Category", "Fuzz")]
public sealed class FuzzTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly Gen<Dialect> Dialects = AnyOf(new Dialect(Coding.Binary), new(Coding.Ascii), new(Coding.Ascii, true));

    private static readonly Gen<Instruction> Instructions = Gen.Int.Select(seed => RandomInstruction(new(seed)));

    private static readonly Gen<(Dialect Dialect, Instruction Instruction, int Seed)> Samples =
        Gen.Select(Dialects, Instructions, Gen.Int);

    /// <summary>
    /// Pure noise hardly gets past the first field, so most inputs are frames with a few bytes changed or cut off.</summary>
    private static readonly Gen<(Dialect Dialect, byte[] Bytes)> Garbage = Samples.Select(sample =>
    {
        var (dialect, instruction, random) = (sample.Dialect, sample.Instruction, new Random(sample.Seed));
        var bytes = random.Next(2) == 0 ? RequestCodec.Encode(dialect.Coding, instruction) : ReplyTo(dialect, instruction, random);
        for (var changes = random.Next(8) == 0 ? bytes.Length : random.Next(3); changes > 0; changes--)
        {
            bytes[random.Next(Math.Min(bytes.Length, 28))] =
                random.Next(2) == 0 ? (byte)random.Next(256) : "0123456789ABCDEF"u8[random.Next(16)];
        }

        return (dialect, random.Next(4) == 0 ? bytes[..random.Next(1, bytes.Length)] : bytes);
    });

    [Fact]
    public void ARequestComesBackAsItWasAndNoPartOfItPassesForOne() => Check(Gen.Select(Dialects, Instructions), pair =>
    {
        var (coding, instruction) = (pair.Item1.Coding, pair.Item2);
        var frame = RequestCodec.Encode(coding, instruction);

        var decoded = RequestCodec.Decode(coding, [.. frame, 0x60]);

        Assert.Equal((Verdict.Whole, frame.Length), (decoded.Verdict, decoded.Length));
        Assert.Equal(frame, RequestCodec.Encode(coding, decoded.Instruction));
        Assert.Equal(instruction.Data.ToArray(), decoded.Instruction.Data.ToArray());
        Assert.Equal(instruction.Entries.ToArray(), decoded.Instruction.Entries.ToArray());
        for (var length = 0; length < frame.Length; length++)
            Assert.Equal(Verdict.Incomplete, RequestCodec.Decode(coding, frame.AsSpan(0, length)).Verdict);
    });

    [Fact]
    public void AReplyBetweenTwoBuffersIsFoundWhereverTheStreamIsSplit() => Check(Samples, sample =>
    {
        var (dialect, instruction, seed) = sample;
        var (framing, request) = (new MelsecFraming(dialect, Carrier.Tcp, 255), new MelsecRequest(dialect, instruction));
        var reply = ReplyTo(dialect, instruction, new(seed));
        var buffer = RequestCodec.Encode(dialect.Coding, Instruction.Carrying(Commands.FixedBuffer, Rig.Bytes(4)));
        byte[] stream = [.. buffer, .. reply, .. buffer];
        List<(CutKind, int)> cuts = [];

        for (var (start, end) = (0, 1); end <= stream.Length; end++)
        {
            var cut = framing.Examine(stream.AsSpan(start..end), new() { Awaited = request, IsQuiet = true });
            if (cut.Kind != CutKind.Incomplete)
            {
                cuts.Add((cut.Kind, cut.Length));
                start += cut.Length;
            }
        }

        Assert.Equal([(CutKind.Report, buffer.Length), (CutKind.Reply, reply.Length), (CutKind.Report, buffer.Length)], cuts);
        for (var more = 0; more <= buffer.Length; more++)
            Assert.Equal(Cut.Reply(reply.Length), framing.Examine([.. reply, .. buffer[..more]], new() { Awaited = request }));
        Assert.True(request.IsAnsweredBy(reply));
    });

    [Fact]
    public void GarbageIsCutOrExplainedWithinItsBounds() => Check(Gen.Select(Garbage, Instructions, Gen.Bool), sample =>
    {
        var ((dialect, bytes), other, flag) = sample;
        var asked = Commands.WithCode((dialect.FirstByte(bytes) ?? 0) & 0x7F) is { } command
            ? RandomInstruction(new(bytes.Length), command)
            : other;
        var request = new MelsecRequest(dialect, asked);

        var cut = new MelsecFraming(dialect, Carrier.Tcp, 255).Examine(bytes, new() { Awaited = request, IsDatagram = flag });
        var explanation = FrameExplainer.Explain(dialect, bytes, flag, request.Frame.Span);

        Assert.InRange(cut.Length, 0, bytes.Length);
        Assert.All(explanation?.Fields ?? [], field => Assert.InRange(field.Offset + field.Length, 1, bytes.Length));
        if (cut.Kind == CutKind.Reply && request.IsAnsweredBy(bytes.AsSpan(0, cut.Length)))
            Assert.True(Record.Exception(() => request.Accept(bytes.AsMemory(0, cut.Length))) is null or MultidropException);
    });

    [Fact]
    public void TheSimulatorSendsOnlyWellFormedRepliesAndServesTheNextHost()
    {
        var modules =
            Enum.GetValues<Coding>()
                .ToDictionary(coding => coding, coding => Rig.Simulator(TimeProvider.System, $"coding={coding}"));
        Check(Garbage, garbage =>
        {
            var dialect = new Dialect(garbage.Dialect.Coding);
            var (host, next) =
                (new SimulatorBench(modules[dialect.Coding], Carrier.Tcp), new SimulatorBench(modules[dialect.Coding], Carrier.Tcp));
            var check = new MelsecRequest(dialect, new(Commands.ReadCpuType));

            host.Tell(garbage.Bytes);
            next.Tell(check.Frame.Span);

            Assert.All(
                host.TakeFrames(), reply => Assert.True(dialect.FirstByte(reply) >= 0x80 && dialect.ReadHead(reply) is not null));
            Assert.Equal(0x94, check.Accept(Assert.Single(next.TakeFrames())).Span[0]);
            host.Disconnect();
            next.Disconnect();
        });
    }

    [Fact]
    public void AnyTextIsAnAddressWithinItsRegionOrIsRefused()
    {
        string[] pieces = ("D M X W TN T C L ER er2 buffer module : - . 0 1 16 9000 9255 F 0x 16777215 99999999999 " +
            "[ ] [3] [65536] :f32 :u64 :bool :text(9) :abcd é").Split(' ');
        Check(Gen.Select(AnyOf(pieces).Array[0, 6], AnyOf<CpuModel?>([.. CpuModel.All, null])), sample =>
        {
            var (text, map) = (string.Concat(sample.Item1), new AddressMap(sample.Item2));
            Action[] parsers =
            [
                () => map.Find(text).AsWords().Holding(1),
                () => map.SetValue(Target.MainProgram, text),
                () => SetValues.Parse(text),
                () =>
                {
                    var (head, length, _, _) = Variable.Parse(map, text);
                    Assert.InRange(head.After(length).Number - 1, head.Region.First, head.Region.Last);
                    Assert.Equal(head.Place, map.Find(head.ToString()).Place);
                },
            ];
            Assert.All(parsers, parse =>
                Assert.True(Record.Exception(parse) is null or MultidropException { Kind: ErrorKind.Invalid }, text));
        });
    }

    // CsCheck's seed fixes only its first case, so the others are drawn from one generator of our own.
    private static void Check<T>(Gen<T> cases, Action<T> assert)
    {
        var random = PCG.Parse(Seed);
        for (var i = 0; i < PlantTesting.FuzzIterations; i++)
            assert(cases.Generate(random, null, out _));
    }

    private static Gen<T> AnyOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    private static Instruction RandomInstruction(Random random, Command? only = null)
    {
        var command = only ?? Commands.All[random.Next(Commands.All.Count)];
        var count = random.Next(Math.Max(1, random.Next(4) == 0 ? command.Limit(Coding.Ascii) : 4)) + 1;
        Place Any() => new(
            DeviceType.All[random.Next(DeviceType.All.Count)].Code, (uint)random.Next(600) * 16,
            command.Target == Target.Devices ? 0 : random.Next(3));
        var hasEntries = command.Fields.Contains(Field.Entries);
        return new(command)
        {
            Timer = random.Next(0x10000),
            Head = Any(),
            Count = count,
            Entries = Enumerable.Range(0, hasEntries ? count : 0).Select(_ => Any()).ToArray(),
            Data = RandomData(random, command.Unit, command.Verb is Verb.Write or Verb.Scatter or Verb.Echo ? count : 0),
        };
    }

    private static byte[] RandomData(Random random, Unit unit, int count) =>
        [.. Enumerable.Range(0, count * unit.Width()).Select(_ => (byte)random.Next(unit == Unit.Bit ? 2 : 256))];

    private static byte[] ReplyTo(Dialect dialect, Instruction asked, Random random) => random.Next(4) switch
    {
        0 => dialect.Reply(asked.Command.Code, random.Next(2) == 0 ? EndCodes.TimerRanOut : EndCodes.OffTheLink),
        _ when asked.Command.Verb == Verb.Echo => dialect.GoodReply(asked.Command, [(byte)asked.Count, .. asked.Data.Span]),
        _ => dialect.GoodReply(asked.Command, RandomData(random, asked.Command.Unit, asked.ReplyCount)),
    };
}
