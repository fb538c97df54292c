namespace Multidrop.GrafSyteco;

/// <summary>
/// A simulator's timer, which rings under its gate. A simulator on a serial line is never told that it is no longer needed, so
/// the timer does not keep it alive.
/// </summary>
internal sealed class Alarm(TimeProvider time, Lock gate, Action ring)
{
    private ITimer? timer;
    private long turn;

    public void Set(TimeSpan delay)
    {
        Cancel();
        timer = time.CreateTimer(Fire, (new WeakReference<Alarm>(this), turn), delay, Timeout.InfiniteTimeSpan);
    }

    public void Cancel()
    {
        turn++;
        timer?.Dispose();
        timer = null;
    }

    private static void Fire(object? state)
    {
        if (state is (WeakReference<Alarm> reference, long due) && reference.TryGetTarget(out var alarm))
            alarm.Ring(due);
    }

    private void Ring(long due)
    {
        lock (gate)
        {
            if (due == turn)
                ring();
        }
    }
}
