using System.Globalization;
using Multidrop.History.Codec;
using Multidrop.History.Storage;
using static System.FormattableString;

namespace Multidrop.History.Queries;

/// <summary>
/// Works out the least, the greatest and the mean of each interval. A value holds until the next one or the end of its segment,
/// so no gap is bridged. Times that a clock has passed twice count twice.
/// </summary>
internal sealed class Summariser
{
    private const int MostIntervals = 250_000;
    private const long Minute = 60_000;

    private readonly Dictionary<long, Interval> intervals = [];
    private readonly Window window;
    private readonly long every;
    private readonly long origin;
    private Interval? current;

    public Summariser(HistoryPeriod period, Window window, TimeSpan every)
    {
        if (every < TimeSpan.FromMilliseconds(1))
            throw MultidropException.Invalid("An interval lasts at least 1ms. Give one such as 1min.");
        (this.window, this.every) = (window, (long)every.TotalMilliseconds);
        var offset = (period.From ?? period.To)?.Offset ?? TimeSpan.Zero;
        origin = window.HasStart && window.From % Minute == 0 ? window.From : -(long)offset.TotalMilliseconds;
    }

    public IEnumerable<Update> Summarise(TagSeries series)
    {
        List<Update> gaps = [];
        TagRow? noNumber = null;
        var hasNumbers = false;
        foreach (var stretch in series.Stretches())
        {
            if (stretch.Gap is { } gap)
                gaps.Add(gap);
            else if (Add(stretch))
                hasNumbers = true;
            else
                noNumber = stretch.Tag;
        }

        if (noNumber is not null && !hasNumbers)
        {
            throw MultidropException.Invalid(
                $"{noNumber.Device}/{noNumber.Name} holds {noNumber.Type}, which has no mean. Leave out 'every'.");
        }

        return intervals.Values.Select(interval => interval.ToSummary()).Concat(gaps).OrderBy(update => update.Time);
    }

    /// <summary>A byte or a decimal, as a third party's driver may give. Anything else is no number.</summary>
    private static double RareNumber(in StoredValue value) =>
        value.ToObject() is IConvertible rare and not DateTime ? rare.ToDouble(CultureInfo.InvariantCulture) : double.NaN;

    /// <summary>False if the tag held texts or arrays.</summary>
    private bool Add(Stretch stretch)
    {
        var (since, until) = (stretch.Segment.Start, stretch.Segment.Until);
        StoredValue? holding = null;
        while (stretch.Values.HasMore)
        {
            var value = stretch.Values.Read();
            if (value.Kind == ValueKind.Object && value.ToObject() is string or Array)
                return false;
            var changed = Math.Clamp(value.Time, since, until);
            if (holding is { } before)
                Hold(stretch.Tag, before, since, changed);
            holding = value;
            since = changed;
        }

        if (holding is { } last)
            Hold(stretch.Tag, last, since, until);
        return true;
    }

    /// <summary>A change that held for no time at all still counts for the least and the greatest.</summary>
    private void Hold(TagRow tag, in StoredValue value, long from, long until)
    {
        if (from == until && (value.IsHeld || value.Time < window.From || value.Time >= window.To))
            return;
        if (from == until)
            from = until = value.Time;
        else if (until <= window.From || from >= window.To)
            return;
        var number = value.Number ?? RareNumber(value);
        from = Math.Max(from, window.From);
        until = Math.Min(until, window.To);
        do
        {
            var interval = IntervalAt(from, tag);
            var end = Math.Min(until, interval.Start + every);
            if (double.IsFinite(number))
                interval.Add(number, end - from, value.Kind == ValueKind.F32);
            from = end;
        }
        while (from < until);
    }

    private Interval IntervalAt(long time, TagRow tag)
    {
        if (current is not null && time >= current.Start && time < current.Start + every)
            return current;
        var start = time - ((((time - origin) % every) + every) % every);
        if (intervals.TryGetValue(start, out current))
            return current;
        return intervals.Count < MostIntervals
            ? current = intervals[start] = new(start, tag)
            : throw MultidropException.Invalid(
                Invariant($"That would be more than {MostIntervals} intervals. Give a longer one, or a shorter period."));
    }

    private sealed class Interval(long start, TagRow tag)
    {
        private double min = double.PositiveInfinity;
        private double max = double.NegativeInfinity;
        private double mean;
        private long covered;
        private bool isSingle = true;

        public long Start => start;

        public void Add(double value, long milliseconds, bool wasSingle)
        {
            min = Math.Min(min, value);
            max = Math.Max(max, value);
            covered += milliseconds;
            mean = covered == milliseconds ? value : mean + ((value - mean) * ((double)milliseconds / covered));
            isSingle &= wasSingle;
        }

        public HistorySummary ToSummary() => new(
            Window.TimeOf(start), tag.Device, tag.Name, Shown(min, "R"), Shown(max, "R"), Shown(mean, "G13"),
            TimeSpan.FromMilliseconds(covered))
        {
            Unit = tag.Unit,
        };

        /// <summary>Without the digits that only widening a 32-bit float, or adding up, has brought in.</summary>
        private double? Shown(double value, string digits)
        {
            if (min > max)
                return null;
            var text = isSingle
                ? ((float)value).ToString(CultureInfo.InvariantCulture)
                : value.ToString(min == max ? "R" : digits, CultureInfo.InvariantCulture);
            return double.Parse(text, CultureInfo.InvariantCulture);
        }
    }
}
