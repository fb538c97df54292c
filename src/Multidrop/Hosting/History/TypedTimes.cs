using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Multidrop.Hosting;

/// <summary>Moments as people type them. Whatever could mean two moments is refused.</summary>
internal sealed partial class TypedTimes(DateTimeOffset now, TimeZoneInfo zone)
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;
    private static readonly string[] TimesOfDay = ["H:mm", "H:mm:ss.FFFFFFF"];

    /// <summary>A time of day alone is the first after <paramref name="after"/>, or else the latest that has passed.</summary>
    public DateTimeOffset Parse(string typed, DateTimeOffset? after)
    {
        var text = typed.Trim().ToLowerInvariant();
        if (text == "now")
            return InZone(now);
        if (Ago().Match(text) is { Success: true } ago)
            return InZone(ago.Groups["part"].Captures.Aggregate(now, (time, part) => time - ValueText.Duration(part.Value)));
        var match = Moment().Match(text);
        var (day, clock, offset) = (match.Groups["day"].Value, match.Groups["clock"].Value, match.Groups["offset"].Value);
        var time = TimeOnly.MinValue;
        if (day + clock == "" || (clock != "" && !TimeOnly.TryParseExact(clock, TimesOfDay, Culture, default, out time)))
            throw Unreadable(typed);
        var fixedOffset = offset == "" ? (TimeSpan?)null : OffsetOf(offset) ?? throw Unreadable(typed);
        var date = day switch
        {
            "" => NearestDay(time, fixedOffset, after),
            "today" => DateOnly.FromDateTime(Local(now, fixedOffset)),
            "yesterday" => DateOnly.FromDateTime(Local(now, fixedOffset)).AddDays(-1),
            _ => DateOnly.TryParseExact(day, "yyyy-M-d", Culture, default, out var given) && given.Year is > 1 and < 9999
                ? given
                : throw Unreadable(typed),
        };
        var local = date.ToDateTime(time);
        return new(local, fixedOffset ?? OffsetAt(local, typed));
    }

    private static MultidropException Unreadable(string typed) => MultidropException.Invalid(
        $"'{Words.Printable(typed)}' is not a time. " +
        "Write -8h, 22:00, \"yesterday 22:00\", 2026-01-05 or 2026-01-05T22:00+01:00.");

    private static TimeSpan? OffsetOf(string text)
    {
        if (text is "z" or "utc")
            return TimeSpan.Zero;
        var digits = text[1..].Replace(":", "", StringComparison.Ordinal).PadRight(4, '0');
        return TimeSpan.TryParseExact(digits, "hhmm", Culture, out var size) && size <= TimeSpan.FromHours(14)
            ? text[0] == '-' ? -size : size
            : null;
    }

    [GeneratedRegex(@"^(now)?-(?<part>[0-9.]+ ?[a-z]+ ?){1,5}$|^(?<part>[0-9.]+ ?[a-z]+ ?){1,5} ago$")]
    private static partial Regex Ago();

    [GeneratedRegex(
        @"^(?<day>today|yesterday|[0-9]{4}-[0-9]{1,2}-[0-9]{1,2})?(^|t| +|$)" +
        @"((?<clock>[0-9]{1,2}:[0-9:.]+) ?(?<offset>z|utc|[+-][0-9]{2}(:?[0-9]{2})?)?)?$")]
    private static partial Regex Moment();

    private DateTimeOffset InZone(DateTimeOffset time) => TimeZoneInfo.ConvertTime(time, zone);

    private DateTime Local(DateTimeOffset time, TimeSpan? offset) =>
        (offset is { } given ? time.ToOffset(given) : InZone(time)).DateTime;

    private DateOnly NearestDay(TimeOnly time, TimeSpan? offset, DateTimeOffset? after)
    {
        var anchor = Local(after ?? now, offset);
        var (day, hasPassed) = (DateOnly.FromDateTime(anchor), time <= TimeOnly.FromDateTime(anchor));
        return after is null ? day.AddDays(hasPassed ? 0 : -1) : day.AddDays(hasPassed ? 1 : 0);
    }

    private TimeSpan OffsetAt(DateTime local, string typed)
    {
        if (zone.IsInvalidTime(local))
        {
            throw MultidropException.Invalid(
                $"'{typed}' does not exist in {zone.Id}: the clocks went forward. Give a later time.");
        }

        if (!zone.IsAmbiguousTime(local))
            return zone.GetUtcOffset(local);
        var both = zone.GetAmbiguousTimeOffsets(local).OrderDescending()
            .Select(offset => Invariant($"{new DateTimeOffset(local, offset):yyyy-MM-dd'T'HH:mmzzz}"));
        throw MultidropException.Invalid(
            $"'{typed}' came twice in {zone.Id}: the clocks went back. Write {string.Join(" or ", both)}.");
    }
}
