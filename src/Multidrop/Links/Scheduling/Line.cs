using Akka.Actor;
using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// A link's turns: the queue, holds, retries, and the proof that a request needs while a late reply could pass for its own.
/// It outlives a reconnect. What happens to one frame on the wire is the <see cref="Connection"/>'s business.
/// </summary>
internal sealed class Line
{
    private readonly LinkContext link;
    private readonly LineQueue queue;
    private LineHold? hold;
    private TimeSpan dispatchedAt;
    private TimeSpan nextClearance;

    public Line(LinkContext link) => (this.link, queue) = (link, new(IsCleared));

    /// <summary>Null while the port is being opened.</summary>
    public Connection? Connection { get; private set; }

    /// <summary>When debts run out that hold something up. It takes a catch-up to see that.</summary>
    public TimeSpan NextExpiry => queue.Count > 0 ? link.Memory.Ledger.NextExpiry : Clock.Never;

    public bool IsIdle => queue.Count == 0 && hold is null && Connection?.IsBusy != true;

    /// <summary>What was queued for an earlier connection goes back to its device, whose handshake comes first.</summary>
    public void Attach(Connection? next)
    {
        Connection = next;
        if (next is not null)
            queue.RemoveAll(IsForOldConnection).ForEach(SendBack);
    }

    public void Submit(Exchange exchange)
    {
        exchange.QueuedAt = link.Clock.Now;
        if (IsForOldConnection(exchange))
        {
            SendBack(exchange);
            return;
        }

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

    /// <summary>Gives its turn back to an exchange whose connection has ended.</summary>
    public void PutBack(Exchange exchange)
    {
        if (hold is { HasBegun: false })
            hold = null;
        queue.PutBack(exchange);
    }

    /// <summary>Sends back what its device has withdrawn.</summary>
    public void Sweep()
    {
        if (queue.Count > 0)
            queue.RemoveAll(exchange => exchange.IsWithdrawn).ForEach(Finish);
    }

    /// <summary>Puts on the wire whatever may go now, and returns when to call again.</summary>
    public TimeSpan Dispatch(TimeSpan now)
    {
        dispatchedAt = now;
        nextClearance = Clock.Never;
        queue.IsMultidrop = Connection?.IsMultidrop == true;
        while (Connection is { HasRoom: true } connection && (EndHold(now) ?? queue.Take(now, hold is not null)) is { } next)
        {
            if (next.Exchange.IsWithdrawn)
            {
                Finish(next.Exchange);
                continue;
            }

            hold = next.Exchange.Hold;
            connection.Send(Clear(next));
        }

        link.Counters.QueueDepth = queue.Count;
        var wake = Clock.Earlier(queue.NextChange(now), nextClearance);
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

    /// <summary>
    /// An attempt has ended: answered, failed with its error, or with neither. Then it was withdrawn before it left, or its
    /// frame may have been another request's.
    /// </summary>
    public void OnEnded(Exchange ended, Attempt? attempt)
    {
        if (hold is { HasBegun: false })
            hold = null;
        var exchange = ended.ProofFor ?? ended;

        // A short wait proves nothing of a station that has not had a whole timeout, so it costs no retry.
        var wasTooShort = attempt is { IsShort: true } && !exchange.Station.Record.HasMissedInFull;
        if (attempt is { } made)
            Note(exchange, made);
        if (attempt is { IsProof: true, Error: null })
        {
            queue.PutBack(exchange);
            return;
        }

        exchange.Error = ended.Error;
        if (ended.Error is not null && exchange.Owner is not null && exchange.Hold?.IsOver != true
            && ((wasTooShort && !exchange.IsWithdrawn) || exchange.TryUseRetry()))
        {
            exchange.QueuedAt = link.Clock.Now;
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

        link.Counters.QueueDepth = 0;
    }

    private static void Finish(Exchange exchange)
    {
        if (exchange.Owner is not null)
            exchange.Station.Actor.Tell(exchange, ActorRefs.NoSender);
    }

    private bool IsForOldConnection(Exchange exchange) => exchange.Connection < Connection?.Number;

    private void SendBack(Exchange exchange)
    {
        exchange.NewConnection = Connection?.Number;
        Finish(exchange);
    }

    private void Note(Exchange exchange, in Attempt attempt)
    {
        var record = exchange.Station.Record;
        exchange.Attempts.Add(attempt);
        if (exchange.Priority == Priority.InTurn)
            exchange.Station.Counters.InTurnTime += attempt.EndedAt - attempt.SentAt;
        if (attempt.Request.Effect != Effect.Read)
            exchange.Station.NoteWrite(mayReachAll: attempt.Request is Message);
        var miss = attempt.Error ?? (attempt.Request.ReportsAbsence(attempt.Received.Span) ? Diagnosis.Absent(attempt) : null);
        if (miss is { Kind: not ErrorKind.LinkDown })
        {
            exchange.HasMissedProof |= attempt.IsProof;
            record.NoteMiss(miss, attempt.IsShort, attempt.EndedAt);
            queue.NoteMiss(exchange, attempt, link.Setup.WireTime(attempt.Request.Frame.Length + attempt.Request.ReplyLength));
        }
        else if (miss is null && attempt.Request is not Message)
        {
            record.NoteAnswered(attempt.EndedAt);
        }
    }

    private bool IsCleared(Exchange exchange)
    {
        if (hold is not null && exchange.Hold != hold)
            return false;
        var notBefore = ClearanceOf(exchange).NotBefore;
        if (notBefore <= dispatchedAt)
            return true;
        nextClearance = Clock.Earlier(nextClearance, notBefore);
        return false;
    }

    private Clearance ClearanceOf(Exchange exchange)
    {
        var station = exchange.Station;
        if (Connection?.Matcher is not { } matcher || matcher.InOrderAccount(station.Number) is not { } number)
            return default;
        var clearance = link.Memory.Ledger.Find(number) is { } account
            ? Clearance.For(exchange, account, mayTakeOlderReply: !queue.HasCommandFor(station), matcher.IsByStation)
            : default;
        return matcher.HistoryOf(number) is { Duplicates: true } history
            ? clearance with { NotBefore = Clock.Later(clearance.NotBefore, history.GuardEnds) }
            : clearance;
    }

    /// <summary>Puts the proof in an exchange's place, if it needs one.</summary>
    private Turn Clear(Turn turn)
    {
        var (exchange, clearance) = (turn.Exchange, ClearanceOf(turn.Exchange));
        if (clearance.Proof is not { } request)
            return turn with { IsOwnProof = clearance.IsOwnProof };
        var proof = new Exchange(exchange.Station, request, exchange.Priority)
        {
            ProofFor = exchange,
            Hold = exchange.Hold,
            QueuedAt = exchange.QueuedAt,
        };
        return turn with { Exchange = proof };
    }

    /// <summary>Ends a hold that was released or has run out, and returns its closing frame.</summary>
    private Turn? EndHold(TimeSpan now) => hold is not null && (hold.IsOver || now >= hold.Ends) ? Close(hold, now) : null;

    private Turn? Close(LineHold ending, TimeSpan now)
    {
        hold = null;
        ending.IsOver = true;
        foreach (var late in queue.RemoveAll(exchange => exchange.Hold == ending))
        {
            late.Error = Diagnosis.HeldTooLong(ending);
            Finish(late);
        }

        return ending.Closing is { } closing
            ? new Turn(new(ending.Station, closing, Priority.Command) { QueuedAt = now })
            : null;
    }
}
