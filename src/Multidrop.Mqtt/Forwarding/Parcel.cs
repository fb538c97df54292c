namespace Multidrop.Mqtt;

/// <summary>Updates that are sent and confirmed together.</summary>
internal sealed class Parcel(IReadOnlyList<Update> updates)
{
    public IReadOnlyList<Update> Updates { get; set; } = updates;

    /// <summary>Whether it comes from the backlog.</summary>
    public bool IsHistorical { get; init; }

    /// <summary>Those of its updates that no history has, which must be kept in memory until they are delivered.</summary>
    public IReadOnlyList<Update> Unrecorded { get; init; } = [];

    /// <summary>What has been passed on once this and every earlier parcel has.</summary>
    public Stretch? Completes { get; init; }

    public TimeSpan QueuedAt { get; init; }

    /// <summary>From when it counts as delivered; null until the broker has confirmed it.</summary>
    public TimeSpan? SettlesAt { get; set; }
}

/// <summary>The part of a history between two positions.</summary>
internal sealed record Stretch(HistoryCursor Cursor, long After, long Before);

/// <summary>Updates that are lost, with the times of the first and the last.</summary>
internal sealed record Gap(DateTimeOffset From, DateTimeOffset To, long Count)
{
    public Gap Join(Gap? other) => other is null
        ? this
        : new(From < other.From ? From : other.From, To > other.To ? To : other.To, Count + other.Count);
}
