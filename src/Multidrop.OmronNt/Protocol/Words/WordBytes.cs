using System.Globalization;

namespace Multidrop.OmronNt;

/// <summary>A PLC's words as bytes, high byte first, as hex, and as BCD.</summary>
internal static class WordBytes
{
    public static byte[] ToBytes(IEnumerable<ushort> words) =>
        [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];

    /// <summary>An odd last byte is followed by 00.</summary>
    public static ushort[] ToWords(IEnumerable<byte> bytes) =>
        [.. bytes.Chunk(2).Select(pair => (ushort)((pair[0] << 8) | pair.ElementAtOrDefault(1)))];

    public static string ToHex(IEnumerable<ushort> words) => Convert.ToHexString(ToBytes(words));

    public static ushort[]? FromHex(string text) =>
        text.Length % 4 == 0 && text.All(char.IsAsciiHexDigit) ? ToWords(Convert.FromHexString(text)) : null;

    /// <summary>0 to 9999.</summary>
    public static ushort ToBcd(int number) => Convert.ToUInt16(number.ToString(CultureInfo.InvariantCulture), 16);

    /// <summary>Null if a digit is above 9.</summary>
    public static int? FromBcd(int packed) => FromDigits(packed.ToString("X", CultureInfo.InvariantCulture));

    public static int? FromDigits(string text) =>
        text.All(char.IsAsciiDigit) && int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    /// <summary>The first word holds bits 0 to 15.</summary>
    public static long ToBits(IEnumerable<ushort> words) =>
        words.Select((word, i) => (long)word << (16 * i)).Aggregate(0L, (a, b) => a | b);

    public static ushort[] FromBits(long bits) => [.. Enumerable.Range(0, 4).Select(i => (ushort)(bits >> (16 * i)))];
}
