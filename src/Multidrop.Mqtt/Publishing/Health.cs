using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>Counts what is sent and lost, and tells the plant how the extension is doing.</summary>
internal sealed class Health(MqttContext context)
{
    /// <summary>How long a loss or a slow broker keeps the extension degraded.</summary>
    private static readonly TimeSpan Remembered = TimeSpan.FromSeconds(30);

    private (string Reason, TimeSpan At)? loss;
    private (string Reason, TimeSpan At)? refusal;
    private TimeSpan? slowAt;
    private TimeSpan nextDropLogAt;
    private TimeSpan nextCommandLogAt;
    private Gap? untold;
    private long loggedDrops;
    private long messages;
    private long refusedMessages;
    private long refusedCommands;

    /// <summary>What it is doing, in a word or two.</summary>
    public string State { get; private set; } = "connecting";

    /// <summary>The updates that were lost in this run.</summary>
    public long Dropped { get; private set; }

    public string? ConnectionTrouble { get; private set; }

    public string? HistoryTrouble { get; set; }

    public string? CommandTrouble { get; set; }

    public void Enter(string state, string? trouble = null)
    {
        State = state;
        ConnectionTrouble = trouble;
    }

    public void CountMessage() => messages++;

    public void CountDropped(Gap gap, string reason)
    {
        Dropped += gap.Count;
        untold = gap.Join(untold);
        loss = (reason, context.Now);
    }

    public void CountRefusedMessage(string topic, string reason)
    {
        refusedMessages++;

        // The first topic stays, since every new reason is logged.
        refusal = (Recent(refusal) ?? $"Messages are lost, such as one on {topic}. {reason}", context.Now);
    }

    /// <summary>For a command that has not reached the gate, which logs the others. At most one a second is logged.</summary>
    public void CountRefusedCommand(string topic, string reason)
    {
        refusedCommands++;
        if (context.Now < nextCommandLogAt)
            return;
        nextCommandLogAt = context.Now + TimeSpan.FromSeconds(1);
        MqttLog.CommandRefused(context.Logger, Values.Printable(topic), Values.Printable(reason));
    }

    public void NoteSlowBroker() => slowAt = context.Now;

    /// <summary>What has been dropped since the last call; null if nothing has.</summary>
    public Gap? TakeGap()
    {
        var gap = untold;
        untold = null;
        return gap;
    }

    public void Report(Outbox outbox)
    {
        if (Dropped > loggedDrops && context.Now >= nextDropLogAt && loss is var (reason, _))
        {
            MqttLog.Dropped(context.Logger, Dropped - loggedDrops, reason);
            loggedDrops = Dropped;
            nextDropLogAt = context.Now + Remembered;
        }

        var backlog = outbox.IsRecording && outbox.HasBacklog ? "in the history"
            : outbox.InMemory > 0 ? $"{Text(outbox.InMemory)} in memory"
            : "none";
        context.Extension.ReportTable(new(
            "Broker",
            ["broker", "state", "messages", "backlog", "dropped updates", "refused messages", "refused commands"],
            [[$"{context.Broker}", State, Text(messages), backlog, Text(Dropped), Text(refusedMessages),
                Text(refusedCommands)]]));

        var isSlow = ConnectionTrouble is null && context.Now - slowAt < Remembered;
        string?[] troubles =
        [
            ConnectionTrouble, isSlow ? "The broker does not keep up, so some values go through the backlog." : null,
            Recent(loss) is { } why ? $"Updates are dropped. {why}" : null, Recent(refusal), HistoryTrouble, CommandTrouble,
        ];
        if (string.Join(' ', troubles.OfType<string>()) is { Length: > 0 } all)
            context.Extension.ReportDegraded(all);
        else
            context.Extension.ReportHealthy();
    }

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    private string? Recent((string Reason, TimeSpan At)? trouble) =>
        context.Now - trouble?.At < Remembered ? trouble?.Reason : null;
}
