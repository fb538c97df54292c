using System.Collections.Concurrent;
using System.Diagnostics;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>
/// Runs the work of the process's TCP connections on the thread pool. A sentry thread sleeps until a socket has news, and
/// calls a pool thread. That one looks for more before it leaves; and while news come faster than a thread wakes, it keeps
/// looking, and the sentry rests.
/// </summary>
internal sealed class SocketWatch : IThreadPoolWorkItem
{
    private const int QuickInARow = 16;
    private const long NotIdle = 0;

    /// <summary>Then the thread goes back to the pool, which would take a longer stay for starvation.</summary>
    private const int MostInOneGo = 1024;

    /// <summary>A peer on this machine or behind one switch can answer within this. No serial device and few PLCs do.</summary>
    private static readonly TimeSpan Quick = TimeSpan.FromMicroseconds(200);

    /// <summary>The sentry takes over again if no pool thread has looked for this long, as when a caller's code blocks.</summary>
    private static readonly TimeSpan LongestRest = TimeSpan.FromMilliseconds(1);

    private static readonly Lock Starting = new();
    private static SocketWatch? shared;

    private readonly ConcurrentQueue<ISocketWork> due = [];
    private readonly FileWaiter sentry;

    // Races on these three cost a wake-up or one rest of the sentry, and never any news.
    private long idleSince;
    private int quickNews;
    private volatile bool hasLooked;

    private volatile bool isSentryRelieved;
    private volatile bool isHelpCalled;
    private volatile bool hasLookout;

    private SocketWatch(Epoll sockets, FileWaiter sentry)
    {
        (Sockets, this.sentry) = (sockets, sentry);
        new Thread(Guard) { IsBackground = true, Name = "socket sentry" }.UnsafeStart();
    }

    public static bool IsSupported => OperatingSystem.IsLinux();

    /// <summary>Lasts as long as the process. If that is out of files at the first use, the next use tries again.</summary>
    public static SocketWatch Shared
    {
        get
        {
            lock (Starting)
                return shared ??= new(new(), new());
        }
    }

    public Epoll Sockets { get; }

    private bool IsBusy => Volatile.Read(ref quickNews) >= QuickInARow && Environment.ProcessorCount > 1;

    private bool HasPoolOtherWork => ThreadPool.PendingWorkItemCount > (isHelpCalled ? 1 : 0);

    /// <summary>For work that has left something undone. It runs again after the others.</summary>
    public void Repeat(ISocketWork work)
    {
        due.Enqueue(work);
        CallHelp();
    }

    public void Execute()
    {
        Interlocked.Exchange(ref isHelpCalled, false);
        for (var left = MostInOneGo; left > 0; left--)
        {
            if (Next() is not { } work)
                return;

            // The work may end in a caller's code that blocks, so the rest must not depend on this thread.
            if (!due.IsEmpty)
                CallHelp();
            Relay.Run(work);
            if (HasPoolOtherWork)
                break;
        }

        CallHelp();
    }

    private void Guard()
    {
        while (true)
        {
            try
            {
                sentry.Wait(Sockets.File, Readiness.Readable, TimeSpan.MaxValue);
                if (Collect())
                    CallHelp();
                while (isSentryRelieved)
                {
                    hasLooked = false;
                    sentry.Sleep(LongestRest);
                    if (!hasLooked)
                        isSentryRelieved = false;
                }
            }
            catch (MultidropException)
            {
                // The kernel is out of memory for the wait. Every link depends on this thread, so it tries again.
                Thread.Sleep(LongestRest);
            }
        }
    }

    private void CallHelp()
    {
        if (!Interlocked.Exchange(ref isHelpCalled, true))
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
    }

    private ISocketWork? Next()
    {
        ISocketWork? work;
        while (!due.TryDequeue(out work))
        {
            if (IsBusy)
                RelieveSentry(true);
            if (Look())
                continue;
            Interlocked.CompareExchange(ref idleSince, Stopwatch.GetTimestamp(), NotIdle);

            // One lookout is enough, and it is that one which gives the watch back.
            if (Interlocked.Exchange(ref hasLookout, true))
                return null;
            var hasFound = LookOut();
            hasLookout = false;
            if (!hasFound)
            {
                RelieveSentry(false);
                return null;
            }
        }

        return work;
    }

    /// <summary>Spends on the sockets the time that an idle pool thread would spin anyway.</summary>
    private bool LookOut()
    {
        var start = Stopwatch.GetTimestamp();
        while (IsBusy && Stopwatch.GetElapsedTime(start) < Quick && ThreadPool.PendingWorkItemCount == 0)
        {
            Thread.Yield();
            if (Look())
                return true;
        }

        return false;
    }

    private bool Look()
    {
        hasLooked = true;
        return Collect();
    }

    private bool Collect()
    {
        if (!Sockets.Collect(due))
            return false;
        var since = Interlocked.Exchange(ref idleSince, NotIdle);
        quickNews = since == NotIdle || Stopwatch.GetElapsedTime(since) < Quick ? Math.Min(quickNews + 1, QuickInARow) : 0;
        return true;
    }

    private void RelieveSentry(bool isRelieved)
    {
        if (isSentryRelieved != isRelieved && Interlocked.Exchange(ref isSentryRelieved, isRelieved) != isRelieved)
            sentry.Interrupt();
    }
}
