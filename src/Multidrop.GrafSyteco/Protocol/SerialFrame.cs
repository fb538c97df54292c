using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>
/// <c>0B DLN ID D0..Dn CHK</c>. Nothing is escaped and there is no end mark, so frames are found by length and checksum.
/// </summary>
internal static class SerialFrame
{
    public const byte Start = 0x0B;
    public const int Header = 3;
    public const int MaxLength = Header + Telegram.Size + 1;

    /// <summary>The pause after which the rest of a frame is no longer awaited.</summary>
    public static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(100);

    public static byte[] Wrap(Telegram telegram)
    {
        byte[] frame = [Start, (byte)(telegram.Length + 1), 0, .. telegram.ToBytes(), 0];
        frame[^1] = Checksum(frame);
        return frame;
    }

    /// <summary>The telegram of a frame whose length is right.</summary>
    public static Telegram Unwrap(ReadOnlySpan<byte> frame) => Telegram.From(frame[Header..^1]);

    public static byte Checksum(ReadOnlySpan<byte> frame)
    {
        byte sum = 0;
        foreach (var next in frame[1..^1])
            sum ^= next;
        return sum;
    }

    /// <summary>Judges the first bytes. After a false start the search goes on at the very next byte.</summary>
    public static Cut Find(ReadOnlySpan<byte> input)
    {
        if (input[0] != Start || input is [_, < 2 or > Telegram.Size + 1, ..])
            return Cut.Noise(1);
        if (input.Length < 2 || input.Length < input[1] + Header)
            return Cut.Incomplete;
        var frame = input[..(input[1] + Header)];
        return frame[^1] == Checksum(frame) && TelegramLayout.IsWhole(Unwrap(frame)) ? Cut.Report(frame.Length) : Cut.Damaged(1);
    }
}

internal sealed class SerialFraming(TimeSpan characterTime) : Framing
{
    public override string Name => "GRAF-SYTECO telegrams";

    public override int MaxLength => SerialFrame.MaxLength;

    public override TimeSpan QuietTime => SerialFrame.LongestPause + (2 * characterTime);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) =>
        SerialFrame.Find(input) is var cut && cut.Kind == CutKind.Incomplete && reception.IsQuiet ? Cut.Noise(1) : cut;
}
