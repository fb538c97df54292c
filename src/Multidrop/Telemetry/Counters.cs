namespace Multidrop;

/// <summary>A link's running totals. They go on changing, and can be read from any thread.</summary>
public sealed class LinkCounters
{
    internal LinkCounters()
    {
    }

    /// <summary>Bytes that belonged to no frame.</summary>
    public long NoiseBytes { get; internal set; }

    /// <summary>Replies that came after their timeout.</summary>
    public long LateReplies { get; internal set; }

    /// <summary>Whole frames that nobody had asked for, duplicates among them.</summary>
    public long StrayFrames { get; internal set; }

    /// <summary>Answers to a device that asked faster than the line carries.</summary>
    public long DroppedAnswers { get; internal set; }

    /// <summary>Failures of the port or connection.</summary>
    public long Restarts { get; internal set; }

    /// <summary>Connections that were renewed after a timeout.</summary>
    public long Reconnects { get; internal set; }

    /// <summary>The exchanges that wait for the line now.</summary>
    public int QueueDepth { get; internal set; }

    /// <summary>The time from each frame's first byte to its reply or timeout.</summary>
    public TimeSpan BusyTime { get; internal set; }
}

/// <summary>A device's running totals. They go on changing, and can be read from any thread.</summary>
public sealed class DeviceCounters
{
    internal DeviceCounters()
    {
    }

    /// <summary>Frames that were answered, or that need no answer.</summary>
    public long Answered { get; private set; }

    /// <summary>Frames that got no answer.</summary>
    public long Timeouts { get; private set; }

    /// <summary>Frames after which bytes came, but no valid answer.</summary>
    public long BadFrames { get; private set; }

    /// <summary>Exchanges that the loss of the link cut short.</summary>
    public long Interrupted { get; private set; }

    /// <summary>Polls that were left out because the last had not ended.</summary>
    public long SkippedPolls { get; internal set; }

    /// <summary>Reports that came faster than they were served.</summary>
    public long DroppedReports { get; internal set; }

    /// <summary>The line's time that went to calls which wait their turn, such as a Modbus client's, timeouts included.</summary>
    public TimeSpan InTurnTime { get; internal set; }

    internal void Count(ErrorKind? failure) => _ = failure switch
    {
        null => Answered++,
        ErrorKind.Timeout => Timeouts++,
        ErrorKind.BadFrame => BadFrames++,
        _ => Interrupted++,
    };
}
