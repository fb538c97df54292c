using System.Buffers.Binary;

namespace Multidrop.Modbus;

/// <summary>What surrounds a PDU on the wire. In both kinds the byte before the PDU is the station.</summary>
internal sealed class Envelope
{
    /// <summary>The station before, and a CRC behind.</summary>
    public static readonly Envelope Rtu = new(header: 1, trailer: 2);

    /// <summary>A transaction number, a protocol number of 0, a length and the station before; nothing behind.</summary>
    public static readonly Envelope Tcp = new(header: 7, trailer: 0);

    private static readonly ushort[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    private Envelope(int header, int trailer) => (Header, Trailer) = (header, trailer);

    public int Header { get; }

    public int Trailer { get; }

    public int Overhead => Header + Trailer;

    /// <summary>CRC-16 with the reflected polynomial A001, starting at FFFF.</summary>
    public static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        var crc = ushort.MaxValue;
        foreach (var next in bytes)
            crc = (ushort)((crc >> 8) ^ CrcTable[(crc ^ next) & 0xFF]);
        return crc;
    }

    /// <summary>The CRC travels low byte first, which makes that of a whole frame zero.</summary>
    public static bool HasGoodCrc(ReadOnlySpan<byte> frame) => frame.Length >= 4 && Crc(frame) == 0;

    public byte[] Wrap(int station, ReadOnlySpan<byte> pdu)
    {
        var frame = new byte[Overhead + pdu.Length];
        frame[Header - 1] = (byte)station;
        pdu.CopyTo(frame.AsSpan(Header));
        if (this == Tcp)
            Pdu.SetWord(frame, 4, 1 + pdu.Length);
        else
            BinaryPrimitives.WriteUInt16LittleEndian(frame.AsSpan(^2), Crc(frame.AsSpan(..^2)));
        return frame;
    }

    public byte StationOf(ReadOnlySpan<byte> frame) => frame[Header - 1];

    public ReadOnlySpan<byte> PduOf(ReadOnlySpan<byte> frame) => frame[Header..^Trailer];

    private static ushort CrcOfByte(int value)
    {
        for (var bit = 0; bit < 8; bit++)
            value = (value >> 1) ^ ((value & 1) == 0 ? 0 : 0xA001);
        return (ushort)value;
    }
}
