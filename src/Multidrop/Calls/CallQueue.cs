using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Timing;

namespace Multidrop.Calls;

/// <summary>
/// The calls that wait for one device actor. They wait here rather than in its mailbox, which has no limit and would drop
/// them without a word when the actor stops.
/// </summary>
internal sealed class CallQueue(DeviceSetup setup) : ICallRoute, IThreadPoolWorkItem
{
    private readonly Lock gate = new();
    private readonly int limit = setup.Get(DeviceSettings.QueueLimit);
    private Queue<Call> calls = new();
    private IActorRef actor = ActorRefs.Nobody;
    private MultidropException? closedBecause;
    private TimeSpan nextDeadline = Clock.Never;

    public int Waiting => calls.Count;

    /// <summary>Whether the first waiting call is one that goes before polls.</summary>
    public bool IsCommandNext => Waiting > 0 && TryPeek(out var first) && first.Priority == Priority.Command;

    /// <summary>No waiting call is due before this.</summary>
    public TimeSpan NextDeadline
    {
        get
        {
            lock (gate)
                return nextDeadline;
        }
    }

    public void Attach(IActorRef device) => actor = device;

    public void Submit(Call call)
    {
        if (call.Cancellation.CanBeCanceled)
        {
            call.Registration = call.Cancellation.UnsafeRegister(
                static device => (device as IActorRef)?.Tell(Signal.Sweep, ActorRefs.NoSender), actor);
        }

        MultidropException? refusal;
        lock (gate)
        {
            refusal = closedBecause?.As(closedBecause.Kind, closedBecause.Reason) ?? (calls.Count < limit ? null : Overloaded());
            if (refusal is null)
                Enqueue(call);
        }

        if (refusal is not null)
            call.End(setup.Place(refusal));
        else if (call.Cancellation.IsCancellationRequested)
            actor.Tell(Signal.Sweep, ActorRefs.NoSender);
        else
            Relay.RunForCaller(this);
    }

    public void Execute() => actor.Tell(Signal.Input, ActorRefs.NoSender);

    public bool TryPeek([NotNullWhen(true)] out Call? call)
    {
        lock (gate)
            return calls.TryPeek(out call);
    }

    public Call Take()
    {
        lock (gate)
            return calls.Dequeue();
    }

    /// <summary>Removes the calls that were cancelled or are overdue.</summary>
    public List<Call> TakeGivenUp(TimeSpan now)
    {
        List<Call> givenUp = [];
        lock (gate)
        {
            nextDeadline = Clock.Never;
            for (var left = calls.Count; left > 0; left--)
            {
                var call = calls.Dequeue();
                if (call.IsGivenUp(now))
                    givenUp.Add(call);
                else
                    Enqueue(call);
            }
        }

        return givenUp;
    }

    /// <summary>Ends what waits, and everything that comes later.</summary>
    public void Close(MultidropException reason)
    {
        Queue<Call> left;
        lock (gate)
            (closedBecause, left, calls) = (reason, calls, new());
        foreach (var call in left)
            call.End(setup.Place(reason.As(reason.Kind, reason.Reason)));
    }

    private void Enqueue(Call call)
    {
        calls.Enqueue(call);
        nextDeadline = Clock.Earlier(nextDeadline, call.Deadline);
    }

    private MultidropException Overloaded() => new(ErrorKind.Overloaded, FormattableString.Invariant(
        $"{limit} calls are already waiting for the device. Call less often, await each call, or raise queue-limit."));
}
