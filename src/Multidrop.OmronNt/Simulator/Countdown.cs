namespace Multidrop.OmronNt;

/// <summary>
/// One of the terminal's timeouts. It holds itself weakly, so that a simulator that nobody uses any more stops.
/// </summary>
internal sealed class Countdown(TimeProvider time, Lock gate)
{
    private ITimer? timer;
    private Action? action;
    private int round;

    public bool IsRunning => action is not null;

    public void Start(TimeSpan after, Action then)
    {
        Stop();
        action = then;
        timer = time.CreateTimer(Ring, (new WeakReference<Countdown>(this), round), after, Timeout.InfiniteTimeSpan);
    }

    public void Stop()
    {
        timer?.Dispose();
        (timer, action, round) = (null, null, round + 1);
    }

    private static void Ring(object? state)
    {
        if (state is (WeakReference<Countdown> weak, int started) && weak.TryGetTarget(out var countdown))
            countdown.Expire(started);
    }

    private void Expire(int started)
    {
        lock (gate)
        {
            if (started != round || action is not { } due)
                return;
            Stop();
            due();
        }
    }
}
