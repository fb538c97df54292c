using System.Text;
using static System.FormattableString;

namespace Multidrop.OmronNt;

/// <summary>The terminal's language switch, which decides what the codes from 80 up show.</summary>
internal enum CharacterSet
{
    English,
    Japanese,
}

/// <summary>Text in the terminal's character set. What the terminal would drop without a word is refused here.</summary>
internal sealed class TerminalText(CharacterSet set, bool hasEightBits)
{
    public const byte Space = 0x20;

    private readonly Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(
        set == CharacterSet.English ? 437 : 932, EncoderFallback.ExceptionFallback, DecoderFallback.ReplacementFallback)
        ?? throw new InvalidOperationException("The runtime lacks its code pages.");

    public static bool IsControl(byte code) => code is < Space or 0x7F;

    public static byte[] Pad(byte[] text, int length) => [.. text, .. Enumerable.Repeat(Space, length - text.Length)];

    public byte[] Encode(string text, int most)
    {
        try
        {
            // Code page 437 has the no-break space at FF, where the terminal has no character.
            return Check(encoding.GetBytes(text.Replace('\u00A0', ' ')), most);
        }
        catch (EncoderFallbackException unknown)
        {
            var code = unknown.IsUnknownSurrogate()
                ? char.ConvertToUtf32(unknown.CharUnknownHigh, unknown.CharUnknownLow)
                : unknown.CharUnknown;
            var name = set == CharacterSet.English ? "code page 437" : "Shift-JIS";
            throw MultidropException.Invalid(Invariant($"The terminal's character set, {name}, lacks U+{code:X4}. ") +
                "Replace that character, or check the setting character-set.");
        }
    }

    public byte[] Check(byte[] text, int most)
    {
        if (Array.FindIndex(text, IsControl) is var at and >= 0)
        {
            throw MultidropException.Invalid(
                Invariant($"Byte {at + 1} of the text is the control character {text[at]:X2}. Take it out."));
        }

        if (!hasEightBits && text.Any(code => code > 0x7F))
        {
            throw MultidropException.Invalid(
                "A line with 7 data bits carries only ASCII. Change the text, or set both ends to 8 data bits.");
        }

        return text.Length <= most
            ? text
            : throw MultidropException.Invalid(Invariant($"The text has {text.Length} bytes, but only {most} fit."));
    }

    /// <summary>The text as it shows: control codes are spaces, and trailing spaces are left off.</summary>
    public string Decode(IEnumerable<byte> text) =>
        encoding.GetString([.. text.Select(code => code < Space ? Space : code)]).TrimEnd(' ');
}
