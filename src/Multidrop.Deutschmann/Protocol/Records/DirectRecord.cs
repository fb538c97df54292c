namespace Multidrop.Deutschmann;

/// <summary>
/// A controller's own Profibus-DP port: job number, length, job kind, command, parameters. With logic inputs behind the
/// request, the reply has process data and an error byte behind it.
/// </summary>
internal sealed class DirectRecord(int logicBytes) : CyclicFormat
{
    public const int CoreLength = 13;

    private const int LongReply = 27;

    public override string Name => "the Deutschmann direct Profibus-DP record";

    public override bool HasGateway => false;

    public int LogicBytes => logicBytes;

    /// <summary>Without the logic inputs, which are written on their own.</summary>
    public override int RequestLength => CoreLength;

    public override int ReplyLength => logicBytes > 0 ? LongReply : CoreLength;

    /// <summary>Never 0, which an image holds at power-up, nor the start byte, which may stand in a job number's place.</summary>
    public static int JobAfter(int job) => (job % byte.MaxValue) + 1 is var next && next == Start ? next + 1 : next;

    public override byte[] Request(Telegram request) =>
        Bytes.Fit([(byte)request.Job, .. Body(request with { Id = request.IsCyclic ? 1 : 0 })], CoreLength);

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) =>
        ParseCore(record) is { Error: 0 } request ? request : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null)
    {
        var core = Request(reply);
        if (logicBytes == 0)
            return reply.Error == 0 ? core : [core[0], (byte)reply.Error, .. core[2..]];
        return
        [
            .. core, .. Bytes.Of(process?.Position ?? 0, 4), .. Bytes.Word(process?.Speed ?? 0),
            .. Bytes.Fit(Bytes.Pack(process?.Outputs ?? []), 6), (byte)(process?.Program ?? 0),
            (byte)(reply.Error != 0 ? reply.Error : process?.Fault ?? 0),
        ];
    }

    public override Telegram? ParseReply(ReadOnlySpan<byte> record)
    {
        if (record.Length < ReplyLength || ParseCore(record) is not { } reply)
            return null;
        if (logicBytes == 0 || !Errors.IsAboutCommand(record[LongReply - 1]))
            return reply;

        // Beside data, the error may be left from an earlier job. It must not pass as proof that this one was not carried out.
        return reply.Fail(reply.Parameters.Length == 0 ? record[LongReply - 1] : Errors.Other);
    }

    /// <summary>The manual's table for the short reply has the start byte where the other tables repeat the job number.</summary>
    public override bool Answers(Telegram reply, Telegram request) =>
        reply.Code == request.Code && (reply.Job == request.Job || (logicBytes == 0 && reply.Job == Start));

    public override ProcessData? ProcessDataIn(ReadOnlySpan<byte> record) =>
        logicBytes == 0 || record.Length < LongReply ? null : new()
        {
            Position = (int)Bytes.Number(record[13..17]),
            Speed = Bytes.WordAt(record, 17),
            Outputs = Bytes.Bits(record[19..25]),
            Program = record[25],
            Fault = Errors.IsAboutCommand(record[26]) ? null : record[26],
        };

    private static Telegram? ParseCore(ReadOnlySpan<byte> record) =>
        record.Length >= CoreLength && record[0] != 0
            && EthernetRecord.ParseStart([Start, .. record[1..CoreLength]]) is { } telegram
            ? telegram with { Id = 0, Job = record[0], IsCyclic = record[2] == 1 }
            : null;
}
