using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Web.Page;

internal readonly record struct TagRow(DeviceInfo Device, int Index, Sample? Latest);

/// <summary>The rows of the page's lists, as its script's types.d.ts describes them.</summary>
internal sealed class RowViews(Utf8JsonWriter json, PlantWatch watch, DateTimeOffset now)
{
    private const int LongestText = 400;
    private const int MostElements = 16;
    private const int MostTableRows = 100;

    /// <summary>
    /// Text that may come from a device: short, and with nothing in it that could reorder or hide its neighbours.
    /// </summary>
    private static string Tamed(string text) =>
        Values.Printable(
            text.Length <= LongestText ? text : text[..(LongestText - (char.IsLowSurrogate(text[LongestText]) ? 1 : 0))] + "...");

    /// <summary>
    /// A number keeps every digit, text is quoted so that it cannot pass for one, and a long array ends after an element.
    /// </summary>
    private static string? Spell(object? value) => value switch
    {
        null => null,
        string text => $"\"{Tamed(text)}\"",
        Array array and not byte[] => string.Join(", ", array.Cast<object>().Take(MostElements).Select(Spell)) +
            (array.Length > MostElements ? FormattableString.Invariant($", ... ({array.Length} values)") : ""),
        _ => Tamed(PlainData.Spell(value)),
    };

    private static void WriteFrame(
        Utf8JsonWriter json, DeviceInfo device, bool fromDevice, ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> request)
    {
        const int MostBytes = 4096, MostFields = 32;
        if (bytes.IsEmpty)
            return;
        var explanation = device.Explain(bytes, fromDevice, request);
        json.WriteStartObject(fromDevice ? "received" : "sent");
        json.WriteFrame(bytes[..Math.Min(MostBytes, bytes.Length)], explanation is null ? null : explanation with
        {
            Summary = Tamed(explanation.Summary),
            Fault = explanation.Fault is { } fault ? Tamed(fault) : null,
            Fields = [.. explanation.Fields.Take(MostFields).Select(field => field with { Value = Tamed(field.Value) })],
        });
        json.WriteEndObject();
    }

    public void WriteStation(Station row)
    {
        var counters = row.Counters;
        json.WriteString("name", row.Device.Name);
        json.WriteString("link", row.Device.Link.Name);
        json.WriteString("driver", row.Device.Driver.Name);
        json.WriteValue("station", row.Device.Station);
        json.WriteString("health", Values.Format(row.Health));
        json.WriteNumber("for", Math.Round((now - row.Status.Time).TotalSeconds));
        json.WriteValue("reason", row.Cause is { } error ? Tamed(error.Reason) : null);
        json.WriteValue("took", watch.Recorder.LastReplyTime(row.Device)?.TotalMilliseconds);
        json.WriteNumber("answered", counters.Answered);
        json.WriteNumber("timeouts", counters.Timeouts);
        json.WriteNumber("badFrames", counters.BadFrames);
        json.WriteNumber("skipped", counters.SkippedPolls);
    }

    public void WriteTag(TagRow row)
    {
        var (device, index, latest) = row;
        var tag = device.Tags[index];
        json.WriteString("device", device.Name);
        json.WriteString("name", tag.Name);
        json.WriteString("address", tag.Address);
        json.WriteString("unit", tag.Unit is null ? null : Tamed(tag.Unit));
        json.WriteString("value", Spell(latest?.Value));
        json.WriteBoolean("number", latest?.Value is IFormattable and not Enum);
        json.WriteString("label", latest?.Label is { } label ? Tamed(label) : null);
        json.WriteString("description", tag.Description is { } description ? Tamed(description) : null);
        json.WriteBoolean("writable", tag.IsWritable && tag.Access is not null);
        json.WriteValue("min", tag.Min);
        json.WriteValue("max", tag.Max);
        json.WriteValue(
            "choices", tag.DataType == DataType.Bool && tag.Labels.Count == 0 ? ["true", "false"] : tag.Labels.Values);
        json.WriteString("error", latest?.Error is { } error ? Values.Format(error.Kind) : null);
        json.WriteString("reason", latest?.Error is { } cause ? Tamed(cause.Reason) : null);
        json.WriteValue("age", latest is null ? null : Math.Round((now - latest.Time).TotalSeconds, 1));
        json.WriteValue("trend", watch.Trends.Of(device, index));
    }

    public void WriteOutage(Outage outage)
    {
        json.WriteString("link", outage.Link);
        json.WriteString("device", outage.Device);
        json.WriteValue("from", outage.From);
        json.WriteValue("to", outage.To);
        json.WriteNumber("for", Math.Round(((outage.To ?? now) - outage.From).TotalSeconds));
        json.WriteString("reason", Tamed(outage.Reason));
    }

    public void WriteAlarm(DeviceInfo device, ActiveAlarm alarm)
    {
        json.WriteString("device", alarm.Device);
        json.WriteString("tag", alarm.Tag);
        json.WriteString("name", Tamed(alarm.Name));
        json.WriteValue("since", alarm.Since);
        json.WriteString("value", Spell(alarm.Value));
        json.WriteString("unit", device.FindTag(alarm.Tag)?.Unit is { } unit ? Tamed(unit) : null);
    }

    public void WriteExtension(ExtensionStatus status)
    {
        static string[] Cells(IEnumerable<string> row) => [.. row.Select(Tamed)];

        json.WriteNumber("more", Math.Max(0, (status.Table?.Rows.Count ?? 0) - MostTableRows));
        json.WriteExtension(status with
        {
            Reason = status.Reason is { } reason ? Tamed(reason) : null,
            Table = status.Table is { } table
                ? new(Tamed(table.Title), Cells(table.Columns), [.. table.Rows.Take(MostTableRows).Select(Cells)])
                : null,
        });
    }

    public void WriteFailure(DeviceInfo device, RecordedFailure failure)
    {
        var error = failure.Error;
        json.WriteTime(failure.Time);
        json.WriteString("device", device.Name);
        json.WriteString("link", device.Link.Name);
        json.WriteString("operation", failure.Operation);
        json.WriteString("error", Values.Format(error.Kind));
        json.WriteString("reason", Tamed(error.Reason));
        json.WriteNumber("count", failure.Count);
        WriteFrame(json, device, fromDevice: false, error.Sent.Span, default);
        WriteFrame(json, device, fromDevice: true, error.Received.Span, error.Sent.Span);
    }
}
