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

    public PlantContext Plant => plant;

    public LinkSetup Setup { get; } = plan.Setup;

    public LineMemory Memory => memory;

    public LinkCounters Counters => counters;

    public Clock Clock => plant.Clock;

    public WireObserver? Observer => plant.Observer;

    public TimeSpan LongestPause { get; } = Clock.Later(plan.Timing.Silence, plan.Timing.Turnaround);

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
