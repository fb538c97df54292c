using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>Puts a frame into words: its envelope here, and its PDU with <see cref="PduExplainer"/>.</summary>
internal static class FrameExplainer
{
    public static FrameExplanation? Explain(
        Envelope envelope,
        ReadOnlySpan<byte> frame,
        bool fromDevice,
        ReadOnlySpan<byte> request,
        Func<int, string> meaning,
        Quirks quirks = default)
    {
        if (!envelope.IsWellFormed(frame))
            return null;
        var isIntact = envelope.IsIntact(frame)
            || (fromDevice && quirks.HasFlag(Quirks.WrongHeaderLength) && Pdu.Word(frame, TcpEnvelope.ProtocolAt) == 0);
        var pdu = envelope.PduOf(frame);
        var length = fromDevice ? PduLength.OfReply(pdu) : PduLength.OfRequest(pdu);
        var isStandard = ((Function)(pdu[0] & ~Pdu.ExceptionFlag)).IsKnown()
            && pdu is not [(byte)Function.Encapsulated, not Pdu.Identification, ..];

        // Much noise has the length of one of the rarer functions, so a wrong checksum is told only of the common ones.
        var mayBeDamaged = envelope == Envelope.Ascii
            || (envelope.IsSerial && ((Function)(pdu[0] & ~Pdu.ExceptionFlag)).IsTableAccess());
        if ((isStandard && length != pdu.Length) || (!isIntact && !mayBeDamaged))
            return null;

        var station = envelope.StationOf(frame);
        var isBroadcast = station == 0 && envelope.IsSerial;
        var body = new PduExplainer(pdu.ToArray(), fromDevice, isStandard, meaning);
        var summary = body.Explain();
        List<FrameField> fields = envelope.IsSerial
            ? []
            : [Number(frame, 0, "transaction"), Number(frame, 2, "protocol"), Number(frame, 4, "length")];
        var (header, spread) = (envelope.Header, envelope.Spread);
        fields.Add(new(header - spread, spread, "station", isBroadcast ? "0 (broadcast)" : Invariant($"{station}")));
        fields.AddRange(
            body.Fields.Select(
                field => field with { Offset = header + (spread * field.Offset), Length = spread * field.Length }));
        var checksum = envelope == Envelope.Ascii ? "LRC" : "CRC";
        if (envelope.IsSerial)
        {
            var verdict = isIntact ? " (good)" : " (wrong)";
            fields.Add(new(frame.Length - envelope.Trailer, 2, checksum.ToLowerInvariant(), Checksum(envelope, frame) + verdict));
        }

        return new(summary, fields)
        {
            Station = station,
            IsOneWay = isBroadcast || (!fromDevice && pdu is [(byte)Function.Diagnostics, 0, Pdu.ListenOnly, ..]),
            Fault = !isIntact ? $"The {checksum} should be {Checksum(envelope, envelope.Wrap(station, pdu))}."
                : fromDevice && envelope.IsWellFormed(request) && !Answers(envelope, request, frame, quirks)
                    ? "It does not answer the request."
                : null,
        };
    }

    private static string Checksum(Envelope envelope, ReadOnlySpan<byte> frame) =>
        Values.Hex(envelope == Envelope.Ascii ? Convert.FromHexString(frame[^4..^2]) : frame[^2..]);

    private static bool Answers(Envelope envelope, ReadOnlySpan<byte> request, ReadOnlySpan<byte> reply, Quirks quirks)
    {
        var asked = envelope.PduOf(request);
        if (PduLength.OfRequest(asked) != asked.Length)
            return (envelope.PduOf(reply)[0] & ~Pdu.ExceptionFlag) == asked[0];
        var known = new ModbusRequest(envelope, request.ToArray(), Effect.Read, quirks: quirks);
        return known.IsAnsweredBy(reply) || known.With(quirks & ~Quirks.WideRegisters).IsAnsweredBy(reply);
    }

    private static FrameField Number(ReadOnlySpan<byte> frame, int offset, string name) =>
        new(offset, 2, name, Invariant($"{Pdu.Word(frame, offset)} (0x{Pdu.Word(frame, offset):X4})"));
}
