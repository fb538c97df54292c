using System.Collections.Concurrent;

namespace Multidrop.Timing;

/// <summary>
/// Keeps a chain of work on the pool thread that began it. A reply passes from socket to link to device to caller, and each
/// step starts as the last one ends; waking another thread for each would cost more than all of the steps together.
/// </summary>
internal static class Relay
{
    /// <summary>After so many steps the thread goes back to the pool, so that a chain without end starves nobody.</summary>
    private const int MostSteps = 64;

    private static readonly ConcurrentQueue<IThreadPoolWorkItem> Starts = [];
    private static readonly Starter Start = new();

    [ThreadStatic]
    private static Chain? chain;

    /// <summary>Runs a step of the runtime's own, which never blocks.</summary>
    public static void Post(IThreadPoolWorkItem step)
    {
        if (chain is { IsRunning: true } running)
        {
            running.Steps.Enqueue(step);
            return;
        }

        Starts.Enqueue(step);
        ThreadPool.UnsafeQueueUserWorkItem(Start, preferLocal: false);
    }

    /// <summary>Runs a caller's code, which may block: on this thread only if nothing else is left for it to do.</summary>
    public static void PostLast(IThreadPoolWorkItem work)
    {
        if (chain is { IsRunning: true, Last: null } running)
            running.Last = work;
        else
            ThreadPool.UnsafeQueueUserWorkItem(work, preferLocal: false);
    }

    /// <summary>Begins a chain here, where the caller has nothing more to do on this thread.</summary>
    public static void Run(IThreadPoolWorkItem step)
    {
        if (chain is { IsRunning: true } || !Thread.CurrentThread.IsThreadPoolThread)
        {
            Post(step);
            return;
        }

        var own = chain ??= new();
        own.IsRunning = true;
        own.Steps.Enqueue(step);
        for (var left = MostSteps; left > 0 && own.Steps.TryDequeue(out var next); left--)
            next.Execute();
        (var last, own.Last, own.IsRunning) = (own.Last, null, false);
        while (own.Steps.TryDequeue(out var rest))
            Post(rest);
        last?.Execute();
    }

    private sealed class Chain
    {
        public Queue<IThreadPoolWorkItem> Steps { get; } = new();

        public IThreadPoolWorkItem? Last { get; set; }

        public bool IsRunning { get; set; }
    }

    private sealed class Starter : IThreadPoolWorkItem
    {
        public void Execute()
        {
            if (Starts.TryDequeue(out var step))
                Run(step);
        }
    }
}
