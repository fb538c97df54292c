using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>Says what a device did that the standard forbids, and which setting would admit it.</summary>
internal static class QuirkAdvice
{
    /// <summary>No device is known to ignore a read this short for its length.</summary>
    private const int HarmlessBytes = 16;

    private const int LongReadBytes = 64;

    public static string? OnSilence(TableRun? asked, Proofs proofs)
    {
        if (asked is not { DataBytes: > HarmlessBytes } run || run.DataBytes <= proofs.LongestAnswered)
            return null;
        var (things, setting) = run.Read.IsAboutBits() ? ("bits", "max-bits") : ("registers", "max-read");
        if (proofs.LongestAnswered > 0)
            return Invariant($"The station has answered shorter reads, but never one of {run.Count} {things}. Lower {setting}.");
        return run.DataBytes > LongReadBytes
            ? Invariant($"Some devices ignore a read of as many as {run.Count} {things}: try a lower {setting}. ") +
              "If short reads fail too, check the power, the wiring and the station number."
            : null;
    }

    /// <summary>Null unless what came is one frame, and would be the reply under some of the lenient settings.</summary>
    public static string? OnMisfit(ModbusRequest request, ReadOnlySpan<byte> sent, ReadOnlySpan<byte> reply)
    {
        var envelope = request.Envelope;
        if (!envelope.IsWellFormed(reply)
            || (envelope.IsSerial ? !envelope.IsIntact(reply) : Pdu.Word(reply, TcpEnvelope.ProtocolAt) != 0))
        {
            return null;
        }

        List<string> findings = envelope.IsSerial ? [] : InHeader(request.Quirks, sent, reply);
        if (!request.IsAnsweredBy(reply))
        {
            if (InPdu(request, reply) is not { } finding)
                return null;
            findings.Add(finding);
        }

        return findings.Count == 0 ? null : string.Join(' ', findings);
    }

    private static List<string> InHeader(Quirks admitted, ReadOnlySpan<byte> sent, ReadOnlySpan<byte> reply)
    {
        List<string> findings = [];
        var (asked, returned) = (Pdu.Word(sent, TcpEnvelope.TransactionAt), Pdu.Word(reply, TcpEnvelope.TransactionAt));
        if (asked != returned && !admitted.HasFlag(Quirks.NoTransactionNumbers))
        {
            findings.Add(Invariant($"A reply came with transaction number {returned}, where {asked} was sent. ") +
                "If the device never returns the number, set transaction-numbers = off.");
        }

        var (claimed, actual) = (Pdu.Word(reply, TcpEnvelope.LengthAt), reply.Length - TcpEnvelope.Uncounted);
        if (claimed != actual && !admitted.HasFlag(Quirks.WrongHeaderLength))
        {
            findings.Add(Invariant($"The reply's header gives a length of {claimed}, but {actual} bytes follow. ") +
                "If the device always does that, set header-length = ignore.");
        }

        return findings;
    }

    private static string? InPdu(ModbusRequest request, ReadOnlySpan<byte> reply)
    {
        if (request.With(request.Quirks | Quirks.WrongWriteEcho).IsAnsweredBy(reply))
        {
            var got = request.Envelope.PduOf(reply)[1..];
            var due = request.Envelope.PduOf(request.Frame.Span)[1..];
            return $"The acknowledgement has {Values.Hex(got, 6)} where it should repeat {Values.Hex(due[..got.Length], 6)}. " +
                "If the device always does that, set write-echo = ignore.";
        }

        if (request.Run is not { } run || !request.With(request.Quirks ^ Quirks.WideRegisters).IsAnsweredBy(reply))
            return null;
        return run.IsWide
            ? "The reply has two bytes for each register. Give this address a type of 16 bits, or remove register-size."
            : "The reply has four bytes for each register. Set register-size = 32, and give the address no type of 16 bits.";
    }
}
