using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>Puts a frame into words.</summary>
internal static class FrameExplainer
{
    public static FrameExplanation? Explain(
        Envelope envelope, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request, Func<int, string> meaning)
    {
        if (frame.Length <= envelope.Overhead || (envelope == Envelope.Tcp && TcpFraming.CutFrame(frame).Length != frame.Length))
            return null;
        var pdu = envelope.PduOf(frame);
        var length = !fromDevice ? Pdu.RequestLength(pdu) : pdu.Length > 1 ? Pdu.ReplyLength(pdu[0], pdu[1]) : null;
        var function = (Function)(pdu[0] & ~Pdu.ExceptionFlag);
        var isIntact = envelope == Envelope.Tcp || Envelope.HasGoodCrc(frame);
        if (function.IsKnown() ? length != pdu.Length : !isIntact)
            return null;

        var (station, at) = (envelope.StationOf(frame), envelope.Header);
        List<FrameField> fields = envelope == Envelope.Tcp
            ? [Number(frame, 0, "transaction"), Number(frame, 2, "protocol"), Number(frame, 4, "length")]
            : [];
        var addressee = station == 0 && envelope == Envelope.Rtu ? "0 (broadcast)" : Invariant($"{station}");
        fields.Add(new(at - 1, 1, "station", addressee));
        var remark = pdu[0] >= Pdu.ExceptionFlag ? ", exception" : "";
        fields.Add(new(at, 1, "function", Invariant($"{(byte)function} ({Verb(function)}){remark}")));
        var summary = Body(frame[..^envelope.Trailer], at, fromDevice, meaning, fields);
        if (envelope == Envelope.Rtu)
            fields.Add(new(frame.Length - 2, 2, "crc", Values.Hex(frame[^2..]) + (isIntact ? " (good)" : " (wrong)")));
        return new(summary, fields)
        {
            Station = station,
            IsOneWay = station == 0 && envelope == Envelope.Rtu,
            Fault = !isIntact ? $"The CRC should be {Values.Hex(envelope.Wrap(station, pdu).AsSpan(^2))}."
                : fromDevice && request.Length > envelope.Overhead && !Answers(envelope, request, frame)
                    ? "It does not answer the request."
                : null,
        };
    }

    private static bool Answers(Envelope envelope, ReadOnlySpan<byte> request, ReadOnlySpan<byte> reply)
    {
        var asked = envelope.PduOf(request);
        return ((Function)asked[0]).IsKnown() && Pdu.RequestLength(asked) == asked.Length
            ? new ModbusRequest(envelope, request.ToArray(), Effect.Read).IsAnsweredBy(reply)
            : (envelope.PduOf(reply)[0] & ~Pdu.ExceptionFlag) == asked[0];
    }

    private static string Body(
        ReadOnlySpan<byte> frame, int at, bool fromDevice, Func<int, string> meaning, List<FrameField> fields)
    {
        var function = (Function)(frame[at] & ~Pdu.ExceptionFlag);
        if (frame[at] >= Pdu.ExceptionFlag && frame.Length == at + 2)
        {
            fields.Add(new(at + 1, 1, "exception", Invariant($"{frame[at + 1]}: {meaning(frame[at + 1])}")));
            return Invariant($"{Verb(function)} refused: {meaning(frame[at + 1]).Split('.')[0]}");
        }

        if (!function.IsKnown())
        {
            if (frame.Length > at + 1)
                fields.Add(new(at + 1, frame.Length - at - 1, "data", Values.Hex(frame[(at + 1)..])));
            return Invariant($"function {frame[at]}");
        }

        if (function.IsRead() && fromDevice)
            return $"{Verb(function)}: {Data(frame, at + 1, function, fields)}";
        var (address, count) = (Pdu.Word(frame, at + 1), Pdu.Word(frame, at + 3));
        fields.Add(Number(frame, at + 1, "address"));
        fields.Add(Number(frame, at + 3, function.IsSingleWrite() ? "value" : "count"));
        var extent = function.IsSingleWrite() ? "" : Invariant($"[{count}]");
        var where = Invariant($"{Table.Of(function).Prefix}:{address}{extent}");
        var value = function == Function.WriteRegister ? Invariant($" = {count}")
            : function == Function.WriteCoil ? count switch { Pdu.CoilOn => " = on", 0 => " = off", _ => " = an illegal value" }
            : function.IsRead() || fromDevice ? ""
            : " = " + Data(frame, at + Pdu.ShortLength, function, fields);
        return $"{(function.IsRead() ? "read" : fromDevice ? "wrote" : "write")} {where}{value}";
    }

    private static string Data(ReadOnlySpan<byte> frame, int countAt, Function function, List<FrameField> fields)
    {
        var data = frame[(countAt + 1)..];
        var text = function.IsAboutBits()
            ? string.Join(',', Pdu.UnpackBits(data, 8 * data.Length))
            : string.Join(',', Pdu.ToWords(data));
        fields.Add(new(countAt, 1, "byte count", Invariant($"{frame[countAt]}")));
        fields.Add(new(countAt + 1, data.Length, function.IsAboutBits() ? "bits" : "registers", text));
        return text;
    }

    private static FrameField Number(ReadOnlySpan<byte> frame, int offset, string name) =>
        new(offset, 2, name, Invariant($"{Pdu.Word(frame, offset)} (0x{Pdu.Word(frame, offset):X4})"));

    private static string Verb(Function function) => !function.IsKnown() ? "unknown"
        : $"{(function.IsRead() ? "read" : "write")} {Table.Of(function).Noun}{(function.IsSingleWrite() ? "" : "s")}";
}
