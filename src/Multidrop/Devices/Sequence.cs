using System.Threading.Tasks.Sources;
using Akka.Actor;
using Multidrop.Calls;
using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>
/// Runs one job's async method inside the device actor. Whatever the method awaits is completed here, while the actor handles a
/// message, and it continues on the spot; so it reads top to bottom, yet never runs beside the actor and never blocks it.
/// </summary>
internal sealed class Sequence(DeviceContext device, Health health, Job job) : Session, IValueTaskSource<ReadOnlyMemory<byte>>
{
    private readonly SequenceWait wait = new(device);
    private ManualResetValueTaskSourceCore<ReadOnlyMemory<byte>> awaited;
    private Exchange? exchange;
    private LineHold? hold;
    private Exception? interruption;
    private Exception? failureAtStart;
    private (Request? Request, SentFrame Sent, ReadOnlyMemory<byte> Reply) last;
    private bool isExchanging;
    private bool isCleaningUp;
    private bool hasWritten;

    public Job Job { get; private set; } = job;

    public AttemptLog AttemptLog { get; } = new(device.Setup);

    public TimeSpan StartedAt { get; private set; }

    /// <summary>When its wait ends.</summary>
    public TimeSpan WakeAt => wait.WakeAt;

    /// <summary>Whether its exchange waits here for the handshake on a new connection.</summary>
    public bool AwaitsOpening { get; private set; }

    /// <summary>The earliest time at which what it has read is known to have been true; null if it has read nothing.</summary>
    public TimeSpan? TrueAt { get; private set; }

    public bool HasUsedLine { get; private set; }

    /// <summary>Whether it was stopped to make way for a command, and has done nothing.</summary>
    public bool WasPreempted { get; private set; }

    public bool IsInterrupted => interruption is not null;

    /// <summary>Whether it awaits nothing of ours any more.</summary>
    public bool IsOver => !isExchanging && !wait.IsUnderWay;

    public override TimeSpan Now => device.Now;

    internal override DateTimeOffset ReadAt =>
        device.Clock.ToUtc(exchange is { IsAnswered: true } latest && HasUsedLine ? latest.TrueAt : Now);

    public void Start(Job next)
    {
        Job = next;
        StartedAt = Now;
        Stage = null;
        interruption = null;
        failureAtStart = null;
        last = default;
        HasUsedLine = false;
        WasPreempted = false;
        isCleaningUp = false;
        hasWritten = false;
        TrueAt = null;
        try
        {
            next.Start(device.Protocol, this);
        }
        catch (Exception error)
        {
            failureAtStart = error;
        }
    }

    /// <summary>How the job ended; null if it succeeded.</summary>
    public Exception? Collect()
    {
        Release();
        var error = failureAtStart
            ?? (Job.IsCompleted ? null : new InvalidOperationException("A sequence may await only the methods of its session."));
        try
        {
            if (error is null)
                Job.Collect();
        }
        catch (Exception thrown)
        {
            error = thrown;
        }

        return error is null
            ? null
            : Judge(error is MultidropException || error == interruption ? error : device.DriverFailed(error));
    }

    /// <summary>What the caller is told: once anything may have been written, only a refusal is a certain outcome.</summary>
    public Exception Judge(Exception error)
    {
        var failure = error as MultidropException;
        if ((hasWritten || (isExchanging && exchange is { MayHaveWritten: true })) && Job is Call
            && failure?.Kind is not (ErrorKind.Refused or ErrorKind.OutcomeUnknown))
        {
            failure = Unknown(failure ?? new(ErrorKind.Timeout, "The call was cancelled.", error));
        }

        if (failure is null)
            return error;
        AddEvidence(failure);
        return device.Setup.Place(failure);
    }

    internal override void AddEvidence(MultidropException failure)
    {
        var (request, sent, reply) =
            isExchanging && exchange is { HasLeft: true } ? (exchange.Request, exchange.Sent, default) : last;
        if (!failure.HasEvidence)
            request?.AddEvidence(failure, sent.ToBytes(), reply);
    }

