namespace Multidrop.History.Storage;

/// <summary>Something that waits to be written. Times are milliseconds since 1970, in UTC.</summary>
internal abstract record Append
{
    /// <summary>About what it takes, in memory and on disk.</summary>
    public abstract int Size { get; }
}

/// <summary>Ends the present segment, and begins another.</summary>
/// <param name="Start">From when it covers.</param>
/// <param name="Gap">
/// Null if it follows on. For the first of a run, the file says whether the last one stopped or was killed.
/// </param>
/// <param name="Tags">The tags, by the numbers that its batches use.</param>
/// <param name="Held">The value that each tag holds at its start.</param>
internal sealed record SegmentAppend(long Start, GapCause? Gap, IReadOnlyList<TagRow> Tags, byte[]? Held) : Append
{
    public override int Size => 100 + (Held?.Length ?? 0);
}

/// <summary>Changes of many tags, in the order in which they came.</summary>
internal sealed record BatchAppend(byte[] Data, int Count, long Earliest, long Latest) : Append
{
    public override int Size => 100 + Data.Length;
}

/// <summary>Says that the present segment has every change up to a time.</summary>
internal sealed record CoverageAppend(long Until, bool IsStop = false) : Append
{
    public override int Size => 50;
}

/// <summary>An entry of the journal.</summary>
internal sealed record EntryAppend(long Time, JournalKind Kind, string Device, string Text, string Line) : Append
{
    /// <summary>A gap's end.</summary>
    public long? Until { get; init; }

    /// <summary>Entries that follow each other with the same array share one copy of it.</summary>
    public byte[]? Capture { get; init; }

    /// <summary>The command whose beginning or end it is. The end takes the beginning's place.</summary>
    public CommandRow? Command { get; init; }

    /// <summary>Whether a command waits until this would survive a power cut.</summary>
    public bool IsAwaited { get; init; }

    /// <summary>What a repetition of that command is to be answered with.</summary>
    public string? Outcome { get; init; }

    public override int Size => 100 + Text.Length + Line.Length + (Outcome?.Length ?? 0) + (Capture?.Length ?? 0);
}

/// <summary>A command that was put on record before it was sent.</summary>
/// <param name="key">Its way, caller and id; null if it has no id.</param>
/// <param name="digest">Tells it from another command with that id.</param>
internal sealed class CommandRow(string? key, string digest)
{
    public string? Key => key;

    public string Digest => digest;

    /// <summary>Its entry in the journal, once it has one.</summary>
    public long Id { get; set; }
}
