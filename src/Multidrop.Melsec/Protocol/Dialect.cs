using System.Buffers;

namespace Multidrop.Melsec;

/// <summary>The beginning of a reply.</summary>
/// <param name="Code">The command that it answers.</param>
/// <param name="Result">One of <see cref="EndCodes"/>.</param>
/// <param name="Length">Its bytes. Only a good reply goes on after them.</param>
internal readonly record struct ReplyHead(int Code, int Result, int Length);

/// <summary>How one module spells its frames, and its replies to bytes and back.</summary>
/// <param name="Coding">As the module's switch is set.</param>
/// <param name="LongBufferReplies">ASCII replies about the random-access buffer have 00 before the end code.</param>
internal sealed record Dialect(Coding Coding, bool LongBufferReplies = false)
{
    /// <summary>The most bytes of a fixed buffer without procedure.</summary>
    public const int MostRawBytes = 2046;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef"u8);

    private int Scale => (int)Coding;

    public int GoodReplyLength(in Instruction instruction) =>
        (HeadBytes(instruction.Command.Code) + instruction.Command.Unit.WireBytes(instruction.ReplyCount)) * Scale;

    public byte[] GoodReply(Command command, ReadOnlySpan<byte> data = default)
    {
        var writer = Begin(command.Code, EndCodes.Done, command.Unit.WireBytes(data.Length / command.Unit.Width()));
        writer.Data(command.Unit, data);
        return writer.Frame;
    }

    /// <summary>A reply that is only an end code, with the abnormal code and a filler if it has one.</summary>
    public byte[] Reply(int code, int result)
    {
        if (result <= byte.MaxValue)
            return Begin(code, result, 0).Frame;
        var writer = Begin(code, result >> 8, 2);
        writer.Data(Unit.Byte, [(byte)result, 0]);
        return writer.Frame;
    }

    /// <summary>Null if the input is too short. It must begin with a byte that has <see cref="Command.ReplyFlag"/>.</summary>
    public ReplyHead? ReadHead(ReadOnlySpan<byte> input)
    {
        var reader = new FieldReader(Coding, input);
        if (!reader.Has(2))
            return null;
        var code = reader.Byte() & ~Command.ReplyFlag;
        if (!reader.Has(HeadBytes(code) - 1))
            return null;
        var result = (byte)reader.Number(HeadBytes(code) - 1);
        if (result != EndCodes.Abnormal)
            return new(code, result, reader.Position);
        return reader.Has(2) ? new(code, (result << 8) | reader.Byte(), reader.Position + Scale) : null;
    }

    /// <summary>A frame's first byte; null while it has not come, and -1 if it is not in this coding.</summary>
    public int? FirstByte(ReadOnlySpan<byte> input)
    {
        var reader = new FieldReader(Coding, input);
        return !reader.Has(1) ? null : reader.Byte() is var first && reader.BadDigits == 0 ? first : -1;
    }

    public bool IsReadable(ReadOnlySpan<byte> frame) => Coding == Coding.Binary || !frame.ContainsAnyExcept(HexDigits);

    private int HeadBytes(int code) =>
        LongBufferReplies && Coding == Coding.Ascii && Commands.WithCode(code)?.Target == Target.RandomAccessBuffer ? 3 : 2;

    private FieldWriter Begin(int code, int endCode, int bodyBytes)
    {
        var writer = new FieldWriter(Coding, HeadBytes(code) + bodyBytes);
        writer.Number((uint)(code | Command.ReplyFlag), 1);
        writer.Number((uint)endCode, HeadBytes(code) - 1);
        return writer;
    }
}
