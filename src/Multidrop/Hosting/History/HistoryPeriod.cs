using Multidrop.Hosting;

namespace Multidrop;

/// <summary>A stretch of time. The default is all of it.</summary>
/// <param name="From">Its first moment; null for the oldest that is kept.</param>
/// <param name="To">The first moment after it; null for no end.</param>
public readonly record struct HistoryPeriod(DateTimeOffset? From, DateTimeOffset? To = null)
{
    /// <summary>
    /// Reads times as people type them: <c>-8h</c>, <c>now</c>, <c>22:00</c>, <c>yesterday 22:00</c>, <c>2026-01-05</c>,
    /// <c>2026-01-05 22:00</c>, and any of the last with <c>Z</c> or an offset. A time of day alone is the latest that has
    /// passed, or as the end the first after the start.
    /// </summary>
    /// <param name="from">The start, or null.</param>
    /// <param name="to">The end, or null.</param>
    /// <param name="now">What relative times count from.</param>
    /// <param name="zone">The zone of times that name none.</param>
    /// <exception cref="MultidropException">A time cannot be read or is ambiguous, or the end is not after the start.</exception>
    public static HistoryPeriod Parse(string? from, string? to, DateTimeOffset now, TimeZoneInfo zone)
    {
        var times = new TypedTimes(now, zone);
        var start = from is null ? (DateTimeOffset?)null : times.Parse(from, after: null);
        var end = to is null ? (DateTimeOffset?)null : times.Parse(to, after: start);
        return end <= start
            ? throw MultidropException.Invalid($"The period is empty: '{to}' is not later than '{from}'.")
            : new(start, end);
    }
}
