namespace Multidrop.Timing;

/// <summary>A time provider that also runs the plant's work, so that a test controls both time and order.</summary>
internal interface IWorkQueue
{
    void Post(IThreadPoolWorkItem work);
}

/// <summary>
/// The plant's monotonic time. Every deadline is a <see cref="TimeSpan"/> on this clock, never a wall-clock time.
/// </summary>
internal sealed class Clock(TimeProvider time)
{
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    private readonly long origin = time.GetTimestamp();
    private readonly IWorkQueue? queue = time as IWorkQueue;

    public TimeProvider Time => time;

    public TimeSpan Now => time.GetElapsedTime(origin);

    public DateTimeOffset UtcNow => time.GetUtcNow();

    public static TimeSpan Earlier(TimeSpan a, TimeSpan b) => a < b ? a : b;

    public static TimeSpan Later(TimeSpan a, TimeSpan b) => a > b ? a : b;

    public DateTimeOffset ToUtc(TimeSpan moment) => UtcNow + (moment - Now);

    /// <summary>Runs work that wakes a caller, so that the caller's code never runs inside an actor.</summary>
    public void Post(IThreadPoolWorkItem work)
    {
        if (queue is null)
            Relay.PostLast(work);
        else
            queue.Post(work);
    }

    /// <summary>Runs an actor's mailbox.</summary>
    public void PostStep(IThreadPoolWorkItem step)
    {
        if (queue is null)
            Relay.Post(step);
        else
            queue.Post(step);
    }

    /// <summary>Continues as posted work.</summary>
    public Task YieldAsync()
    {
        var turn = new Turn();
        Post(turn);
        return turn.Task;
    }

    private sealed class Turn : TaskCompletionSource, IThreadPoolWorkItem
    {
        public void Execute() => SetResult();
    }
}
