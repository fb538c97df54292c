using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>A query's period, in milliseconds since 1970.</summary>
/// <param name="From">Its first moment; the least there is if it has none.</param>
/// <param name="To">The first moment after it; the greatest there is if it has none.</param>
/// <param name="Now">When it was asked.</param>
internal readonly record struct Window(long From, long To, long Now)
{
    private const long WritingLag = 3000;

    public bool HasStart => From != long.MinValue;

    /// <summary>Where it ends, as far as anything can be known.</summary>
    public long End => Math.Min(To, Now);

    public static Window Of(HistoryPeriod period, TimeProvider time) => new(
        period.From?.ToUnixTimeMilliseconds() ?? long.MinValue, period.To?.ToUnixTimeMilliseconds() ?? long.MaxValue,
        time.GetUtcNow().ToUnixTimeMilliseconds());

    public static DateTimeOffset TimeOf(long milliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    /// <summary>The last moments of a running plant are not on disk yet, which is no gap.</summary>
    public bool IsPresent(long? time) => Now - time < WritingLag;

    /// <summary>The segments that cover some of it or have values in it, in the order of their recording.</summary>
    public List<Segment> Segments(Database database) =>
        Segment.Select(database, "WHERE latest >= ?1 AND earliest < ?2 ORDER BY id", From, To);
}
