namespace Multidrop;

/// <summary>
/// Remembers which stretches of the history a reader has passed on, across restarts. A position lies between two recorded
/// updates, and later ones are greater. Once its history has closed, every member fails with a <see cref="MultidropException"/>.
/// </summary>
public abstract class HistoryCursor
{
    /// <summary>The position after the last recorded update. Subscribers were given all that lies before it.</summary>
    public abstract long Position { get; }

    /// <summary>Records everything that subscribers have been given so far, and gives the position after it.</summary>
    public abstract Task<long> FlushAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// The oldest samples, states and events between two positions that have not been acknowledged; null if there are none.
    /// </summary>
    public abstract Task<HistoryBatch?> ReadAsync(long after, long before, CancellationToken cancellationToken = default);

    /// <summary>Marks a stretch as passed on, in any order. That is on disk within a second.</summary>
    public abstract void Acknowledge(long after, long before);
}

/// <summary>The updates between two positions. Those of one tag are in the order of their recording.</summary>
/// <param name="After">The position before the first.</param>
/// <param name="Before">The position after the last.</param>
/// <param name="Updates">Samples, states and events, with their own times.</param>
public sealed record HistoryBatch(long After, long Before, IReadOnlyList<Update> Updates);
