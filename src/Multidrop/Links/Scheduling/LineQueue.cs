using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// Decides whose turn it is. A device submits its next exchange only when its last has ended, so first come, first served
/// within a priority is a fair rotation of the stations.
/// </summary>
/// <param name="isCleared">Whether an exchange may go now, as far as holds and owed replies are concerned.</param>
internal sealed class LineQueue(Predicate<Exchange> isCleared)
{
    /// <summary>So many commands may pass a waiting poll before it gets one turn.</summary>
    public const int MostCommandsInARow = 4;

    private readonly List<Exchange> commands = [];
    private readonly List<Exchange> polls = [];
    private readonly List<Exchange> probes = [];
    private readonly RollCall rollCall = new();
    private readonly ProbeBudget budget = new();
    private int commandsInARow;

    public int Count => commands.Count + polls.Count + probes.Count;

    /// <summary>Whether a command would be chosen before a poll now.</summary>
    public bool FavoursCommands => commandsInARow < MostCommandsInARow;

    /// <summary>Whether waits may be shortened: only where several stations share the line and sign their replies.</summary>
    public bool IsMultidrop { get; set; }

    private bool HasWrite => commands.Exists(IsWrite) || polls.Exists(IsWrite);

    public void Add(Exchange exchange) => ListOf(exchange).Add(exchange);

    /// <summary>Gives back its turn to an exchange that was taken but not sent.</summary>
    public void PutBack(Exchange exchange) => ListOf(exchange).Insert(0, exchange);

    public bool HasCommandFor(Station station) => HasCallFor(station, commands) || HasCallFor(station, polls);

    /// <summary>Takes the next exchange that may go; null if there is none.</summary>
    public Turn? Take(TimeSpan now, bool isHeld)
    {
        // A probe or a doubtful poll would keep a write that waits for the line to settle from ever going.
        var isSettling = now < rollCall.WritesWaitUntil && !isHeld && HasWrite;
        return (FavoursCommands ? TakeCommand(now) : null)
            ?? (isSettling ? null : TakeDueProbe(now, isHeld))
            ?? TakePoll(now, isHeld, isSettling)
            ?? TakeCommand(now)
            ?? (isSettling ? null : TakeShortProbe(now, isIdle: true));
    }

    public void NoteSent(Exchange exchange) =>
        commandsInARow = exchange.Priority == Priority.Command && polls.Count + probes.Count > 0 ? commandsInARow + 1 : 0;

    /// <summary>An attempt has had no reply from its station.</summary>
    public void NoteMiss(Exchange exchange, in Attempt attempt, TimeSpan wireTime)
    {
        var now = attempt.EndedAt;
        if (attempt.IsShort)
            rollCall.NoteShortWait(attempt.SentAt + wireTime + exchange.Timeout);
        if (exchange.Priority != Priority.Probe)
        {
            if (IsMultidrop)
                rollCall.NoteMiss(exchange.Station, attempt.IsShort, now);
        }
        else if (!attempt.IsShort)
        {
            var firstWaiter = commands.Concat(polls).Select(waiter => waiter.QueuedAt).Append(now).Min();
            budget.Charge(now - Clock.Later(attempt.SentAt, firstWaiter), now);
        }
    }

    /// <summary>When something that is held back here may go.</summary>
    public TimeSpan NextChange(TimeSpan now)
    {
        TimeSpan Ahead(TimeSpan moment) => moment > now ? moment : Clock.Never;

        return Count == 0
            ? Clock.Never
            : Clock.Earlier(Ahead(budget.RestEnds), Clock.Earlier(Ahead(rollCall.RestEnds), Ahead(rollCall.WritesWaitUntil)));
    }

    public List<Exchange> RemoveAll(Predicate<Exchange> match)
    {
        List<Exchange> removed = [.. commands.FindAll(match), .. polls.FindAll(match), .. probes.FindAll(match)];
        foreach (var exchange in removed)
            ListOf(exchange).Remove(exchange);
        return removed;
    }

    private static bool IsWrite(Exchange exchange) => exchange.Request.Effect != Effect.Read;

    private static bool HasCallFor(Station station, List<Exchange> waiting)
    {
        foreach (var exchange in waiting)
        {
            if (exchange.Station == station && exchange.Priority != Priority.Poll)
                return true;
        }

        return false;
    }

    private static Turn TakeAt(List<Exchange> list, int index, bool isShort = false)
    {
        var exchange = list[index];
        list.RemoveAt(index);
        return new(exchange, isShort);
    }

    private bool MayGo(Exchange exchange, TimeSpan now) =>
        (now >= rollCall.WritesWaitUntil || !IsWrite(exchange)) && isCleared(exchange);

    private bool CanBeShort(Exchange exchange) => IsMultidrop && RollCall.CanBeShort(exchange);

    private Turn? TakeCommand(TimeSpan now)
    {
        for (var i = 0; i < commands.Count; i++)
        {
            if (MayGo(commands[i], now))
                return TakeAt(commands, i);
        }

        return null;
    }

    private Turn? TakePoll(TimeSpan now, bool isHeld, bool isSettling)
    {
        for (var i = 0; i < polls.Count; i++)
        {
            var poll = polls[i];
            var isShort = rollCall.Shortens(poll, now) && CanBeShort(poll);
            var waits = isSettling
                ? isShort || poll.Station.Record.Miss is not null
                : !isHeld && rollCall.HoldsBack(poll, polls, now);
            if (!waits && MayGo(poll, now))
                return TakeAt(polls, i, isShort);
        }

        return null;
    }

    /// <summary>A probe that passes the polls. The whole timeout goes to the station that has waited longest for one.</summary>
    private Turn? TakeDueProbe(TimeSpan now, bool isHeld)
    {
        if (probes.Count == 0)
            return null;
        var best = -1;
        for (var i = 0; i < probes.Count; i++)
        {
            // A station that has begun to answer is not rationed.
            var record = probes[i].Station.Record;
            if ((isHeld || record.Miss is null || now >= budget.RestEnds) && MayGo(probes[i], now)
                && (best < 0 || record.MissedInFullAt < probes[best].Station.Record.MissedInFullAt))
            {
                best = i;
            }
        }

        return best >= 0 ? TakeAt(probes, best) : TakeShortProbe(now, isIdle: false);
    }

    private Turn? TakeShortProbe(TimeSpan now, bool isIdle)
    {
        for (var i = 0; i < probes.Count; i++)
        {
            var probe = probes[i];
            if (CanBeShort(probe) && (isIdle || budget.IsInBurst(probe.QueuedAt, now)) && MayGo(probe, now))
                return TakeAt(probes, i, isShort: true);
        }

        return null;
    }

    private List<Exchange> ListOf(Exchange exchange) => exchange.Priority switch
    {
        Priority.Command => commands,
        Priority.InTurn or Priority.Poll => polls,
        _ => probes,
    };
}
