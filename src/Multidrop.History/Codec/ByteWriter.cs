using System.Buffers.Binary;

namespace Multidrop.History.Codec;

/// <summary>Builds a blob. Numbers take seven bits a byte, the lowest first.</summary>
internal sealed class ByteWriter
{
    private const int LongestNumber = 10;

    private byte[] buffer = new byte[32];

    public int Length { get; private set; }

    public void Write(byte value) => Room(1)[Length++] = value;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Room(bytes.Length).AsSpan(Length));
        Length += bytes.Length;
    }

    public void WriteUnsigned(ulong value)
    {
        var (room, at) = (Room(LongestNumber), Length);
        for (; value >= 0x80; value >>= 7)
            room[at++] = (byte)(value | 0x80);
        room[at] = (byte)value;
        Length = at + 1;
    }

    public void WriteSigned(long value) => WriteUnsigned(Zigzag(value));

    /// <summary>Makes numbers near zero small, whatever their sign.</summary>
    public static ulong Zigzag(long value) => (ulong)((value << 1) ^ (value >> 63));

    public byte[] ToArray() => buffer[..Length];

    /// <summary>The bytes with their checksum. SQLite has none, and a flipped bit must not pass for a value.</summary>
    public byte[] Seal()
    {
        var blob = new byte[Length + Checksum.Size];
        buffer.AsSpan(0, Length).CopyTo(blob);
        BinaryPrimitives.WriteUInt32LittleEndian(blob.AsSpan(Length), Checksum.Of(blob.AsSpan(0, Length)));
        return blob;
    }

    public void Clear() => Length = 0;

    private byte[] Room(int more)
    {
        if (Length + more > buffer.Length)
            Array.Resize(ref buffer, Math.Max(2 * buffer.Length, Length + more));
        return buffer;
    }
}