    /// <summary>Lets what is on the wire finish, and makes every further step throw <paramref name="reason"/>.</summary>
    public void Interrupt(Exception reason)
    {
        interruption ??= reason;
        if (isCleaningUp)
            return;
        if (AwaitsOpening)
        {
            FailWaitingExchange(interruption);
        }
        else if (isExchanging)
        {
            exchange?.Withdraw();
            device.Link?.Tell(Signal.Sweep, ActorRefs.NoSender);
        }
        else if (wait.IsUnderWay)
        {
            EndWait(interruption);
        }
    }

    public void PreemptIfUnsent()
    {
        if (HasUsedLine || !isExchanging || IsInterrupted || exchange?.TryWithdrawUnsent() != true)
            return;
        WasPreempted = true;
        Interrupt(new OperationCanceledException());
    }

    /// <summary>The link actor is gone, and with it any hold. An exchange that it did not send back never reached it.</summary>
    public void OnLinkLost(MultidropException cause)
    {
        interruption = interruption ?? cause;
        hold = null;
        AwaitsOpening = false;
        if (isExchanging && exchange is { } lost)
        {
            lost.Withdraw();
            lost.Error = cause;
            exchange = null;
            Resume(lost);
        }
        else if (wait.IsUnderWay)
        {
            EndWait(cause);
        }
    }

    /// <summary>Its exchange has come back unfinished, because the device's handshake must precede it.</summary>
    public void OnNewConnection()
    {
        AwaitsOpening = true;

        // Neither a hold nor half a handshake means anything on a new connection.
        if (interruption is not null || hold is not null || Job is Opening)
            FailWaitingExchange(interruption ?? exchange?.Error ?? Renewed());
    }

    /// <summary>The handshake has ended, and the exchange that waited for it goes on unless that has failed.</summary>
    public void OnOpened(MultidropException? failure)
    {
        if (!AwaitsOpening || exchange is null)
            return;
        if (failure is not null || device.Link is not { } link)
        {
            FailWaitingExchange(failure?.As(failure.Kind, failure.Reason) ?? Renewed());
            return;
        }

        AwaitsOpening = false;
        exchange.Connection = device.OpenedOn;
        exchange.NewConnection = null;
        link.Tell(exchange, ActorRefs.NoSender);
    }

    public bool Awaits(Exchange returned) => isExchanging && returned == exchange;

    public void Resume(Exchange returned)
    {
        isExchanging = false;
        HasUsedLine = HasUsedLine || returned.HasLeft;
        hasWritten |= returned.MayHaveWritten;
        AttemptLog.Add(Stage, returned.Attempts);
        if (Job is Call { SampledOutOn: null } call)
            AttemptLog.Tell(call.Span, call.StartedAt);
        if (returned.IsAnswered)
        {
            last = (returned.Request, returned.Sent, returned.Reply);
            TrueAt = Clock.Earlier(TrueAt ?? Clock.Never, returned.TrueAt);
            awaited.SetResult(returned.Reply);
            return;
        }

        // The transport may notice a cancellation or a deadline before the actor hears of it.
        var error = returned.Error ?? (interruption ??= GiveUpReason());
        awaited.SetException(returned.MayHaveWritten && error is MultidropException failure ? Unknown(failure) : error);
    }

    /// <summary>Ends its wait if the condition holds or the time is up.</summary>
    public void Recheck()
    {
        if (wait.MayEnd())
            EndWait(null);
    }

