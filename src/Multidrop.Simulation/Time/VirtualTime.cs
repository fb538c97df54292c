using System.Runtime.ExceptionServices;
using Multidrop.Timing;

namespace Multidrop.Simulation;

/// <summary>
/// Runs a test, a <see cref="SimulatedPlant"/>'s actors and all their timers on one thread. Time stands still while there is
/// work, and jumps when there is none; so a minute's timeout takes microseconds, and the same test always runs the same way.
/// </summary>
public sealed class VirtualTime : TimeProvider, IWorkQueue
{
    private static readonly DateTimeOffset Start = new(2026, 1, 5, 8, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan RealPatience = TimeSpan.FromSeconds(60);

    private readonly object gate = new();
    private readonly Queue<IThreadPoolWorkItem> work = new();
    private readonly PriorityQueue<VirtualTimer, (long Due, long Order)> timers = new();
    private long now;
    private long order;
    private int pauses;
    private bool hasEnded;

    private VirtualTime()
    {
    }

    /// <summary>The virtual time since the test began.</summary>
    public TimeSpan Elapsed => TimeSpan.FromTicks(GetTimestamp());

    /// <inheritdoc/>
    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <inheritdoc/>
    public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

    /// <summary>Says of each piece of the plant's work how long it has to wait for a thread, to play a starved process.</summary>
    internal Func<IThreadPoolWorkItem, TimeSpan>? Starves { get; set; }

    /// <summary>How far the calendar has been set from the time that has passed.</summary>
    internal TimeSpan CalendarError { get; set; }

    /// <summary>Runs a test to its end.</summary>
    /// <param name="test">Await only the plant and this clock. Wrap anything else in <see cref="PauseFor"/>.</param>
    /// <param name="limit">The virtual time after which a test that is still waiting fails; an hour if null.</param>
    public static void Run(Func<VirtualTime, Task> test, TimeSpan? limit = null)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                new VirtualTime().Loop(test, limit ?? TimeSpan.FromHours(1));
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        });
        thread.UnsafeStart();
        thread.Join();
        failure?.Throw();
    }

    /// <summary>Lets virtual time pass, to the tick.</summary>
    public Task Delay(TimeSpan time, CancellationToken cancellationToken = default)
    {
        var passed = new TaskCompletionSource();
        CreateTimer(_ => passed.SetResult(), null, time < TimeSpan.Zero ? TimeSpan.Zero : time, Timeout.InfiniteTimeSpan);
        return passed.Task.WaitAsync(cancellationToken);
    }

    /// <summary>Keeps the clock still until something in real time, such as a file's I/O, has ended.</summary>
    public async Task PauseFor(Task outside, CancellationToken cancellationToken = default)
    {
        outside = outside.WaitAsync(cancellationToken);
        Interlocked.Increment(ref pauses);
        await outside.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var back = new TaskCompletionSource();
        Enqueue(new Callback(_ => { Interlocked.Decrement(ref pauses); back.SetResult(); }, null, null));
        await back.Task.ConfigureAwait(false);
        await outside.ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public override long GetTimestamp() => Volatile.Read(ref now);

    /// <inheritdoc/>
    public override DateTimeOffset GetUtcNow() => Start + Elapsed + CalendarError;

    /// <inheritdoc/>
    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new VirtualTimer(this, callback, state);
        timer.Change(dueTime, period);
        return timer;
    }

    void IWorkQueue.Post(IThreadPoolWorkItem item)
    {
        if (Starves?.Invoke(item) is { Ticks: > 0 } wait)
            CreateTimer(_ => Enqueue(item), null, wait, Timeout.InfiniteTimeSpan);
        else
            Enqueue(item);
    }

    private void Enqueue(IThreadPoolWorkItem item)
    {
        lock (gate)
        {
            // An actor system may still be winding down when its test has ended.
            if (hasEnded)
                ThreadPool.UnsafeQueueUserWorkItem(item, preferLocal: false);
            else
                work.Enqueue(item);
            Monitor.Pulse(gate);
        }
    }

    private void Loop(Func<VirtualTime, Task> test, TimeSpan limit)
    {
        Task? running = null;
        new TestContext(this).Post(_ => running = test(this), null);
        try
        {
            while (running is not { IsCompleted: true })
                Next(limit).Execute();
        }
        finally
        {
            lock (gate)
                hasEnded = true;
            while (work.TryDequeue(out var left))
                Enqueue(left);
        }

        running.GetAwaiter().GetResult();
    }

    private IThreadPoolWorkItem Next(TimeSpan limit)
    {
        lock (gate)
        {
            while (true)
            {
                if (work.TryDequeue(out var item))
                    return item;
                while (Volatile.Read(ref pauses) == 0 && timers.TryDequeue(out var timer, out var entry))
                {
                    if (timer.Order != entry.Order)
                        continue;
                    if (entry.Due > limit.Ticks)
                        throw new TimeoutException($"The test is still waiting after {limit} of virtual time.");
                    Volatile.Write(ref now, entry.Due);
                    return timer;
                }

                if (!Monitor.Wait(gate, RealPatience))
                {
                    throw new TimeoutException(
                        $"After {Elapsed} of virtual time the test waits for something that will never happen.");
                }
            }
        }
    }

    /// <summary>
    /// Brings the test's own awaits back to the loop. The plant's work runs with no context, as it does on the thread pool.
    /// </summary>
    private sealed class TestContext(VirtualTime time) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => time.Enqueue(new Callback(d, state, this));

        public override SynchronizationContext CreateCopy() => this;
    }

    private sealed class Callback(SendOrPostCallback callback, object? state, SynchronizationContext? context)
        : IThreadPoolWorkItem
    {
        public void Execute()
        {
            SynchronizationContext.SetSynchronizationContext(context);
            callback(state);
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    private sealed class VirtualTimer(VirtualTime time, TimerCallback callback, object? state) : ITimer, IThreadPoolWorkItem
    {
        private TimeSpan repeat;

        /// <summary>Marks its one valid entry in the queue.</summary>
        public long Order { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            lock (time.gate)
            {
                (Order, repeat) = (++time.order, period);
                if (dueTime != Timeout.InfiniteTimeSpan)
                    time.timers.Enqueue(this, (time.now + dueTime.Ticks, Order));
                Monitor.Pulse(time.gate);
                return true;
            }
        }

        public void Execute()
        {
            if (repeat > TimeSpan.Zero)
                Change(repeat, repeat);
            callback(state);
        }

        public void Dispose() => Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
