using System.Text;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Text;

internal enum Checksum
{
    None,
    Sum,
    Xor,
    Lrc,
    Nmea,
    Modbus,
    Xmodem,
}

/// <summary>What follows a line's text on the wire: perhaps a checksum in hexadecimal digits, and then the terminator.</summary>
internal sealed class LineFormat(byte[] terminator, Checksum checksum)
{
    public const int LongestLine = 1024;

    private readonly int checksumLength = ChecksumOf([], checksum).Length;

    public int Overhead => checksumLength + terminator.Length;

    public static byte[] ParseTerminator(string text) => text.ToUpperInvariant().Replace(" ", "", StringComparison.Ordinal) switch
    {
        "CR" => [.. "\r"u8],
        "LF" => [.. "\n"u8],
        "CRLF" => [.. "\r\n"u8],
        { Length: 2 or 4 or 6 or 8 } digits when digits.All(char.IsAsciiHexDigit) => Convert.FromHexString(digits),
        _ => throw MultidropException.Invalid(
            $"'{text}' is not a terminator. Give cr, lf, crlf, or up to four bytes in hexadecimal, as in \"03\"."),
    };

    /// <summary>The length of the first frame with its terminator; null if that has not come yet.</summary>
    public int? FrameLength(ReadOnlySpan<byte> input) =>
        input.IndexOf(terminator) is var at and >= 0 ? at + terminator.Length : null;

    public byte[] Wrap(string line)
    {
        var text = Encoding.Latin1.GetBytes(line);
        byte[] frame = [.. text, .. Encoding.ASCII.GetBytes(ChecksumOf(text, checksum)), .. terminator];

        // The whole frame is searched, since a value and its neighbour can make a terminator between them.
        if (FrameLength(frame) != frame.Length)
            throw MultidropException.Invalid("The line would hold its own terminator, and the device would take it for two.");
        return line.Length <= LongestLine
            ? frame
            : throw MultidropException.Invalid(Invariant($"The line is longer than {LongestLine} characters."));
    }

    /// <summary>The text of one whole frame; null if it is none, or its checksum is wrong.</summary>
    public string? Unwrap(ReadOnlySpan<byte> frame)
    {
        if (frame.Length < Overhead || frame.Length > LongestLine + Overhead || FrameLength(frame) != frame.Length)
            return null;
        var text = frame[..^Overhead];
        return Ascii.EqualsIgnoreCase(frame.Slice(text.Length, checksumLength), ChecksumOf(text, checksum))
            ? Encoding.Latin1.GetString(text)
            : null;
    }

    public override string ToString() =>
        $"text ending in {Values.Hex(terminator)}" +
        (checksum == Checksum.None ? "" : $" with checksum {Values.Format(checksum)}");

    private static string ChecksumOf(ReadOnlySpan<byte> text, Checksum kind) => kind switch
    {
        Checksum.Sum => Invariant($"{Fold(text, 0, (sum, next) => sum + next) & 0xFF:X2}"),
        Checksum.Lrc => Invariant($"{Fold(text, 0, (sum, next) => sum - next) & 0xFF:X2}"),
        Checksum.Xor => Invariant($"{Fold(text, 0, (bits, next) => bits ^ next):X2}"),
        Checksum.Nmea => "*" + ChecksumOf(text.IsEmpty ? text : text[1..], Checksum.Xor),
        Checksum.Modbus => Invariant($"{Fold(text, 0xFFFF, ModbusStep):X4}"),
        Checksum.Xmodem => Invariant($"{Fold(text, 0, XmodemStep):X4}"),
        _ => "",
    };

    private static int Fold(ReadOnlySpan<byte> text, int state, Func<int, byte, int> step)
    {
        foreach (var next in text)
            state = step(state, next);
        return state;
    }

    private static int ModbusStep(int crc, byte next)
    {
        crc ^= next;
        for (var bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ ((crc & 1) == 0 ? 0 : 0xA001);
        return crc;
    }

    private static int XmodemStep(int crc, byte next)
    {
        crc ^= next << 8;
        for (var bit = 0; bit < 8; bit++)
            crc = ((crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x1021)) & 0xFFFF;
        return crc;
    }
}
