using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// Decides whose turn it is. A device submits its next exchange only when its last has ended, so first come, first served
/// within a priority is a fair rotation of the stations.
/// </summary>
internal sealed class LineQueue
{
    /// <summary>So many commands may pass a waiting poll before it gets one turn.</summary>
    public const int MostCommandsInARow = 4;

    /// <summary>
    /// After a probe has held others up, probes rest this many times as long: 4% of a busy line, against a promised 5%.
    /// </summary>
    private const int ProbeRest = 24;

    private readonly List<Exchange> commands = [];
    private readonly List<Exchange> polls = [];
    private readonly List<Exchange> probes = [];
    private int commandsInARow;
    private TimeSpan probesRestUntil;

    public int Count => commands.Count + polls.Count + probes.Count;

    /// <summary>Whether a command would be chosen before a poll now.</summary>
    public bool FavoursCommands => commandsInARow < MostCommandsInARow;

    public void Add(Exchange exchange) => ListOf(exchange).Add(exchange);

    /// <summary>Gives back its turn to an exchange that was taken but not sent.</summary>
    public void PutBack(Exchange exchange) => ListOf(exchange).Insert(0, exchange);

    /// <summary>Takes the next exchange that <paramref name="mayGo"/> allows; null if there is none.</summary>
    public Exchange? Take(TimeSpan now, Predicate<Exchange> mayGo, bool isHeld)
    {
        if (FavoursCommands && TakeFrom(commands, mayGo) is { } command)
            return command;
        var probe = isHeld || now >= probesRestUntil ? TakeFrom(probes, mayGo) : null;
        return probe ?? TakeFrom(polls, mayGo) ?? TakeFrom(commands, mayGo);
    }

    public void NoteSent(Exchange exchange) =>
        commandsInARow = exchange.Priority == Priority.Command && polls.Count + probes.Count > 0 ? commandsInARow + 1 : 0;

    /// <summary>Charges an unanswered probe with the time that others waited behind it. On an idle line it was free.</summary>
    public void ChargeProbe(TimeSpan began, TimeSpan now)
    {
        var firstWaiter = commands.Concat(polls).Select(waiter => waiter.QueuedAt).Append(now).Min();
        probesRestUntil = Clock.Later(probesRestUntil, now + ((now - Clock.Later(began, firstWaiter)) * ProbeRest));
    }

    /// <summary>When a resting probe may go.</summary>
    public TimeSpan NextChange(TimeSpan now) => probes.Count > 0 && probesRestUntil > now ? probesRestUntil : Clock.Never;

    public List<Exchange> RemoveAll(Predicate<Exchange> match)
    {
        List<Exchange> removed = [.. commands.FindAll(match), .. polls.FindAll(match), .. probes.FindAll(match)];
        foreach (var exchange in removed)
            ListOf(exchange).Remove(exchange);
        return removed;
    }

    private static Exchange? TakeFrom(List<Exchange> list, Predicate<Exchange> mayGo)
    {
        var index = list.FindIndex(mayGo);
        if (index < 0)
            return null;
        var exchange = list[index];
        list.RemoveAt(index);
        return exchange;
    }

    private List<Exchange> ListOf(Exchange exchange) => exchange.Priority switch
    {
        Priority.Command => commands,
        Priority.Poll => polls,
        _ => probes,
    };
}
