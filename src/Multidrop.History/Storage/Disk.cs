namespace Multidrop.History.Storage;

/// <summary>
/// Where work on the file runs: never on a thread of the pool, since a disk that hangs would then hold up polls.
/// </summary>
internal class Disk
{
    private static readonly Disk Threads = new OwnThreads();

    /// <summary>Virtual time would not wait for another thread, so there the work is done on the spot.</summary>
    public static Disk For(TimeProvider time) => time == TimeProvider.System ? Threads : new();

    public virtual Task<T> WriteAsync<T>(Func<T> work) => OnTheSpot(work);

    public virtual Task<T> ReadAsync<T>(Func<T> work, CancellationToken cancellation) => OnTheSpot(work);

    public virtual Task CloseAsync(IDisposable file) => WriteAsync(() =>
    {
        file.Dispose();
        return true;
    });

    /// <summary>Wakes the writer, or someone who has waited for it.</summary>
    public virtual void Continue(Action wake)
    {
        // Under a test's context they would go on in the pool.
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        wake();
        SynchronizationContext.SetSynchronizationContext(context);
    }

    private static Task<T> OnTheSpot<T>(Func<T> work)
    {
        try
        {
            return Task.FromResult(work());
        }
        catch (Exception cause)
        {
            return Task.FromException<T>(cause);
        }
    }

    private sealed class OwnThreads : Disk
    {
        private static readonly SemaphoreSlim Readers = new(4);

        public override Task<T> WriteAsync<T>(Func<T> work) => Start(work);

        public override void Continue(Action wake) =>
            ThreadPool.UnsafeQueueUserWorkItem(static wake => wake(), wake, preferLocal: false);

        public override async Task<T> ReadAsync<T>(Func<T> work, CancellationToken cancellation)
        {
            await Readers.WaitAsync(cancellation).ConfigureAwait(false);
            try
            {
                return await Start(work).ConfigureAwait(false);
            }
            finally
            {
                Readers.Release();
            }
        }

        private static Task<T> Start<T>(Func<T> work) => Task.Factory.StartNew(
            work, CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default);
    }
}
