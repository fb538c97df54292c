using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>A panel's clock.</summary>
/// <param name="Time">Its local time, to the second, in the years 2000 to 2099.</param>
/// <param name="Weekday">The day of the week as it was set. The panel does not work it out from the date.</param>
public sealed record PanelClock(DateTime Time, DayOfWeek Weekday)
{
    internal string Text => Time.ToString("s", CultureInfo.InvariantCulture);

    internal static MultidropException Unreadable() =>
        new(ErrorKind.BadFrame, "The panel's clock holds no valid date. Set it, and check that the panel has a clock fitted.");

    internal static PanelClock Parse(object value) =>
        DateTime.TryParseExact(value as string, "s", CultureInfo.InvariantCulture, default, out var time) && time.Year / 100 == 20
            ? new(time, time.DayOfWeek)
            : throw MultidropException.Invalid("The clock takes text such as 2026-01-05T08:00:00, in the years 2000 to 2099.");

    internal static PanelClock? From(Telegram telegram) =>
        telegram.Padded().ToBytes() is [_, var hour, var minute, var second, var day, var month, var year, var weekday]
            ? FromBcd([0x20, year, month, day, hour, minute, second], weekday)
            : null;

    /// <summary>The clock in a DIGSYplus's status block; null unless it holds a date.</summary>
    internal static PanelClock? FromImage(ReadOnlySpan<byte> bytes) =>
        bytes is [var second, var minute, var hour, var weekday, var day, var month, var year, var century]
            ? FromBcd([century, year, month, day, hour, minute, second], weekday)
            : null;

    /// <summary>Reads century, year, month, day, hour, minute and second; null unless they make a date.</summary>
    internal static PanelClock? FromBcd(byte[] digits, int weekday) =>
        weekday <= (int)DayOfWeek.Saturday
        && DateTime.TryParseExact(
            Convert.ToHexString(digits), "yyyyMMddHHmmss", CultureInfo.InvariantCulture, default, out var time)
            ? new(time, (DayOfWeek)weekday)
            : null;

    internal static byte Bcd(int number) => (byte)((number / 10 % 10 * 16) + (number % 10));

    internal Telegram ToTelegram(Code code)
    {
        Values.Require("The year", Time.Year, 2000, 2099);
        return new(
            code, Bcd(Time.Hour), Bcd(Time.Minute), Bcd(Time.Second), Bcd(Time.Day), Bcd(Time.Month), Bcd(Time.Year),
            (int)Telegrams.Known(Weekday));
    }
}
