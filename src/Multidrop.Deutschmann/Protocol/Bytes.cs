using System.Text;

namespace Multidrop.Deutschmann;

/// <summary>The profile's numbers, bit fields and texts.</summary>
internal static class Bytes
{
    /// <summary>A number with its most significant byte first.</summary>
    public static byte[] Of(long value, int length) =>
        [.. Enumerable.Range(1, length).Select(i => (byte)(value >> (8 * (length - i))))];

    public static byte[] Word(long value) => Of(value, 2);

    /// <summary>Bits 23 to 16, which most multi-turn commands send apart from the rest; nothing on a single-turn unit.</summary>
    public static byte[] Top(int value, bool isMultiTurn) => isMultiTurn ? [(byte)(value >> 16)] : [];

    public static uint Number(ReadOnlySpan<byte> bytes)
    {
        var value = 0u;
        foreach (var next in bytes)
            value = (value << 8) | next;
        return value;
    }

    public static int WordAt(ReadOnlySpan<byte> bytes, int at) => (bytes[at] << 8) | bytes[at + 1];

    /// <summary>A word and, on a multi-turn unit, its bits 23 to 16 from elsewhere.</summary>
    public static int SplitAt(ReadOnlySpan<byte> bytes, int at, int topAt, bool isMultiTurn) =>
        WordAt(bytes, at) | (isMultiTurn ? bytes[topAt] << 16 : 0);

    /// <summary>The first signal is bit 0 of the first byte.</summary>
    public static bool[] Bits(ReadOnlySpan<byte> bytes)
    {
        var bits = new bool[8 * bytes.Length];
        for (var i = 0; i < bits.Length; i++)
            bits[i] = (bytes[i / 8] & (1 << (i % 8))) != 0;
        return bits;
    }

    public static byte[] Pack(IEnumerable<bool> bits) =>
        [.. bits.Chunk(8).Select(eight => (byte)eight.Select((bit, i) => bit ? 1 << i : 0).Sum())];

    /// <summary>Padded with zeros, or cut.</summary>
    public static byte[] Fit(ReadOnlySpan<byte> bytes, int length)
    {
        var fitted = new byte[length];
        bytes[..Math.Min(length, bytes.Length)].CopyTo(fitted);
        return fitted;
    }

    /// <summary>Text up to a NUL or to erased memory, without its padding.</summary>
    public static string Text(ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.Latin1.GetString(bytes.IndexOfAny<byte>(0, 0xFF) is var end and >= 0 ? bytes[..end] : bytes);
        return string.Concat(text.Select(letter => IsPrintable(letter) ? letter : '?')).TrimEnd(' ');
    }

    public static byte[] Padded(string text, int length) => Encoding.Latin1.GetBytes(text.PadRight(length));

    public static void RequireText(string what, string text, int longest)
    {
        if (text.Length > longest)
            throw MultidropException.Invalid($"{what} has {text.Length} characters, but only {longest} fit.");
        if (!text.All(IsPrintable))
            throw MultidropException.Invalid($"{what} holds a character that the controller cannot store. Use Latin-1 letters.");
    }

    private static bool IsPrintable(char letter) => letter is (>= ' ' and <= '~') or (> '\u00A0' and < '\u00FF' and not '\u00AD');
}
