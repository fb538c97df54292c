using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// A command on a byte stream. A reply repeats the command and, for a parameter, its number; nothing else tells replies apart.
/// </summary>
internal sealed class CommandRequest : Request
{
    private static readonly Code[] Harmless = [Code.GetStatus, Code.GetPosition, Code.GetSpeed];

    private readonly RecordFormat format;
    private readonly Order order;
    private readonly Telegram telegram;

    public CommandRequest(RecordFormat format, int station, Order order)
        : base(format.Request(new(station, order.Code, order.Parameters)), order.Effect) =>
        (this.format, this.order, telegram) = (format, order, new(station, order.Code, order.Parameters));

    public override int ReplyLength => format.HeaderLength + order.MostReply + 1;

    public override long Shape => ((long)order.Code << 32) | ((long)order.MostReply << 16) | Bytes.Number(order.Echo);

    public override TimeSpan? Timeout => order.Timeout;

    public override IEnumerable<Request> Probes => Harmless.Select(code => new CommandRequest(format, telegram.Id, new(code)));

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) =>
        format.ParseReply(reply) is { } parsed && format.Answers(parsed, telegram) && order.Fits(parsed, isPadded: false);

    public override bool ReportsAbsence(ReadOnlySpan<byte> reply) =>
        format.ParseReply(reply) is { } parsed && format.ReportsAbsence(parsed.Error);

    /// <summary>Whether these bytes, however few, could grow into a good reply.</summary>
    public bool BeginsReply(ReadOnlySpan<byte> start) => start[0] == RecordFormat.Start
        && (start.Length < 2 || start[1] - 2 <= order.MostReply)
        && (start.Length < 4 || start[3] == (byte)order.Code);
}
