using Multidrop.Timing;

namespace Multidrop.Simulation;

/// <summary>Runs steps one at a time, each at its moment and never under a lock, on whichever thread comes by.</summary>
internal sealed class Agenda : IDisposable
{
    private readonly Lock gate = new();
    private readonly PriorityQueue<Action, (TimeSpan Due, long Order)> steps = new();
    private readonly Clock clock;
    private readonly Alarm alarm;
    private long order;
    private bool isRunning;

    public Agenda(Clock clock) => (this.clock, alarm) = (clock, new(clock, RunDue));

    /// <summary>Never runs the step on the spot, so a caller may hold a simulator's lock.</summary>
    public void At(TimeSpan moment, Action step)
    {
        lock (gate)
        {
            steps.Enqueue(step, (moment, order++));
            if (!isRunning)
                alarm.RingBy(moment);
        }
    }

    /// <summary>Runs the step on this thread, unless another is at work and will get to it.</summary>
    public void Now(Action step)
    {
        // Ahead of steps that are due this very tick: a host that has found the wire free has it.
        lock (gate)
            steps.Enqueue(step, (clock.Now - TimeSpan.FromTicks(1), order++));
        RunDue();
    }

    public void Dispose() => alarm.Dispose();

    private void RunDue()
    {
        lock (gate)
        {
            if (isRunning)
                return;
            isRunning = true;
        }

        while (TakeDue() is { } step)
            step();
    }

    private Action? TakeDue()
    {
        lock (gate)
        {
            if (steps.TryPeek(out _, out var next) && next.Due <= clock.Now)
                return steps.Dequeue();
            isRunning = false;
            if (steps.Count > 0)
                alarm.RingBy(next.Due);
            return null;
        }
    }
}
