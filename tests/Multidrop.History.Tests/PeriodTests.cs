using System.Globalization;

namespace Multidrop.History.Tests;

public sealed class PeriodTests
{
    private static readonly TimeZoneInfo Berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
    private static readonly DateTimeOffset Morning = new(2026, 3, 29, 7, 0, 0, TimeSpan.FromHours(2));

    [Theory]
    [InlineData("-8h", null, "2026-03-28T22:00+01:00", null)]
    [InlineData("-1h30min", "now", "2026-03-29T05:30+02:00", "2026-03-29T07:00+02:00")]
    [InlineData("2 hours ago", "now-1h", "2026-03-29T05:00+02:00", "2026-03-29T06:00+02:00")]
    [InlineData("22:00", "6:00", "2026-03-28T22:00+01:00", "2026-03-29T06:00+02:00")]
    [InlineData("06:00", "14:00", "2026-03-29T06:00+02:00", "2026-03-29T14:00+02:00")]
    [InlineData("Yesterday 22:00", "today", "2026-03-28T22:00+01:00", "2026-03-29T00:00+01:00")]
    [InlineData("2026-01-05", "2026-1-5 8:00:30.25", "2026-01-05T00:00+01:00", "2026-01-05T08:00:30.25+01:00")]
    [InlineData("2026-01-05T08:00:00.123Z", "2026-01-05 08:00 -0530", "2026-01-05T08:00:00.123Z", "2026-01-05T08:00-05:30")]
    [InlineData("22:00 UTC", null, "2026-03-28T22:00Z", null)]
    public void TimesAreReadAsPeopleTypeThem(string from, string? to, string start, string? end)
    {
        static DateTimeOffset? Exact(string? text) =>
            text is null ? null : DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

        Assert.Equal(new(Exact(start), Exact(end)), HistoryPeriod.Parse(from, to, Morning, Berlin));
    }

    [Theory]
    [InlineData("02:30", null, "does not exist in Europe/Berlin")]
    [InlineData("2026-10-25 02:30", null, "Write 2026-10-25T02:30+02:00 or 2026-10-25T02:30+01:00.")]
    [InlineData("01/02/2026", null, "is not a time")]
    [InlineData("2026-02-30", null, "is not a time")]
    [InlineData("25:00", null, "is not a time")]
    [InlineData("8h", null, "Write -8h")]
    [InlineData("", null, "is not a time")]
    [InlineData("-1h", "-2h", "is not later than")]
    public void WhatCouldMeanTwoTimesOrNoneIsRefused(string from, string? to, string why) => Assert.Contains(
        why, Assert.Throws<MultidropException>(() => HistoryPeriod.Parse(from, to, Morning, Berlin)).Message,
            StringComparison.Ordinal);
}
