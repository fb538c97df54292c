namespace Multidrop.Telemetry;

/// <summary>A link's running totals. Only its actors write them; metrics and the live page read them when they like.</summary>
internal sealed class LinkCounters
{
    public long NoiseBytes { get; set; }

    public long LateReplies { get; set; }

    public long StrayFrames { get; set; }

    public long DroppedAnswers { get; set; }

    public long Restarts { get; set; }

    public long Reconnects { get; set; }

    public int QueueDepth { get; set; }

    /// <summary>The time from each frame's first byte to its reply or timeout.</summary>
    public TimeSpan BusyTime { get; set; }
}

/// <summary>A device's running totals.</summary>
internal sealed class DeviceCounters
{
    public long Answered { get; private set; }

    public long Timeouts { get; private set; }

    public long BadFrames { get; private set; }

    /// <summary>Exchanges that the loss of the link cut short.</summary>
    public long Interrupted { get; private set; }

    public long SkippedPolls { get; set; }

    public long DroppedReports { get; set; }

    public void Count(ErrorKind? failure) => _ = failure switch
    {
        null => Answered++,
        ErrorKind.Timeout => Timeouts++,
        ErrorKind.BadFrame => BadFrames++,
        _ => Interrupted++,
    };
}
