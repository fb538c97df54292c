using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Drivers;

namespace Multidrop.Serving;

/// <summary>
/// The history as rows for a spreadsheet, the same for the tool and the API. No text in them can become a formula.
/// </summary>
/// <param name="zone">The zone of the times.</param>
/// <param name="hasDecimalComma">Whether to write 0,5 and part the cells with semicolons.</param>
internal sealed partial class HistoryCsv(TimeZoneInfo zone, bool hasDecimalComma)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Without it, Excel takes UTF-8 for its own code page.</summary>
    public static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    public string SampleHeader => Row("time", "utc-offset", "device", "tag", "value", "unit", "label", "quality", "message");

    public string SummaryHeader =>
        Row("time", "utc-offset", "device", "tag", "mean", "min", "max", "unit", "covered-seconds", "quality", "message");

    public string EntryHeader => Row("time", "utc-offset", "kind", "device", "text", "capture");

    public string AvailabilityHeader =>
        Row("device", "availability", "online-seconds", "down-seconds", "unknown-seconds", "outages");

    public string TagHeader => Row("device", "tag", "address", "type", "unit");

    /// <summary>A gap is a row without a value, so that a chart has a gap too.</summary>
    public string Of(Update update, string device, string tag, bool isSummarised) => update switch
    {
        Sample sample => TimedRow(
            update.Time, device, tag, sample.Value, sample.Unit, sample.Label, sample.Quality, sample.Error?.Message),
        HistorySummary one => TimedRow(
            update.Time, device, tag, one.Mean, one.Min, one.Max, one.Unit, one.Covered.TotalSeconds,
            one.Mean is null ? Quality.Bad : Quality.Good, null),
        _ => TimedRow(
            update.Time, [device, tag, .. new object?[isSummarised ? 5 : 3], "gap", HistoryLines.Explain((HistoryGap)update)]),
    };

    public string Of(JournalEntry entry) => TimedRow(entry.Time, entry.Kind, entry.Device, entry.Text, entry.Capture);

    public string Of(DeviceAvailability one) => Row(
        one.Device, one.Share, one.Online.TotalSeconds, one.Down.TotalSeconds, one.Unknown.TotalSeconds, one.Outages.Count);

    public string Of(RecordedTag tag) => Row(tag.Device, tag.Name, tag.Address, tag.Type, tag.Unit);

    /// <summary>A spreadsheet that expects another separator begins a cell in the middle of a text.</summary>
    [GeneratedRegex("(?<=(^|[,;])[\\s\"]*)(?=[=+@-])")]
    private static partial Regex FormulaStart();

    private static string Text(string text)
    {
        var safe = FormulaStart().Replace(Values.Printable(text), "'");
        return safe.AsSpan().ContainsAny(",;\"") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    private string TimedRow(DateTimeOffset time, params object?[] cells)
    {
        var local = TimeZoneInfo.ConvertTime(time, zone);
        var clock = local.ToString("yyyy-MM-dd HH:mm:ss.fff", Invariant);
        return Row([new Verbatim(WithDecimalSign(clock)), local.ToString("'UTC'zzz", Invariant), .. cells]);
    }

    private string Row(params object?[] cells) => string.Join(hasDecimalComma ? ';' : ',', cells.Select(Cell));

    private string Cell(object? value) => value switch
    {
        null => "",
        Verbatim cell => cell.Text,
        string text => Text(text),
        bool flag => flag ? "1" : "0",
        double real when !double.IsFinite(real) => Text(PlainData.Spell(real)),
        float real when !float.IsFinite(real) => Text(PlainData.Spell(real)),
        double or float or decimal or byte or sbyte or short or ushort or int or uint or long or ulong =>
            WithDecimalSign(PlainData.Spell(value)),
        IEnumerable items and not byte[] => Text($"[{string.Join(' ', items.Cast<object>().Select(PlainData.Spell))}]"),
        _ => Text(PlainData.Spell(value)),
    };

    private string WithDecimalSign(string number) => hasDecimalComma ? number.Replace('.', ',') : number;

    private sealed record Verbatim(string Text);
}
