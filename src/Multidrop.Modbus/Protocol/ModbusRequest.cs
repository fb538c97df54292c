using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>A read's reply shows only its function and length; a write's repeats the beginning of its request.</summary>
internal sealed class ModbusRequest(
    Envelope envelope, byte[] frame, Effect effect, Proofs? proofs = null, Quirks quirks = default)
    : Request(frame, effect)
{
    private readonly ReadOnlyMemory<byte> body = envelope.Unwrap(frame);
    private readonly byte station = envelope.StationOf(frame);

    public Envelope Envelope => envelope;

    public Quirks Quirks => quirks;

    /// <summary>For a function of the vendor's own: the length of its reply's PDU, if the caller knows it.</summary>
    public int? VendorReplyLength { get; init; }

    public Function Function => (Function)Body[0];

    public override int ReplyLength => envelope.LengthOf(FixedReplyLength ?? Pdu.MaxLength);

    // The rarer functions are told apart by their code alone, which errs on the safe side.
    public override long Shape => ((long)Function << 32) | (Function.IsRead() ? (uint)DataBytes
        : Function.IsTableAccess() && !IgnoresEcho ? ((uint)Address << 16) | Count
        : 0);

    public override IEnumerable<Request> Probes =>
        from run in (proofs ?? new(chosen: null)).For(FirstAddress)
        let proof = Read(envelope, station, run)
        where proof.Shape != Shape
        select proof;

    /// <summary>The read that this is; null if it is none of a table.</summary>
    public TableRun? Run => Function.IsRead() ? new(Function, Address, Count, IsWide) : null;

    private ReadOnlySpan<byte> Body => body.Span;

    private int Address => Pdu.Word(Body, 1);

    private ushort Count => Pdu.Word(Body, 3);

    private bool IsWide => quirks.HasFlag(Quirks.WideRegisters);

    private bool IgnoresEcho => quirks.HasFlag(Quirks.WrongWriteEcho);

    private bool IsVendors => PduLength.OfRequest(Body) is null;

    private int DataBytes => new TableRun(Function, Address, Count, IsWide).DataBytes;

    private TableRun? FirstAddress => Function.IsTableAccess() || Function == Function.MaskWriteRegister
        ? new(Table.Of(Function).Read, Address, 1, IsWide)
        : null;

    private int? FixedReplyLength => Function switch
    {
        _ when Function.IsRead() || Function == Function.ReadWriteRegisters => 2 + DataBytes,
        _ when IsVendors => VendorReplyLength,
        Function.ReadExceptionStatus => 2,
        Function.WriteFileRecord or Function.MaskWriteRegister => Body.Length,
        Function.ReportServerId or Function.ReadFileRecord or Function.ReadFifo or Function.Encapsulated => null,
        _ => Pdu.ShortLength,
    };

    /// <summary>How many of its first bytes a good reply repeats.</summary>
    private int Repeated => Function switch
    {
        _ when Function.IsRead() || IsVendors => 1,
        Function.Diagnostics => 3,
        Function.Encapsulated => 2,
        _ when IgnoresEcho => 1,
        Function.WriteFileRecord or Function.MaskWriteRegister => Body.Length,
        _ => Function.IsTableAccess() ? Pdu.ShortLength : 1,
    };

    public static ModbusRequest Read(Envelope envelope, int station, TableRun run, Proofs? proofs = null, Quirks quirks = default)
    {
        var frame = envelope.Wrap(station, Pdu.Short(stackalloc byte[Pdu.ShortLength], run.Read, run.Address, run.Count));
        return new(envelope, frame, Effect.Read, proofs, run.IsWide ? quirks | Quirks.WideRegisters : quirks);
    }

    /// <summary>The request of a vendor's own function that a reply with this first byte may answer.</summary>
    public static ModbusRequest? VendorRequestFor(Reception reception, byte first) =>
        reception.Owed.Append(reception.Awaited).OfType<ModbusRequest>()
            .FirstOrDefault(request => request.IsVendors && (byte)request.Function == (first & ~Pdu.ExceptionFlag)) is { } asked
            ? first < Pdu.ExceptionFlag
                ? asked
                : new(asked.Envelope, asked.Frame.ToArray(), asked.Effect) { VendorReplyLength = PduLength.Exception }
            : null;

    public ModbusRequest With(Quirks other) =>
        new(envelope, Frame.ToArray(), Effect, proofs, other) { VendorReplyLength = VendorReplyLength };

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply)
    {
        if (reply.Length <= envelope.Overhead || envelope.StationOf(reply) != station)
            return false;
        var pdu = envelope.PduOf(reply);
        if (pdu[0] == ((byte)Function | Pdu.ExceptionFlag))
            return pdu.Length == PduLength.Exception;
        return pdu.StartsWith(Body[..Repeated]) && pdu.Length == (FixedReplyLength ?? pdu.Length)
            && (IsVendors || PduLength.OfReply(pdu) == pdu.Length);
    }

    public override bool ReportsAbsence(ReadOnlySpan<byte> reply) =>
        envelope.PduOf(reply) is [>= Pdu.ExceptionFlag, ExceptionCodes.GatewayPathDown or ExceptionCodes.GatewayTargetSilent];

    public override string? Diagnose(ReadOnlySpan<byte> sent, ReadOnlySpan<byte> received) =>
        proofs is not { SuggestsSettings: true } ? null
        : received.IsEmpty ? QuirkAdvice.OnSilence(Run, proofs)
        : QuirkAdvice.OnMisfit(this, sent, received);

    /// <summary>Whether the bytes of an RTU frame, however few, could grow into the reply.</summary>
    public bool BeginsReply(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> expected = Function.IsRead() ? [station, (byte)Function, (byte)DataBytes]
            : Repeated > 1 ? [station, (byte)Function, Body[1]]
            : [station, (byte)Function];
        return start.CommonPrefixLength(expected) >= Math.Min(start.Length, expected.Length)
            || (start[0] == station && start[1] == ((byte)Function | Pdu.ExceptionFlag));
    }
}
