using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using static Multidrop.Cli.Inspect.Pcapng;
using Shown = (string Dissector, byte[] Bytes, string? Comment);

namespace Multidrop.Cli.Inspect;

/// <summary>Encodes one pcapng file: an interface for each link, and packets that name their dissector.</summary>
internal sealed class PcapngWriter
{
    private const int ModbusPort = 502;
    private const int FirstClientPort = 49152;
    private const int Tcp = 2;

    private readonly Dictionary<CapturedLink, int> interfaces = new(ReferenceEqualityComparer.Instance);
    private readonly ArrayBufferWriter<byte> blocks = new();

    public static byte[] Header()
    {
        var writer = new PcapngWriter();
        const int Version = 1;
        writer.Block(
            SectionBlock, [.. U32(ByteOrderMark), .. U32(Version), .. U64(-1), .. Option(Application, "multidrop"), .. U32(0)]);
        return writer.blocks.WrittenSpan.ToArray();
    }

    /// <summary>The packet's block, behind its link's if that is new. The bytes are valid until the next call.</summary>
    public ReadOnlySpan<byte> Encode(Packet packet)
    {
        blocks.ResetWrittenCount();
        var (number, isOutbound) = (InterfaceOf(packet.Link), packet.Kind == PacketKind.FromHost);
        var (dissector, shown, comment) = Present(packet);
        var client = FirstClientPort + (number % 16384);
        byte[] ports = dissector == "data" ? [] :
        [
            .. Tag(PortTypeTag, Tcp),
            .. Tag(SourcePortTag, isOutbound ? client : ModbusPort),
            .. Tag(DestinationPortTag, isOutbound ? ModbusPort : client),
        ];
        byte[] data =
        [
            .. Tag(DissectorTag, Encoding.ASCII.GetBytes(dissector)), .. ports, .. Tag(DirectionTag, isOutbound ? 0 : 1),
            .. U32(0), .. shown,
        ];
        var microseconds = (packet.Time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
        Block(PacketBlock,
        [
            .. U32(number), .. U32(microseconds >> 32), .. U32(microseconds), .. U32(data.Length), .. U32(data.Length),
            .. Pad(data),
            .. Option(PacketFlags, U32(isOutbound ? Outbound : Inbound)),
            .. comment is null ? [] : Option(Comment, comment),
            .. packet.Dropped == 0 ? [] : Option(DropCount, U64(packet.Dropped)),
            .. U32(0),
        ]);
        return blocks.WrittenSpan;
    }

    /// <summary>
    /// Wireshark tells a Modbus TCP request from a reply by port 502, but an RTU one only by its length. That fails for single
    /// writes, unusual functions, and bits at 0x0300 to 0x03FF. Those frames get a TCP header in place of their CRC.
    /// </summary>
    private static Shown Present(Packet packet) => (packet.Link.Protocol, packet.Bytes) switch
    {
        _ when packet.Kind == PacketKind.Noise => ("data", packet.Bytes, NoiseComment),
        ("Modbus TCP", var frame) => ("mbtcp", frame, null),
        ("Modbus RTU", [_, 3 or 4 or 15 or 16 or >= 0x80, ..] frame) => ("mbrtu", frame, null),
        ("Modbus RTU", [_, 1 or 2, var third, ..] frame) when third != 3 || packet.Kind == PacketKind.FromDevice =>
            ("mbrtu", frame, null),
        ("Modbus RTU", { Length: >= 4 and <= 256 } frame) =>
            ("mbtcp", [0, 0, 0, 0, 0, (byte)(frame.Length - 2), .. frame[..^2]], WireComment + Words.Hex(frame)),
        _ => ("data", packet.Bytes, null),
    };

    private static byte[] U32(long value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, (uint)value);
        return bytes;
    }

    private static byte[] U64(long value) => [.. U32(value), .. U32(value >> 32)];

    private static byte[] Pad(byte[] bytes) => [.. bytes, .. new byte[Padded(bytes.Length) - bytes.Length]];

    private static byte[] Option(ushort code, string text) => Option(code, Encoding.UTF8.GetBytes(text));

    private static byte[] Option(ushort code, byte[] value) =>
        value.Length > ushort.MaxValue ? [] : [.. U32(code | ((long)value.Length << 16)), .. Pad(value)];

    // Unlike the file around them, the tags are big-endian, and their length counts the padding.
    private static byte[] Tag(ushort tag, byte[] value) => [0, (byte)tag, 0, (byte)Padded(value.Length), .. Pad(value)];

    private static byte[] Tag(ushort tag, int value) => Tag(tag, U32(BinaryPrimitives.ReverseEndianness(value)));

    private int InterfaceOf(CapturedLink link)
    {
        if (interfaces.TryGetValue(link, out var number))
            return number;
        const int NoSnapLength = 0;
        Block(InterfaceBlock,
        [
            .. U32(ExportedPdu), .. U32(NoSnapLength), .. Option(InterfaceName, link.Name),
            .. Option(InterfaceDescription, $"{link.Protocol} on {link.Endpoint}"), .. Option(Comment, link.ToJson()), .. U32(0),
        ]);
        return interfaces[link] = interfaces.Count;
    }

    private void Block(uint type, byte[] body)
    {
        var length = U32(body.Length + 12);
        blocks.Write(U32(type));
        blocks.Write(length);
        blocks.Write(body);
        blocks.Write(length);
    }
}
