namespace Multidrop.Melsec;

/// <summary>One of the module's timers. It is used under the gate, and never fires once it has been stopped.</summary>
internal sealed class Watchdog(Lock gate, TimeProvider time)
{
    private ITimer? timer;
    private long round;

    public bool IsRunning => timer is not null;

    public void Start(TimeSpan after, Action fire)
    {
        Stop();
        var own = round;
        timer = time.CreateTimer(_ => Fire(own, fire), null, after, Timeout.InfiniteTimeSpan);
    }

    public void Stop()
    {
        timer?.Dispose();
        (timer, round) = (null, round + 1);
    }

    private void Fire(long own, Action fire)
    {
        lock (gate)
        {
            if (own != round)
                return;
            Stop();
            fire();
        }
    }
}
