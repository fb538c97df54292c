using Multidrop.Calls;
using Multidrop.Links;
using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>
/// Decides which of a device's jobs run. Calls start in the order they came. An exclusive job has the device to itself,
/// except that plain polls, which depend on no state, go on beside a call.
/// </summary>
internal sealed class Workload(DeviceContext device, Poller poller, Health health, JobTracer tracer)
{
    private readonly List<Sequence> running = [];
    private readonly Stack<Sequence> spare = [];
    private readonly int inFlight = device.Setup.Link.InFlight;
    private readonly Opening opening = new();
    private readonly Probe probe = new();
    private MultidropException? openingFailure;
    private TimeSpan reopenAt;
    private int failedOpenings;
    private int callsInARow;

    public List<Sequence> Running => running;

    /// <summary>When something can start or go on without a message from outside.</summary>
    public TimeSpan NextChange
    {
        get
        {
            var next = running.Count > 0 ? Clock.Never
                : openingFailure is not null && health.Unreachable is null ? reopenAt
                : health.ProbeAt;
            foreach (var sequence in running)
            {
                var wakeAt = sequence.Job is Call { HasEnded: false } call
                    ? Clock.Earlier(call.Deadline, sequence.WakeAt)
                    : sequence.WakeAt;
                next = Clock.Earlier(next, wakeAt);
            }

            return next;
        }
    }

    /// <summary>Collects the jobs that are over.</summary>
    public void Reap()
    {
        // The end of one can end another that stands before it.
        while (running.FindIndex(static sequence => sequence.IsOver) is var index and >= 0)
        {
            var sequence = running[index];
            running.RemoveAt(index);
            Finish(sequence, sequence.Collect());
            spare.Push(sequence);
        }
    }

    /// <summary>Starts one job, if any may start.</summary>
    public bool TryStart(TimeSpan now)
    {
        poller.Tick(now, health.Unreachable ?? openingFailure, isServed: device.Link is not null);
        if (Next(now) is not { } job)
            return false;
        var sequence = spare.TryPop(out var used) ? used : new(device, health, job);
        running.Add(sequence);
        sequence.Start(job);
        return true;
    }

    private Job? Next(TimeSpan now)
    {
        if (health.Unreachable is { } unreachable)
        {
            if (ResumeAfterOpening(unreachable))
                Reap();
            if (FailCalls(unreachable) is { } local)
                return local;
            if (running.Count > 0 || now < health.ProbeAt)
                return null;
            health.OnProbeStarted();
            return probe;
        }

        if (device.Link is null || (device.NeedsOpening && running.Exists(sequence => !sequence.AwaitsOpening)))
            return NextCall(onlyLocal: true);
        if (!device.NeedsOpening)
            return NextCallOrPoll();
        if (openingFailure is not null && now < reopenAt && running.Count == 0
            && (device.Calls.Waiting == 0 || device.Calls.TryPeek(out var first) && first.Operation.WorksOffline))
        {
            return NextCall(onlyLocal: true);
        }

        device.NeedsOpening = false;
        device.OpenedOn = device.Connection;
        return opening;
    }

    private Job? NextCallOrPoll()
    {
        var poll = poller.Peek();
        var starvesPolls = poll is { IsExclusive: true } && callsInARow >= LineQueue.MostCommandsInARow;
        if (!starvesPolls && NextCall(onlyLocal: false) is { } call)
        {
            callsInARow = poll is null ? 0 : callsInARow + 1;

            // A call that waits its turn is a whole row by itself.
            if (call.Priority == Priority.InTurn)
                callsInARow = LineQueue.MostCommandsInARow;
            return call;
        }

        var (calls, polls, exclusive) = Count();
        if (exclusive is { Job: Poll } && device.Calls.IsCommandNext && callsInARow < LineQueue.MostCommandsInARow)
            exclusive.PreemptIfUnsent();
        var mayPoll = poll is { IsExclusive: true }
            ? running.Count == 0
            : poll is not null && polls < inFlight && (exclusive is null || (calls > 0 && exclusive.Job != opening));
        return mayPoll ? poller.Take() : null;
    }

    private Call? NextCall(bool onlyLocal)
    {
        if (!device.Calls.TryPeek(out var call) || (onlyLocal && !call.Operation.WorksOffline))
            return null;
        var (calls, _, exclusive) = Count();
        var fits = exclusive is null && calls < (call.IsExclusive ? 1 : inFlight);
        return fits || (onlyLocal && exclusive?.Job == probe && calls == 0) ? device.Calls.Take() : null;
    }

    /// <summary>Fails the waiting calls, up to one that needs no device; that one is returned if it can start.</summary>
    private Call? FailCalls(MultidropException cause)
    {
        while (device.Calls.TryPeek(out var call))
        {
            if (call.Operation.WorksOffline)
                return NextCall(onlyLocal: true);
            tracer.EndCall(device.Calls.Take(), cause.As(cause.Kind, cause.Reason));
        }

        return null;
    }

    private (int Calls, int Others, Sequence? Exclusive) Count()
    {
        var calls = 0;
        Sequence? exclusive = null;
        foreach (var sequence in running)
        {
            calls += sequence.Job is Call ? 1 : 0;
            exclusive = sequence.Job.IsExclusive ? sequence : exclusive;
        }

        return (calls, running.Count - calls, exclusive);
    }

    private void Finish(Sequence sequence, Exception? error)
    {
        var failure = error as MultidropException;
        switch (sequence.Job)
        {
            case Call call:
                tracer.EndCall(call, sequence, error);
                return;
            case Poll poll when sequence.WasPreempted:
                poller.PutBack(poll);
                return;
            case Poll poll:
                callsInARow = 0;
                poller.Finish(poll, failure, sequence.HasUsedLine, sequence.TrueAt);
                break;
            case Probe:
                health.OnProbeEnded(failure);
                break;
            default:
                OnOpened(failure);
                break;
        }

        tracer.EndRecurringJob((RecurringJob)sequence.Job, sequence, failure);
    }

    /// <summary>Returns whether any sequence was waiting for the handshake.</summary>
    private bool ResumeAfterOpening(MultidropException? failure)
    {
        var waiting = running.Exists(sequence => sequence.AwaitsOpening);
        if (waiting)
            running.ForEach(sequence => sequence.OnOpened(failure));
        return waiting;
    }

    private void OnOpened(MultidropException? failure)
    {
        // What the handshake may have written is not the waiting callers' doing: theirs was never sent.
        openingFailure = failure is { Kind: ErrorKind.OutcomeUnknown, InnerException: MultidropException plain }
            ? device.Setup.Place(plain)
            : failure;
        failedOpenings = openingFailure is null ? 0 : failedOpenings + 1;
        ResumeAfterOpening(openingFailure);
        if (openingFailure is null)
            return;
        device.NeedsOpening = true;
        reopenAt = device.Now + device.Setup.Link.Backoff(failedOpenings);
        while (device.Calls.TryPeek(out var call) && !call.Operation.WorksOffline)
            tracer.EndCall(device.Calls.Take(), openingFailure.As(openingFailure.Kind, openingFailure.Reason));
    }
}
