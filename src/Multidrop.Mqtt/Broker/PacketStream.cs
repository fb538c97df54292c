using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Multidrop.Mqtt;

/// <summary>
/// MQTTnet's codec on a stream. Its client is not used, because that makes a system call for each packet, and reads a payload of
/// any size into memory.
/// </summary>
internal sealed class PacketStream(Stream stream, MqttProtocolVersion version) : IDisposable
{
    /// <summary>Room for the longest topic beside the longest payload.</summary>
    private const int LongestPacket = 3 * Delivery.LongestPayload;

    private readonly MqttPacketFormatterAdapter codec = new(version, new(4096, 65535));
    private readonly byte[] input = new byte[LongestPacket + 5];
    private ArrayBufferWriter<byte> output = new();
    private ArrayBufferWriter<byte> leaving = new();
    private int start;
    private int end;
    private int toSkip;

    /// <summary>The bytes that wait for <see cref="FlushAsync"/>.</summary>
    public int Buffered => output.WrittenCount;

    /// <summary>Returns its length.</summary>
    public int Write(MqttPacket packet)
    {
        var encoded = codec.Encode(packet);
        output.Write(encoded.Packet.AsSpan());
        foreach (var part in encoded.Payload)
            output.Write(part.Span);
        return encoded.Length;
    }

    /// <summary>One at a time. Packets may be written meanwhile.</summary>
    public async Task FlushAsync(CancellationToken cancellation)
    {
        (leaving, output) = (output, leaving);
        await stream.WriteAsync(leaving.WrittenMemory, cancellation);
        leaving.ResetWrittenCount();
    }

    /// <summary>Waits for more bytes.</summary>
    public async ValueTask FillAsync(CancellationToken cancellation)
    {
        input.AsSpan(start..end).CopyTo(input);
        end -= start;
        start = 0;
        var count = await stream.ReadAsync(input.AsMemory(end), cancellation);
        end += count > 0 ? count : throw new EndOfStreamException("The broker has closed it.");
    }

    /// <summary>
    /// The next packet; null if it takes more bytes. Of a publication that is too long, the payload is left out.
    /// </summary>
    public MqttPacket? Read(out bool isTooLong)
    {
        var skipped = Math.Min(toSkip, end - start);
        start += skipped;
        toSkip -= skipped;
        isTooLong = false;
        var bytes = input.AsSpan(start..end);
        if (ReadLengths(bytes) is not var (header, body) || bytes.Length < header + Math.Min(body, LongestPacket))
            return null;
        toSkip = header + body;
        if (body > LongestPacket)
        {
            isTooLong = true;
            return ReadStartOfPublication(bytes[0], bytes[header..]);
        }

        var packet = codec.Decode(new(bytes[0], bytes.Slice(header, body).ToArray(), header + body));
        isTooLong = packet is MqttPublishPacket { Payload.Length: > Delivery.LongestPayload };
        return packet;
    }

    public void Dispose() => stream.Dispose();

    private static (int Header, int Body)? ReadLengths(ReadOnlySpan<byte> bytes)
    {
        var body = 0;
        for (var at = 1; at < bytes.Length; at++)
        {
            body |= (bytes[at] & 0x7F) << (7 * (at - 1));
            if (bytes[at] < 0x80)
                return (at + 1, body);
            if (at == 4)
                throw NoMqtt();
        }

        return null;
    }

    private static MqttPublishPacket ReadStartOfPublication(byte first, ReadOnlySpan<byte> body)
    {
        if (first >> 4 != (int)MqttControlPacketType.Publish)
            throw NoMqtt();
        var topic = body.Slice(2, BinaryPrimitives.ReadUInt16BigEndian(body));
        return new()
        {
            Topic = Encoding.UTF8.GetString(topic),
            Retain = (first & 1) != 0,
            QualityOfServiceLevel = (MqttQualityOfServiceLevel)((first >> 1) & 3),
            PacketIdentifier = BinaryPrimitives.ReadUInt16BigEndian(body[(2 + topic.Length)..]),
        };
    }

    private static InvalidDataException NoMqtt() => new("What it sends is not MQTT.");
}
