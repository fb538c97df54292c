namespace Multidrop.Cluster;

/// <summary>
/// The work that extensions want done on one node at a time. A duty is placed and leased like a link, among the nodes that ask
/// for it. It is no part of the layout, so nodes may differ in their extensions.
/// </summary>
internal sealed class Duties(NodeContext node)
{
    /// <summary>The upper half of every duty's key, by which a node knows one that it has never heard of.</summary>
    private const long Mark = 0x44555459;

    /// <summary>As long as any extension has to stop.</summary>
    private static readonly TimeSpan LongestEnd = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly List<Request> requests = [];

    public long[] Keys
    {
        get
        {
            lock (gate)
                return [.. requests.Select(request => request.Key).Distinct()];
        }
    }

    public static bool IsDuty(long key) => key >> 32 == Mark;

    public static long KeyOf(string name) => (Mark << 32) | (uint)Layout.Hash([name]);

    public async Task RunAsync(string name, Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        using var turn = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var request = new Request(KeyOf(name), turn);
        lock (gate)
            requests.Add(request);
        try
        {
            await request.Started.Task.WaitAsync(cancellation).ConfigureAwait(false);
            ClusterLog.TakesTurn(node.Logger, node.Self, name);
            await work(turn.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (turn.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            // To lose the turn is no failure.
        }
        finally
        {
            lock (gate)
                requests.Remove(request);
            request.Ended.SetResult();
        }
    }

    /// <summary>Starts the oldest request of each duty that this node holds.</summary>
    public void Start(Func<long, bool> isHeld)
    {
        lock (gate)
        {
            foreach (var request in requests.DistinctBy(request => request.Key).Where(request => isHeld(request.Key)))
                request.Started.TrySetResult();
        }
    }

    /// <summary>Cancels a duty's work, and ends when that has, or has had its time. It never fails.</summary>
    public async Task EndAsync(long key)
    {
        Task ended;
        lock (gate)
        {
            if (requests.Find(request => request.Key == key && request.Started.Task.IsCompleted) is not { } running)
                return;

            // The extension's code must run neither under this lock nor in the steward.
            ended = Task.WhenAll(running.Turn.CancelAsync(), running.Ended.Task);
        }

        await ended.WaitAsync(LongestEnd, node.Clock.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed record Request(long Key, CancellationTokenSource Turn)
    {
        public TaskCompletionSource Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
