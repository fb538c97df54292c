using System.Buffers.Binary;

namespace Multidrop.Melsec;

/// <summary>What a command counts. Off the wire, a bit is one byte, 0 or 1, and a word is two with the low one first.</summary>
internal enum Unit
{
    Bit,
    Byte,
    Word,
}

internal static class Units
{
    public const int BitsInWord = 16;

    public static int Width(this Unit unit) => unit == Unit.Word ? 2 : 1;

    /// <summary>The bytes that so many take in binary coding, where a bit is half a byte.</summary>
    public static int WireBytes(this Unit unit, int count) => unit == Unit.Bit ? (count + 1) / 2 : count * unit.Width();

    public static string Plural(this Unit unit) => unit switch { Unit.Bit => "bits", Unit.Byte => "bytes", _ => "words" };

    public static ushort[] ToWords(ReadOnlySpan<byte> data)
    {
        var words = new ushort[data.Length / 2];
        for (var i = 0; i < words.Length; i++)
            words[i] = BinaryPrimitives.ReadUInt16LittleEndian(data[(2 * i)..]);
        return words;
    }

    public static bool[] ToFlags(ReadOnlySpan<byte> data) => Array.ConvertAll(data.ToArray(), bit => bit != 0);

    public static byte[] ToData(IReadOnlyList<bool> flags) => [.. flags.Select(flag => (byte)(flag ? 1 : 0))];

    public static byte[] ToData(IReadOnlyList<ushort> words)
    {
        var data = new byte[2 * words.Count];
        for (var i = 0; i < words.Count; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(data.AsSpan(2 * i), words[i]);
        return data;
    }

    /// <summary>Bits out of words. The device with the lowest number is a word's lowest bit.</summary>
    public static byte[] BitsOf(ReadOnlySpan<byte> words, int first, int count)
    {
        var bits = new byte[count];
        for (var i = 0; i < count; i++)
            bits[i] = (byte)((words[(first + i) / 8] >> ((first + i) % 8)) & 1);
        return bits;
    }

    public static byte[] WordsOf(ReadOnlySpan<byte> bits)
    {
        var words = new byte[bits.Length / 8];
        for (var i = 0; i < bits.Length; i++)
            words[i / 8] |= (byte)(bits[i] << (i % 8));
        return words;
    }
}
