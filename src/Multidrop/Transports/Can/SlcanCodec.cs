using System.Buffers;
using System.Globalization;
using System.Text;
using Multidrop.Drivers;

namespace Multidrop.Transports;

internal enum SlcanKind
{
    Frame,

    /// <summary>The adapter has taken a command (CR) or a frame (<c>z</c> or <c>Z</c>, then CR).</summary>
    Accepted,

    /// <summary>BEL.</summary>
    Refused,

    /// <summary>Any other line: a command, when the host sent it, or else garbage.</summary>
    Text,
}

internal readonly record struct SlcanMessage(SlcanKind Kind, CanFrame Frame = default, string Text = "");

/// <summary>
/// The Lawicel ASCII protocol of serial CAN adapters. Frames look the same both ways, so it serves either side.
/// </summary>
internal sealed class SlcanCodec
{
    public const byte EndOfLine = (byte)'\r';
    public const byte Bell = 7;

    /// <summary>In the order of their codes, <c>S0</c> to <c>S8</c>.</summary>
    public static readonly IReadOnlyList<int> Bitrates =
        [10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 800_000, 1_000_000];

    private const int TimeStampDigits = 4;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef");

    // Longer than any frame, so that a line which was cut to fit is never taken for one.
    private readonly char[] line = new char[32];
    private int length;

    public static ReadOnlySpan<byte> Open => "O\r"u8;

    public static ReadOnlySpan<byte> Close => "C\r"u8;

    public static byte[] SetBitrate(int bitrate) => Bitrates.ToList().IndexOf(bitrate) is var code and >= 0
        ? [(byte)'S', (byte)('0' + code), EndOfLine]
        : throw new ArgumentOutOfRangeException(nameof(bitrate), bitrate, "SLCAN has no code for this bit rate.");

    public static byte[] Encode(CanFrame frame)
    {
        var letter = frame.IsRemote ? 'r' : 't';
        var data = frame.IsRemote ? "" : Convert.ToHexString(frame.Data.Span);
        return Encoding.ASCII.GetBytes(frame.IsExtended
            ? FormattableString.Invariant($"{char.ToUpperInvariant(letter)}{frame.Identifier:X8}{frame.Data.Length}{data}\r")
            : FormattableString.Invariant($"{letter}{frame.Identifier:X3}{frame.Data.Length}{data}\r"));
    }

    /// <summary>Takes the next byte of the stream, and returns the message that it completes.</summary>
    public SlcanMessage? Push(byte next)
    {
        switch (next)
        {
            case EndOfLine or Bell:
                var text = line.AsSpan(0, length);
                length = 0;
                return next == Bell ? new(SlcanKind.Refused) : Decode(text);
            case (byte)'\n':
                return null;

            // These never occur within a frame, so whatever came before them was garbage.
            case (byte)'t' or (byte)'T' or (byte)'r' or (byte)'R':
                length = 0;
                break;
        }

        if (length < line.Length)
            line[length++] = (char)next;
        return null;
    }

    private static SlcanMessage Decode(ReadOnlySpan<char> text) => text switch
    {
        [] or ['z' or 'Z'] => new(SlcanKind.Accepted),
        ['t' or 'T' or 'r' or 'R', ..] when DecodeFrame(text[0], text[1..]) is { } frame => new(SlcanKind.Frame, frame),
        _ => new(SlcanKind.Text, Text: text.ToString()),
    };

    private static CanFrame? DecodeFrame(char letter, ReadOnlySpan<char> digits)
    {
        var (isExtended, isRemote) = (letter is 'T' or 'R', letter is 'r' or 'R');
        var identifierDigits = isExtended ? 8 : 3;
        if (digits.Length <= identifierDigits || digits.ContainsAnyExcept(HexDigits))
            return null;
        var count = digits[identifierDigits] - '0';
        var rest = digits[(identifierDigits + 1)..];
        var dataDigits = isRemote ? 0 : 2 * count;
        if (rest.Length - dataDigits is not (0 or TimeStampDigits))
            return null;
        var identifier = int.Parse(digits[..identifierDigits], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
        var frame = new CanFrame(identifier, isRemote ? new byte[count] : Convert.FromHexString(rest[..dataDigits]))
        {
            IsExtended = isExtended,
            IsRemote = isRemote,
        };
        return CanBus.IsValid(frame) ? frame : null;
    }
}
