namespace Multidrop;

/// <summary>What a journal entry tells of.</summary>
public enum JournalKind
{
    /// <summary>A device's change of state.</summary>
    State,

    /// <summary>Something that happened in a device, or to the plant: a start, a stop, a reload.</summary>
    Event,

    /// <summary>An alarm that was raised or cleared.</summary>
    Alarm,

    /// <summary>A write or an operation, with its caller and its outcome.</summary>
    Command,

    /// <summary>A time in which the recording failed.</summary>
    Gap,
}

/// <summary>One line of the journal.</summary>
/// <param name="Time">When it happened, in UTC. For a command, when it was asked for; for a gap, when it began.</param>
/// <param name="Kind">What it tells of.</param>
/// <param name="Device">The device's name; empty for news of the whole plant.</param>
/// <param name="Text">The entry in words. It may hold text from a device or a caller.</param>
/// <param name="Fields">The fields of its JSON line after <c>kind</c> and <c>time</c>, in their order, as plain data.</param>
public sealed record JournalEntry(
    DateTimeOffset Time, JournalKind Kind, string Device, string Text, IReadOnlyDictionary<string, object?> Fields)
{
    /// <summary>The number of the exchanges kept with a failure, for <see cref="PlantHistory.ReadCaptureAsync"/>.</summary>
    public long? Capture { get; init; }
}

/// <summary>Which entries of the journal are wanted.</summary>
public sealed record JournalQuery
{
    /// <summary>Their time. A gap that reaches into it is included.</summary>
    public HistoryPeriod Period { get; init; }

    /// <summary>Only those of this device, and those of the whole plant.</summary>
    public string? Device { get; init; }

    /// <summary>Only those of these kinds; all if it is empty.</summary>
    public IReadOnlyCollection<JournalKind> Kinds { get; init; } = [];

    /// <summary>Whether to begin with the latest.</summary>
    public bool NewestFirst { get; init; }
}
