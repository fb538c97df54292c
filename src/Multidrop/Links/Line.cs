using Akka.Actor;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// A link's turns: the queue, holds, retries, and the proof that a request needs while a late reply could pass for its own.
/// It outlives a reconnect. What happens to one frame on the wire is the <see cref="Connection"/>'s business.
/// </summary>
internal sealed class Line
{
    private readonly LineQueue queue = new();
    private readonly Predicate<Exchange> mayGo;
    private readonly Clock clock;
    private readonly Ledger ledger;
    private readonly LinkCounters counters;
    private LineHold? hold;

    public Line(Clock clock, Ledger ledger, LinkCounters counters)
    {
        (this.clock, this.ledger, this.counters) = (clock, ledger, counters);
        mayGo = MayGo;
    }

    /// <summary>Null while the port is being opened.</summary>
    public Connection? Connection { get; set; }

    public bool IsIdle => queue.Count == 0 && hold is null && Connection?.IsBusy != true;

    public void Submit(Exchange exchange)
    {
        exchange.QueuedAt = clock.Now;
        if (exchange.Hold is { IsOver: true } over)
        {
            exchange.Error = Diagnosis.HeldTooLong(over);
            Finish(exchange);
            return;
        }

        queue.Add(exchange);

        // A poll that is only waiting out the line's silence makes way, so that a write waits for no more than is on the wire.
        if (exchange.Priority == Priority.Command && queue.FavoursCommands && hold?.HasBegun != true
            && Connection?.RecallPoll() is { } poll)
        {
            hold = null;
            queue.PutBack(poll.ProofFor ?? poll);
        }
    }

    /// <summary>Sends back what its device has withdrawn.</summary>
    public void Sweep()
    {
        if (queue.Count > 0)
            queue.RemoveAll(exchange => exchange.IsWithdrawn).ForEach(Finish);
    }

    /// <summary>Puts on the wire whatever may go now, and returns when to call again.</summary>
    public TimeSpan Dispatch()
    {
        var now = clock.Now;
        ledger.Expire(now);
        while (Connection is { HasRoom: true } connection
            && (EndHold(now) ?? queue.Take(now, mayGo, hold is not null)) is { } next)
        {
            if (next.IsWithdrawn)
            {
                Finish(next);
                continue;
            }

            hold = next.Hold;
            connection.Send(ProofFor(next) ?? next);
        }

        counters.QueueDepth = queue.Count;
        var wake = Clock.Earlier(queue.NextChange(now), queue.Count > 0 ? ledger.NextExpiry : Clock.Never);
        return hold is not null && hold.Ends > now ? Clock.Earlier(wake, hold.Ends) : wake;
    }

    public void OnSent(Exchange exchange, TimeSpan time)
    {
        // The frames of one hold are one turn.
        if (exchange.Owner is not null && exchange.Hold?.HasBegun != true)
            queue.NoteSent(exchange);
        if (exchange.Hold is { HasBegun: false } begun)
            begun.Ends = time + begun.Longest;
    }

    /// <summary>An attempt has ended: answered, failed with its error, or, with neither, withdrawn before it left.</summary>
    public void OnEnded(Exchange ended, Attempt? attempt)
    {
        if (hold is { HasBegun: false })
            hold = null;
        var exchange = ended.ProofFor ?? ended;
        if (attempt is { } made)
        {
            exchange.Attempts.Add(made);
            if (exchange.Priority == Priority.Probe
                && (made.Error is not null || made.Request.ReportsAbsence(made.Received.Span)))
            {
                queue.ChargeProbe(made.SentAt, made.EndedAt);
            }
        }

        if (ended.ProofFor is not null && ended.Error is null)
        {
            queue.PutBack(exchange);
            return;
        }

        exchange.Error = ended.Error;
        if (ended.Error is not null && exchange.Owner is not null && exchange.Hold?.IsOver != true && exchange.TryUseRetry())
        {
            exchange.QueuedAt = clock.Now;
            queue.Add(exchange);
        }
        else
        {
            Finish(exchange);
        }
    }

    /// <summary>Ends everything, because the link actor is going.</summary>
    public void Abandon(MultidropException cause)
    {
        Connection?.Abandon(cause);
        foreach (var exchange in queue.RemoveAll(_ => true))
        {
            exchange.Error = cause.As(ErrorKind.LinkDown, cause.Reason);
            Finish(exchange);
        }

        counters.QueueDepth = 0;
    }

    private static void Finish(Exchange exchange)
    {
        if (exchange.Owner is not null)
            exchange.Station.Actor.Tell(exchange, ActorRefs.NoSender);
    }

    private bool MayGo(Exchange exchange) =>
        (hold is null || exchange.Hold == hold) && (DoubtfulAccount(exchange) is null || ProofFor(exchange) is not null);

    /// <summary>The account on which a late reply could pass for this exchange's; null if it is safe to send.</summary>
    private int? DoubtfulAccount(Exchange exchange) =>
        Connection?.InOrderAccount(exchange.Station.Number) is { } account && ledger.CouldConfuse(account, exchange)
            ? account
            : null;

    private Exchange? ProofFor(Exchange exchange) =>
        DoubtfulAccount(exchange) is { } account && ledger.ChooseProof(account, exchange.Request) is { } probe
            ? new(exchange.Station, probe, exchange.Priority)
            {
                ProofFor = exchange,
                Hold = exchange.Hold,
                QueuedAt = exchange.QueuedAt,
            }
            : null;

    /// <summary>Ends a hold that was released or has run out, and returns its closing frame.</summary>
    private Exchange? EndHold(TimeSpan now) => hold is not null && (hold.IsOver || now >= hold.Ends) ? Close(hold, now) : null;

    private Exchange? Close(LineHold ending, TimeSpan now)
    {
        (hold, ending.IsOver) = (null, true);
        foreach (var late in queue.RemoveAll(exchange => exchange.Hold == ending))
        {
            late.Error = Diagnosis.HeldTooLong(ending);
            Finish(late);
        }

        return ending.Closing is { } closing ? new(ending.Station, closing, Priority.Command) { QueuedAt = now } : null;
    }
}
