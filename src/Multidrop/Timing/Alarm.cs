namespace Multidrop.Timing;

/// <summary>
/// Rings no sooner than the earliest time asked for. A later time does not touch the timer, which keeps timers off the hot
/// path; so whoever is woken checks what is due, and asks again for what is left.
/// </summary>
internal sealed class Alarm : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    private readonly Lock gate = new();
    private readonly Clock clock;
    private readonly Action ring;
    private readonly ITimer timer;
    private TimeSpan due = Clock.Never;
    private bool disposed;

    public Alarm(Clock clock, Action ring)
    {
        (this.clock, this.ring) = (clock, ring);
        using (ExecutionContext.SuppressFlow())
            timer = clock.Time.CreateTimer(_ => OnTimer(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public void RingBy(TimeSpan moment)
    {
        lock (gate)
        {
            if (moment >= due || disposed)
                return;
            due = moment;
            Arm();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            timer.Dispose();
        }
    }

    private void Arm()
    {
        var wait = Clock.Earlier(Clock.Later(due - clock.Now, TimeSpan.Zero), LongestWait);

        // System timers count whole milliseconds and round down, which would spin through the last one.
        if (clock.Time is not IWorkQueue)
            wait = TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds));
        timer.Change(wait, Timeout.InfiniteTimeSpan);
    }

    private void OnTimer()
    {
        lock (gate)
        {
            if (disposed || due == Clock.Never)
                return;
            if (clock.Now < due)
            {
                Arm();
                return;
            }

            due = Clock.Never;
        }

        ring();
    }
}
