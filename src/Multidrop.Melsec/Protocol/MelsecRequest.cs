using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>A good reply shows only its command and its length, a refusal only its command, and an echo its data too.</summary>
internal sealed class MelsecRequest(Dialect dialect, Instruction instruction, TimeSpan? timeout = null)
    : Request(RequestCodec.Encode(dialect.Coding, instruction), instruction.Command.Effect)
{
    private const int ProbeKinds = 4;

    public Command Command => instruction.Command;

    public int GoodLength { get; } = dialect.GoodReplyLength(instruction);

    public override int ReplyLength => Math.Max(GoodLength, 4 * (int)dialect.Coding);

    public override long Shape => ((long)Command.Code << 32) | (Command.Verb == Verb.Echo ? Digest() : (uint)GoodLength);

    public override TimeSpan? Timeout => timeout;

    /// <summary>The module itself answers a loopback, so this proof works while the CPU or the station does not.</summary>
    public override IEnumerable<Request> Probes => Enumerable.Range(0, ProbeKinds).Select(kind =>
        new MelsecRequest(
            dialect, Instruction.Carrying(Commands.Loopback, new[] { (byte)kind }) with { Timer = instruction.Timer }));

    /// <summary>Whether it can stand for that instruction. One with data never does: its buffer may have changed since.</summary>
    public bool Asks(Instruction other, TimeSpan? otherTimeout) =>
        other is { Data.IsEmpty: true, Entries.IsEmpty: true } && (other, otherTimeout) == (instruction, timeout);

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply)
    {
        if (dialect.FirstByte(reply) != (Command.Code | Command.ReplyFlag) || dialect.ReadHead(reply) is not { } head)
            return false;
        return head.Result == EndCodes.Done
            ? reply.Length == GoodLength && (Command.Verb != Verb.Echo || IsEchoed(reply[head.Length..]))
            : reply.Length == head.Length;
    }

    public override bool ReportsAbsence(ReadOnlySpan<byte> reply) => EndCodes.MeansAbsence(dialect.ReadHead(reply)?.Result);

    /// <summary>The data of a reply that answers this request, or the failure that it stands for.</summary>
    public ReadOnlyMemory<byte> Accept(ReadOnlyMemory<byte> reply)
    {
        var head = dialect.ReadHead(reply.Span) ?? throw new MultidropException(ErrorKind.BadFrame, "The reply has no end code.");
        if (head.Result != EndCodes.Done)
            throw EndCodes.Failure(Command, head.Result);
        if (dialect.Coding == Coding.Binary && Command.Unit != Unit.Bit)
            return reply[head.Length..];
        var data = new FieldReader(dialect.Coding, reply.Span[head.Length..]).Data(Command.Unit, instruction.ReplyCount);
        return Command.Unit == Unit.Bit && data.AsSpan().ContainsAnyExcept<byte>(0, 1)
            ? throw new MultidropException(
                ErrorKind.BadFrame, "The reply holds a bit that is neither 0 nor 1. Check the setting coding.")
            : data;
    }

    private bool IsEchoed(ReadOnlySpan<byte> body)
    {
        var reader = new FieldReader(dialect.Coding, body);
        return reader.Byte() == (byte)instruction.Count
            && instruction.Data.Span.SequenceEqual(reader.Data(Unit.Byte, instruction.Count));
    }

    private uint Digest()
    {
        var digest = (uint)instruction.Count;
        foreach (var value in instruction.Data.Span)
            digest = (digest * 257) + value;
        return digest;
    }
}
