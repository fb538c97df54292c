using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Hosting;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>What each incarnation of one link works with.</summary>
internal sealed class LinkContext(PlantContext plant, LinkPlan plan, LineMemory memory, LinkCounters counters)
{
    private TimeSpan countedUntil;
    private long nextWarningTicks;

    public PlantContext Plant => plant;

    public LinkSetup Setup { get; } = plan.Setup;

    public LineMemory Memory => memory;

    public LinkCounters Counters => counters;

    public Clock Clock => plant.Clock;

    public WireObserver? Observer => plant.Observer;

    public TimeSpan LongestPause { get; } = Clock.Later(plan.Timing.Silence, plan.Timing.Turnaround);

    /// <summary>At most once a minute, since a stranger decides how often there is cause.</summary>
    public void Warn(string warning)
    {
        var (now, due) = (Clock.Now, Interlocked.Read(ref nextWarningTicks));
        if (now.Ticks >= due
            && Interlocked.CompareExchange(ref nextWarningTicks, now.Ticks + TimeSpan.TicksPerMinute, due) == due)
        {
            Log.LinkWarning(plant.LinkLogger, Setup.Name, warning);
        }
    }

    public void Record(Station station, in Attempt attempt)
    {
        // Attempts in flight together use the line once.
        counters.BusyTime += attempt.EndedAt - Clock.Later(attempt.SentAt, Clock.Earlier(countedUntil, attempt.EndedAt));
        countedUntil = attempt.EndedAt;
        station.Counters.Count(attempt.Error?.Kind);
        if (attempt.Error is null && attempt.Request is not Message)
            plant.Metrics.RecordReply(station, attempt.EndedAt - attempt.SentAt);
        Observer?.OnAttempt(station.Setup, attempt);
    }
}
