using System.Text.Json;
using static System.FormattableString;

namespace Multidrop.Json;

/// <summary>The fields of the lines of <c>history</c> and <c>journal</c>, the same for the tool and the API.</summary>
internal static class HistoryLines
{
    /// <summary>A sample, a summary or a gap.</summary>
    public static void WriteUpdate(Utf8JsonWriter json, Update update)
    {
        switch (update)
        {
            case HistoryGap gap:
                json.WriteString("kind", "gap");
                json.WriteTime(gap.Time);
                json.WriteValue("until", gap.Until);
                json.WriteValue("cause", gap.Cause);
                json.WriteString("message", Explain(gap));
                break;
            case HistorySummary summary:
                WriteSummary(json, summary);
                break;
            default:
                JsonLines.WriteUpdate(json, update);
                break;
        }
    }

    /// <summary>The same among a tag's values, where a gap names the tag too.</summary>
    public static void WriteOfTag(Utf8JsonWriter json, Update update, string device, string tag)
    {
        WriteUpdate(json, update);
        if (update is not HistoryGap)
            return;
        json.WriteString("device", device);
        json.WriteString("tag", tag);
    }

    public static void WriteEntry(Utf8JsonWriter json, JournalEntry entry)
    {
        json.WriteValue("kind", entry.Kind);
        json.WriteTime(entry.Time);
        foreach (var (name, value) in entry.Fields)
            json.WriteValue(name, value);
        if (!entry.Fields.ContainsKey("text"))
            json.WriteString("text", entry.Text);
        if (!entry.Fields.ContainsKey("capture") && entry.Capture is { } capture)
            json.WriteNumber("capture", capture);
    }

    public static void WriteAvailability(Utf8JsonWriter json, DeviceAvailability device)
    {
        json.WriteString("kind", "availability");
        json.WriteString("device", device.Device);
        json.WriteValue("availability", device.Share);
        json.WriteNumber("online-seconds", device.Online.TotalSeconds);
        json.WriteNumber("down-seconds", device.Down.TotalSeconds);
        json.WriteNumber("unknown-seconds", device.Unknown.TotalSeconds);
        json.WriteStartArray("outages");
        foreach (var outage in device.Outages)
        {
            json.WriteStartObject();
            json.WriteTime(outage.From);
            json.WriteValue("until", outage.Until);
            json.WriteValue("state", outage.State);
            json.WriteString("message", outage.Reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTag(Utf8JsonWriter json, RecordedTag tag)
    {
        json.WriteString("kind", "tag");
        json.WriteString("device", tag.Device);
        json.WriteString("tag", tag.Name);
        json.WriteString("address", tag.Address);
        json.WriteString("type", tag.Type);
        if (tag.Unit is { } unit)
            json.WriteString("unit", unit);
    }

    public static string Explain(HistoryGap gap) => gap.Until < gap.Time && gap.Cause == GapCause.Clock
        ? $"The clock went back by {Length(gap.Time - gap.Until)}, so those times are recorded twice."
        : $"Nothing was recorded{(gap.Until > gap.Time ? " for " + Length(gap.Until - gap.Time) : "")}" + gap.Cause switch
        {
            GapCause.Stopped => ": the plant or its history was stopped.",
            GapCause.Killed => ": the plant was killed, lost its power, or ended while it could not write.",
            GapCause.Disk => ": the file could not be written.",
            GapCause.Damaged => ": the file was damaged or removed.",
            GapCause.Clock => ": the clock went forward, or the machine slept.",
            GapCause.Overload => ": the process stood still, or could not keep up.",
            _ => ".",
        };

    /// <summary>A length of time in its two largest units.</summary>
    public static string Length(TimeSpan time) => time switch
    {
        { Days: > 0 } => Invariant($"{time.Days}d {time.Hours}h"),
        { Hours: > 0 } => Invariant($"{time.Hours}h {time.Minutes}min"),
        { Minutes: > 0 } => Invariant($"{time.Minutes}min {time.Seconds}s"),
        { Seconds: > 0 } => Invariant($"{time.TotalSeconds:0.#}s"),
        _ => Invariant($"{time.TotalSeconds:0.###}s"),
    };

    /// <summary>It is a <c>value</c> line whose value is the mean, so whatever draws the one draws the other.</summary>
    private static void WriteSummary(Utf8JsonWriter json, HistorySummary summary)
    {
        json.WriteString("kind", "value");
        json.WriteTime(summary.Time);
        json.WriteString("device", summary.Device);
        json.WriteString("tag", summary.Tag);
        json.WriteValue("value", summary.Mean);
        json.WriteString("quality", summary.Mean is null ? "bad" : "good");
        if (summary.Unit is { } unit)
            json.WriteString("unit", unit);
        json.WriteValue("min", summary.Min);
        json.WriteValue("max", summary.Max);
        json.WriteValue("mean", summary.Mean);
        json.WriteNumber("covered-seconds", summary.Covered.TotalSeconds);
    }
}
