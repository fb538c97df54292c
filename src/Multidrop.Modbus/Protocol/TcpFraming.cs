using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>
/// Cuts Modbus TCP by the length in its header or, where that cannot be trusted, by what each function implies.
/// </summary>
internal sealed class TcpFraming(bool hasNumbers, bool ignoresLength) : Framing
{
    public const int Port = 502;

    public override string Name => hasNumbers ? "Modbus TCP" : "Modbus TCP without transaction numbers";

    public override int MaxLength => Envelope.Tcp.LengthOf(Pdu.MaxLength);

    public override ReplyMatching Matching => hasNumbers ? ReplyMatching.Numbered : ReplyMatching.InOrderByStation;

    public override Dissection Dissect(ReadOnlySpan<byte> frame, bool fromDevice) => new("mbtcp", frame.ToArray(), Port);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (!ignoresLength)
            return Envelope.Tcp.CutByHeader(input);
        if (input.Length < Envelope.Tcp.LengthOf(2))
            return Cut.Incomplete;
        var pdu = Envelope.Tcp.PduOf(input);
        var length = PduLength.OfReply(pdu) ?? ModbusRequest.VendorRequestFor(reception, pdu[0])?.VendorReplyLength;
        if (Pdu.Word(input, TcpEnvelope.ProtocolAt) != 0 || length is not { } known)
            return Cut.OutOfStep;
        return pdu.Length < known ? Cut.Incomplete : Cut.Reply(Envelope.Tcp.LengthOf(known), Envelope.Tcp.StationOf(input));
    }

    public override void WriteNumber(Span<byte> frame, ushort number) => Pdu.SetWord(frame, TcpEnvelope.TransactionAt, number);

    public override ushort ReadNumber(ReadOnlySpan<byte> frame) => Pdu.Word(frame, TcpEnvelope.TransactionAt);
}
