namespace Multidrop.History.Storage;

/// <summary>How <c>limit</c> and <c>keep</c> are shared out.</summary>
internal sealed class Budget(long limit, TimeSpan keep)
{
    /// <summary>The most that the write-ahead log may take.</summary>
    public long Log => Math.Min(limit / 4, Math.Max(64_000_000, limit / 16));

    /// <summary>The most that the file may take. The log's index has 32 kB for each 4,000 of the log's pages.</summary>
    public long File => limit - Log - 32_768 - (Log / 100);

    /// <summary>The length at which the log is emptied into the file.</summary>
    public long Checkpoint => Math.Min(Log / 8, 2_000_000);

    /// <summary>About the most that one transaction writes.</summary>
    public int Step => (int)Math.Min(Log / 16, 1_000_000);

    /// <summary>The size at which a segment ends. Room is made a segment at a time.</summary>
    public long Segment => Math.Min(limit / 20, 64_000_000);

    /// <summary>The age at which a segment ends, and so how much longer than <c>keep</c> a value may stay.</summary>
    public TimeSpan SegmentAge => TimeSpan.FromSeconds(Math.Clamp(keep.TotalSeconds / 20, 1, 6 * 3600));

    public long KeepMilliseconds => (long)keep.TotalMilliseconds;

    /// <summary>So many entries, about a quarter of the file, are kept even if values have to go.</summary>
    public long JournalEntries => File / 4 / 500;

    /// <summary>So many captures, about an eighth of the file, are kept even if values have to go.</summary>
    public long Captures => File / 8 / 5000;
}
