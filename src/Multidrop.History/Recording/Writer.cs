using Multidrop.History.Storage;

namespace Multidrop.History.Recording;

/// <summary>
/// Carries the outbox to the store, tries again after a failure, and tells those who wait how it went. It owns the store.
/// </summary>
internal sealed class Writer(Store store, Outbox outbox, CursorBook cursors, Budget budget, Disk disk, TimeProvider time)
{
    /// <summary>The most that a power cut can cost. Waiting for the disk more often would wear an SD card.</summary>
    private static readonly TimeSpan SyncEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestTidying = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly List<TaskCompletionSource<Exception?>> waiters = [];
    private TaskCompletionSource woken = new();
    private long lastSync = time.GetTimestamp();
    private long failedAt;
    private long? busySince;
    private volatile Exception? failure;
    private volatile bool isStopping;
    private bool hasEnded;

    /// <summary>Why the last write has failed; null once one has worked.</summary>
    public Exception? Failure => failure;

    /// <summary>How long the present step has been waiting for the disk.</summary>
    public TimeSpan Busy
    {
        get
        {
            lock (gate)
                return busySince is { } since ? time.GetElapsedTime(since) : TimeSpan.Zero;
        }
    }

    public long Position => store.Position;

    public Action<Exception> WatchForDamage() => store.WatchForDamage();

    public void Wake()
    {
        TaskCompletionSource sleeping;
        lock (gate)
            sleeping = woken;
        disk.Continue(() => sleeping.TrySetResult());
    }

    /// <summary>
    /// Ends when all that is in the outbox and the cursors now has been committed, with null or with the failure.
    /// </summary>
    public Task<Exception?> CommitAsync()
    {
        var waiter = new TaskCompletionSource<Exception?>();
        lock (gate)
        {
            if (hasEnded)
                return Task.FromResult<Exception?>(new IOException("It has closed."));
            waiters.Add(waiter);
        }

        Wake();
        return waiter.Task;
    }

    /// <summary>Lets <see cref="RunAsync"/> write what is left, and end.</summary>
    public void Stop()
    {
        isStopping = true;
        Wake();
    }

    public async Task RunAsync()
    {
        try
        {
            for (var isLast = false; !isLast;)
            {
                var next = NextWakening();
                isLast = isStopping;
                if (isLast || failure is null || time.GetElapsedTime(failedAt) >= RetryAfter)
                    await TryAsync(isLast ? FinishAsync : WorkAsync).ConfigureAwait(false);
                if (failure is { } cause)
                    Release(Waiting(), cause);
                if (!isLast)
                    await next.ConfigureAwait(false);
            }
        }
        finally
        {
            lock (gate)
                hasEnded = true;
            Release(Waiting(), failure ?? new IOException("It has closed."));
            await disk.CloseAsync(store).ConfigureAwait(false);
        }
    }

    private Task NextWakening()
    {
        lock (gate)
            return (woken = new()).Task;
    }

    private async Task TryAsync(Func<Task> work)
    {
        try
        {
            await work().ConfigureAwait(false);
        }
        catch (Exception cause) when (Database.IsFailure(cause) || cause is MultidropException)
        {
            failedAt = time.GetTimestamp();
            failure = cause;
        }
    }

    /// <summary>What is new goes first, before each step of the tidying.</summary>
    private async Task WorkAsync()
    {
        do
        {
            await DrainAsync().ConfigureAwait(false);
        }
        while (!isStopping && await OnDiskAsync(store.Tidy).ConfigureAwait(false));
    }

    private async Task FinishAsync()
    {
        await DrainAsync().ConfigureAwait(false);
        var (began, hasMore) = (time.GetTimestamp(), true);
        while (hasMore && time.GetElapsedTime(began) < LongestTidying)
            hasMore = await OnDiskAsync(store.TidyForRest).ConfigureAwait(false);
    }

    private async Task DrainAsync()
    {
        var (waiting, goal) = (Waiting(), outbox.Added);
        var isSyncDue = isStopping || time.GetElapsedTime(lastSync) >= SyncEvery;
        while (outbox.Written < goal || cursors.HasUnsaved || failure is not null)
        {
            var appends = outbox.Peek(budget.Step);
            var durable = isSyncDue || appends.Exists(append => append is EntryAppend { IsAwaited: true });
            await OnDiskAsync(() => store.Write(appends, durable)).ConfigureAwait(false);
            outbox.Remove(appends.Count);
            failure = null;
            if (durable)
                lastSync = time.GetTimestamp();
            if (outbox.Written >= goal)
                break;
        }

        Release(waiting, null);
    }

    private async Task<bool> OnDiskAsync(Func<bool> step)
    {
        lock (gate)
            busySince = time.GetTimestamp();
        try
        {
            return await disk.WriteAsync(step).ConfigureAwait(false);
        }
        finally
        {
            lock (gate)
                busySince = null;
        }
    }

    private List<TaskCompletionSource<Exception?>> Waiting()
    {
        lock (gate)
            return [.. waiters];
    }

    private void Release(List<TaskCompletionSource<Exception?>> some, Exception? cause)
    {
        lock (gate)
            waiters.RemoveRange(0, some.Count);
        some.ForEach(waiter => disk.Continue(() => waiter.SetResult(cause)));
    }
}
