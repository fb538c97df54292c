using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>Finds serial frames by start byte, length and checksum. Nothing is escaped, so a start byte may be data.</summary>
internal sealed class SerialFraming : Framing
{
    public override string Name => "the Deutschmann RS-232 frame";

    public override int MaxLength => SerialRecord.FrameLength(byte.MaxValue);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (input[0] != RecordFormat.Start)
            return Cut.Noise(1);
        var isExpected = IsExpected(input, reception);
        if (input.Length < 2 || input.Length < SerialRecord.FrameLength(input[1]))
        {
            // A reply that is expected may pause for long, and its data must not be searched for frames meanwhile.
            return isExpected || !reception.IsQuiet ? Cut.Incomplete : Cut.Noise(1);
        }

        var length = SerialRecord.FrameLength(input[1]);
        if (!SerialRecord.IsWhole(input[..length]))
            return isExpected ? Cut.Damaged(1) : Cut.Noise(1);
        return reception.Owed.Count == 0 ? Cut.Reply(length) : UnlessSpliced(input, length, reception);
    }

    private static bool IsExpected(ReadOnlySpan<byte> start, Reception reception)
    {
        foreach (var request in reception.Owed.Append(reception.Awaited))
        {
            if (request is CommandRequest asked && asked.BeginsReply(start))
                return true;
        }

        return false;
    }

    /// <summary>
    /// A late reply that was cut short, filled up by the start of the next one, has a right checksum once in 256 times. It
    /// gives itself away by a whole frame that begins inside it and ends behind it.
    /// </summary>
    private static Cut UnlessSpliced(ReadOnlySpan<byte> input, int length, Reception reception)
    {
        for (var at = 2; at < length; at++)
        {
            var inner = input[at..];
            if (!IsExpected(inner, reception))
                continue;
            var innerLength = inner.Length < 2 ? int.MaxValue : SerialRecord.FrameLength(inner[1]);
            if (inner.Length < innerLength && !reception.IsQuiet)
                return Cut.Incomplete;
            if (inner.Length >= innerLength && at + innerLength > length && SerialRecord.IsWhole(inner[..innerLength]))
                return Cut.Damaged(at);
        }

        return Cut.Reply(length);
    }
}
