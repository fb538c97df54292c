using System.Buffers.Binary;

namespace Multidrop.History.Codec;

/// <summary>Reads what a <see cref="ByteWriter"/> has written.</summary>
internal sealed class ByteReader(byte[] bytes, int length)
{
    private int at;

    public bool HasMore => at < length;

    /// <exception cref="InvalidDataException">The checksum is wrong.</exception>
    public static ByteReader Unseal(byte[] blob)
    {
        var length = blob.Length - Checksum.Size;
        return length >= 0 && BinaryPrimitives.ReadUInt32LittleEndian(blob.AsSpan(length)) == Checksum.Of(blob.AsSpan(0, length))
            ? new(blob, length)
            : throw new InvalidDataException("A block of values has a wrong checksum.");
    }

    public static long Unzigzag(ulong value) => (long)(value >> 1) ^ -(long)(value & 1);

    public byte ReadByte() => at < length ? bytes[at++] : throw EndsEarly();

    public ReadOnlySpan<byte> Read(ulong count)
    {
        if (count > (ulong)(length - at))
            throw EndsEarly();
        at += (int)count;
        return bytes.AsSpan(at - (int)count, (int)count);
    }

    public ulong ReadUnsigned()
    {
        ulong value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = ReadByte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
    }

    public long ReadSigned() => Unzigzag(ReadUnsigned());

    private static InvalidDataException EndsEarly() => new("A block of values ends early.");
}
