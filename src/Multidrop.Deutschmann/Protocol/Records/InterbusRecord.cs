namespace Multidrop.Deutschmann;

/// <summary>Interbus-S: the command with its top bit set displaces the process record. An error replaces the command.</summary>
internal sealed class InterbusRecord(int width) : CyclicFormat
{
    private const int CommandMark = 0x80;
    private const int LowestError = 0xF0;

    public override string Name => "the Deutschmann Interbus-S record";

    public override int Capacity => width - 1;

    public override bool IsPadded => true;

    public override bool HasGateway => false;

    public override int HeaderLength => 1;

    public override int RequestLength => width;

    public override int ReplyLength => width;

    /// <summary>What the host sends while it wants only process data.</summary>
    public byte[] Idle => new byte[width];

    public byte[] ProcessRecord(ProcessData data) => ProcessRecord(data, 0x7FFF, width);

    public override byte[] Request(Telegram request) =>
        Bytes.Fit([(byte)(CommandMark | (byte)request.Code), .. request.Parameters], width);

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) => record.Length >= width && record[0] >= CommandMark
        ? new(0, (Code)(record[0] - CommandMark), record[1..width].ToArray())
        : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null) =>
        reply.Error == 0 ? Request(reply) : Bytes.Fit([(byte)reply.Error], width);

    public override Telegram? ParseReply(ReadOnlySpan<byte> record) =>
        record.Length >= width && record[0] >= LowestError ? new(0, 0, []) { Error = record[0] } : ParseRequest(record);

    public override bool Answers(Telegram reply, Telegram request) => reply.Error != 0 || reply.Code == request.Code;

    /// <summary>The record names no controller, but there is a gateway, which has one selected.</summary>
    public override bool ReportsAbsence(int error) => error == Errors.Other;

    public override ProcessData? ProcessDataIn(ReadOnlySpan<byte> record) =>
        record.Length >= width && record[0] < CommandMark ? ParseProcessRecord(record[..width]) : null;
}
