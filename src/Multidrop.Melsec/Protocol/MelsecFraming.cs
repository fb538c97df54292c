using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>
/// Frames have no delimiter, length or checksum: on TCP a reply ends where its request says. So whatever does not fit is never
/// skipped, since nothing would show where the next frame begins.
/// </summary>
/// <param name="dialect">How the module spells its frames.</param>
/// <param name="carrier">TCP or UDP.</param>
/// <param name="bufferStation">The device that is told of fixed buffers.</param>
internal sealed class MelsecFraming(Dialect dialect, Carrier carrier, int bufferStation) : Framing
{
    public override string Name => dialect.Coding == Coding.Binary ? "MELSEC in binary coding"
        : dialect.LongBufferReplies ? "MELSEC in ASCII coding with long buffer replies"
        : "MELSEC in ASCII coding";

    public override int MaxLength => 2048;

    public override ReplyMatching Matching => MatchingOn(carrier);

    private ReadOnlySpan<byte> BufferMark => dialect.Coding == Coding.Binary ? [0x60, 0x00] : "6000"u8;

    public static ReplyMatching MatchingOn(Carrier carrier) =>
        carrier == Carrier.Tcp ? ReplyMatching.InOrderByConnection : ReplyMatching.InOrderByLink;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (MayBeginBuffer(input))
            return CutBuffer(input, reception.IsDatagram);
        return dialect.FirstByte(input) switch
        {
            null => Cut.Incomplete,
            >= Command.ReplyFlag when reception.IsDatagram && dialect.IsReadable(input) => Cut.Reply(input.Length),
            var first when reception is { IsDatagram: false, Awaited: MelsecRequest request }
                && first == (request.Command.Code | Command.ReplyFlag) => CutReply(input, request),
            _ => Cut.OutOfStep,
        };
    }

    private bool MayBeginBuffer(ReadOnlySpan<byte> input) =>
        input.CommonPrefixLength(BufferMark) == Math.Min(input.Length, BufferMark.Length);

    private Cut CutBuffer(ReadOnlySpan<byte> input, bool isDatagram)
    {
        var reader = new FieldReader(dialect.Coding, input);
        if (!reader.Has(4))
            return Cut.Incomplete;
        reader.Number(2);
        var words = (int)reader.Number(2);
        var length = RequestCodec.BinaryLength(Commands.FixedBuffer, words) * (int)dialect.Coding;
        if (reader.BadDigits > 0 || words > Commands.FixedBuffer.Limit(dialect.Coding) || (isDatagram && input.Length > length))
            return Cut.OutOfStep;
        return input.Length < length ? Cut.Incomplete : Cut.Report(length, bufferStation);
    }

    private Cut CutReply(ReadOnlySpan<byte> input, MelsecRequest request)
    {
        if (dialect.ReadHead(input) is not { } head)
            return Cut.Incomplete;
        var isGood = head.Result == EndCodes.Done;
        var length = isGood ? request.GoodLength : head.Length;
        if (input.Length < length)
            return Cut.Incomplete;

        // Only a fixed buffer can follow. Anything else shows that the reply is longer than we think, and so means something else.
        return dialect.IsReadable(input[..length]) && (!isGood || MayBeginBuffer(input[length..]))
            ? Cut.Reply(length)
            : Cut.OutOfStep;
    }
}
