using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>A read's reply shows only its function and length; a write's repeats the first five bytes of the PDU.</summary>
internal sealed class ModbusRequest(Envelope envelope, byte[] frame, Effect effect) : Request(frame, effect)
{
    public override int ReplyLength => envelope.Overhead + (Function.IsRead() ? 2 + DataBytes : Pdu.ShortLength);

    public override long Shape => ((long)Function << 32) | (Function.IsRead() ? (uint)DataBytes : ((uint)Address << 16) | Count);

    /// <summary>
    /// Reads at the request's own address, since reading elsewhere might clear an alarm. Its twin function comes second: the
    /// device may lack it, but even that refusal cannot be taken for the reply that is owed.
    /// </summary>
    public override IEnumerable<Request> Probes
    {
        get
        {
            var (own, twin) = Function switch
            {
                Function.ReadDiscreteInputs => (Function, Function.ReadCoils),
                Function.ReadInputRegisters => (Function, Function.ReadHoldingRegisters),
                _ when Function.IsAboutBits() => (Function.ReadCoils, Function.ReadDiscreteInputs),
                _ => (Function.ReadHoldingRegisters, Function.ReadInputRegisters),
            };
            var otherCount = own != Function || DataBytes > own.DataBytes(1) ? 1 : own.IsAboutBits() ? 9 : 2;
            var start = Math.Min(Address, Pdu.AddressSpace - otherCount);
            return [Read(envelope, Station, own, start, otherCount), Read(envelope, Station, twin, Address, 1)];
        }
    }

    private ReadOnlySpan<byte> Body => envelope.PduOf(Frame.Span);

    private byte Station => envelope.StationOf(Frame.Span);

    private Function Function => (Function)Body[0];

    private int Address => Pdu.Word(Body, 1);

    private ushort Count => Pdu.Word(Body, 3);

    private int DataBytes => Function.DataBytes(Count);

    public static ModbusRequest Read(Envelope envelope, int station, Function function, int address, int count) =>
        new(envelope, envelope.Wrap(station, Pdu.Short(stackalloc byte[Pdu.ShortLength], function, address, count)), Effect.Read);

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply)
    {
        if (reply.Length < envelope.Overhead + 2 || envelope.StationOf(reply) != Station)
            return false;
        var pdu = envelope.PduOf(reply);
        if (pdu[0] == ((byte)Function | Pdu.ExceptionFlag))
            return pdu.Length == 2;
        return Function.IsRead() ? reply.Length == ReplyLength && BeginsReply(reply) : pdu.SequenceEqual(Body[..Pdu.ShortLength]);
    }

    public override bool ReportsAbsence(ReadOnlySpan<byte> reply) =>
        envelope.PduOf(reply) is [>= Pdu.ExceptionFlag, ExceptionCodes.GatewayTargetSilent];

    /// <summary>Whether these bytes, however few, could grow into the reply.</summary>
    public bool BeginsReply(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> expected = [Station, (byte)Function, Function.IsRead() ? (byte)DataBytes : Body[1]];
        var seen = start[(envelope.Header - 1)..];
        return seen.CommonPrefixLength(expected) >= Math.Min(seen.Length, expected.Length)
            || (seen[0] == Station && seen[1] == ((byte)Function | Pdu.ExceptionFlag));
    }
}
