using System.Diagnostics;
using System.Runtime.CompilerServices;
using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Calls;

/// <summary>Where a device's calls go: to its actor, or to another node. Whoever takes a call must end it.</summary>
internal interface ICallRoute
{
    int Waiting { get; }

    void Submit(Call call);

    /// <summary>
    /// Another route is about to take its place. One that keeps calls waiting passes them on, so that none is overtaken.
    /// </summary>
    void MakeWayFor(ICallRoute? next)
    {
    }
}

/// <summary>One caller's operation, from the typed client until it ends, which it does exactly once.</summary>
internal abstract class Call(Clock clock, OperationInfo info) : Job, IThreadPoolWorkItem
{
    private int hasEnded;

    public override string Name => info.Name;

    public override Priority Priority => WaitsItsTurn || Operation.WaitsItsTurn ? Priority.InTurn : Priority.Command;

    public override bool IsExclusive => NeedsDevice;

    public abstract Operation Operation { get; }

    public bool NeedsDevice { get; init; }

    /// <summary>Whether its caller has asked for it to queue among the polls, whatever its operation says.</summary>
    public bool WaitsItsTurn { get; init; }

    public TimeSpan StartedAt { get; init; }

    /// <summary>How long it may take from its start, or from its latest progress.</summary>
    public TimeSpan Allowance { get; init; }

    public TimeSpan Deadline { get; set; }

    /// <summary>When the command that it stands for expires. No progress moves its deadline beyond that.</summary>
    public TimeSpan NotAfter { get; init; } = Clock.Never;

    public CancellationToken Cancellation { get; init; }

    public CancellationTokenRegistration Registration { get; set; }

    public ProgressReports? Progress { get; init; }

    public Activity? Span { get; set; }

    /// <summary>Its device, while it has no span only because healthy reads are sampled.</summary>
    public DeviceSetup? SampledOutOn { get; set; }

    public bool HasEnded => Volatile.Read(ref hasEnded) != 0;

    protected Exception? Error { get; private set; }

    /// <summary>A failure that is part of the result. Only for a call that has one.</summary>
    public abstract MultidropException? FailureInResult { get; }

    public bool IsGivenUp(TimeSpan now) => Cancellation.IsCancellationRequested || now >= Deadline;

    /// <summary>Why a call that <see cref="IsGivenUp"/> ends, if nothing was written.</summary>
    public Exception GiveUpReason(ErrorKind kind, string detail) => Cancellation.IsCancellationRequested
        ? new OperationCanceledException(Cancellation)
        : new MultidropException(kind, $"The call did not end within its deadline of {Words.Duration(Allowance)}. {detail}");

    public void ReportProgress(Progress progress, TimeSpan now)
    {
        Deadline = Clock.Earlier(now + Allowance, NotAfter);
        Progress?.Report(progress);
    }

    /// <summary>Something has gone wrong, so it gets the span that sampling denied it.</summary>
    public void TraceAfterAll()
    {
        if (SampledOutOn is { } device)
        {
            Span = Spans.Call(device, info, Operation, default, clock.ToUtc(StartedAt));
            SampledOutOn = null;
        }
    }

    /// <summary>Ends it with its result or with an error. Later tries do nothing.</summary>
    public void End(Exception? error)
    {
        if (Interlocked.Exchange(ref hasEnded, 1) != 0)
            return;
        Error = error;
        Registration.Unregister();
        if (error is MultidropException)
            TraceAfterAll();
        SampledOutOn = null;
        if (Span is { } span)
            Spans.End(span, span.StartTimeUtc + (clock.Now - StartedAt), error ?? FailureInResult);
        if (Progress is null)
            clock.Post(this);
        else
            Progress.End(then: this, isSuccess: error is null);
    }

    /// <summary>Sets a result that was worked out on another node.</summary>
    public abstract void SetResult(object? result);

    public abstract void Execute();
}

internal sealed class Call<TResult>(Clock clock, OperationInfo info, Operation<TResult> operation) : Call(clock, info)
{
    // A task without the TaskCompletionSource around it. Until the operation has ended, the awaiter stands for its result.
    private AsyncTaskMethodBuilder<TResult> completion = WithTask();
    private ValueTaskAwaiter<TResult> running;

    public Task<TResult> Task => completion.Task;

    public override bool IsCompleted => running.IsCompleted;

    public override Operation Operation => operation;

    public override MultidropException? FailureInResult => operation.FailureIn(running.GetResult());

    public override void Start(DeviceProtocol protocol, Session session) => Follow(operation.StartAsync(protocol, session));

    public override void Collect() => Follow(new(running.GetResult()));

    public override void SetResult(object? result) => Follow(result is TResult value ? new(value) : default);

    public override void Execute()
    {
        if (Error is not null)
            completion.SetException(Error);
        else
            completion.SetResult(running.GetResult());
    }

    // The builder makes its task at the first use, and two threads must not race for that.
    private static AsyncTaskMethodBuilder<TResult> WithTask()
    {
        var builder = AsyncTaskMethodBuilder<TResult>.Create();
        _ = builder.Task;
        return builder;
    }

    private void Follow(ValueTask<TResult> task) => running = task.GetAwaiter();
}