    public override ValueTask<ReadOnlyMemory<byte>> ExchangeAsync(Request request)
    {
        ThrowIfInterrupted();
        var link = device.Link ?? throw new MultidropException(ErrorKind.LinkDown, "The link is not open.");

        // Work that a command waits for has the command's place in the queue.
        var isAwaited = Job.Priority == Priority.Poll && Job.IsExclusive && device.Calls.Waiting > 0;
        var priority = isAwaited ? Priority.Command : Job.Priority;
        exchange ??= new(device.Station, request, priority) { Owner = this };
        exchange.Prepare(request, priority);
        exchange.Hold = hold;
        exchange.TakesOlderReply = Job.TakesOlderReply(request);
        exchange.Connection = isCleaningUp || Job is Probe || (Job is Opening && !HasUsedLine) ? null : device.OpenedOn;
        (exchange.Cancellation, exchange.NotAfter) = Job is Call call && !isCleaningUp
            ? (call.Cancellation, call.Deadline)
            : (default, Clock.Never);
        isExchanging = true;
        awaited.Reset();
        link.Tell(exchange, ActorRefs.NoSender);
        return new(this, awaited.Version);
    }

    public override ValueTask<bool> WaitUntilAsync(Func<bool> condition, TimeSpan timeout) =>
        WaitAsync(condition, timeout, isPause: false);

    internal override ValueTask<bool> PauseAsync(TimeSpan time) => WaitAsync(static () => false, time, isPause: true);

    public override void Hold(TimeSpan longest, Message? closing = null)
    {
        Release();
        hold = new(device.Station, longest, closing);
    }

    public override void Release()
    {
        if (hold is not null)
            device.Link?.Tell(new Release(hold), ActorRefs.NoSender);
        hold = null;
    }

    public override void BeginCleanup() => isCleaningUp = true;

    public override void NoteWritten() => hasWritten = true;

    public override void NoteAbsence(string reason)
    {
        var cause = new MultidropException(ErrorKind.Offline, reason);
        AddEvidence(cause);
        health.OnAbsent(cause);
    }

    public override void ReportProgress(long done, long total)
    {
        if (Job is Call { HasEnded: false } call)
            call.ReportProgress(new(done, total), Now);
    }

    ReadOnlyMemory<byte> IValueTaskSource<ReadOnlyMemory<byte>>.GetResult(short token) => awaited.GetResult(token);

    ValueTaskSourceStatus IValueTaskSource<ReadOnlyMemory<byte>>.GetStatus(short token) => awaited.GetStatus(token);

    void IValueTaskSource<ReadOnlyMemory<byte>>.OnCompleted(
        Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        awaited.OnCompleted(continuation, state, token, ValueTaskSourceOnCompletedFlags.None);

    private static MultidropException Unknown(MultidropException cause) => new(
        ErrorKind.OutcomeUnknown,
        $"The write may or may not have been carried out; read the device before you repeat it. {cause.Reason}",
        cause)
    {
        Sent = cause.Sent,
        Received = cause.Received,
        Access = cause.Access,
    };

    private static MultidropException Renewed() =>
        new(ErrorKind.LinkDown, "The connection was renewed in the middle of the operation.");

    private async ValueTask<bool> WaitAsync(Func<bool> until, TimeSpan timeout, bool isPause)
    {
        ThrowIfInterrupted();
        if (until())
            return true;
        wait.Begin(until, timeout, isPause);
        awaited.Reset();
        await new ValueTask<ReadOnlyMemory<byte>>(this, awaited.Version);
        return until();
    }

    private void FailWaitingExchange(Exception cause)
    {
        AwaitsOpening = false;
        if (exchange is not { } waiting)
            return;
        health.Note(waiting);
        waiting.Error = cause as MultidropException;
        Resume(waiting);
    }

    private Exception GiveUpReason() =>
        (Job as Call)?.GiveUpReason(ErrorKind.Timeout, "Its turn on the line did not come.") ?? new OperationCanceledException();

    private void ThrowIfInterrupted()
    {
        if (!IsOver)
            throw new InvalidOperationException("A sequence awaits one step at a time.");
        if (interruption is not null && !isCleaningUp)
            throw interruption;
    }

    private void EndWait(Exception? error)
    {
        wait.End();
        if (error is null)
            awaited.SetResult(default);
        else
            awaited.SetException(error);
    }
}
