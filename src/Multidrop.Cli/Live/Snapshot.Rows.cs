using System.Text.Json;
using Multidrop.Cli.Inspect;
using Multidrop.Cli.Printing;
using Multidrop.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Cli.Live;

/// <summary>A station, a tag and a failure, as the page's script expects them.</summary>
internal sealed partial class Snapshot
{
    private const int LongestText = 400;

    /// <summary>
    /// Text that may come from a device: short, and with nothing in it that could reorder or hide its neighbours.
    /// </summary>
    private static string Tamed(string text) =>
        Words.Printable(
            text.Length <= LongestText ? text : text[..(LongestText - (char.IsLowSurrogate(text[LongestText]) ? 1 : 0))] + "...");

    private static void WriteFrame(
        Utf8JsonWriter json, DeviceSetup device, bool fromDevice, ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> request)
    {
        const int MostBytes = 256, MostFields = 32;
        if (bytes.IsEmpty)
            return;
        var explanation = device.Driver.Explain(device, bytes, fromDevice, request);
        json.WriteStartObject(fromDevice ? "received" : "sent");
        json.WriteFrame(bytes[..Math.Min(MostBytes, bytes.Length)], explanation is null ? null : explanation with
        {
            Summary = Tamed(explanation.Summary),
            Fault = explanation.Fault is { } fault ? Tamed(fault) : null,
            Fields = [.. explanation.Fields.Take(MostFields).Select(field => field with { Value = Tamed(field.Value) })],
        });
        json.WriteEndObject();
    }

    private void WriteStation(Utf8JsonWriter json, Row row)
    {
        var counters = row.Slot.Counters;
        json.WriteString("name", row.Slot.Name);
        json.WriteString("link", row.Setup.Link.Name);
        json.WriteString("driver", row.Setup.Driver.Name);
        json.WriteValue("station", row.Setup.Station);
        json.WriteString("health", Words.Of(row.Health));
        json.WriteNumber("for", Math.Round((hub.Clock.UtcNow - row.Status.Time).TotalSeconds));
        json.WriteValue("reason", row.Status.Error is { } error ? Tamed(error.Reason) : null);
        json.WriteValue("took", history.PulseOf(row.Setup).Took?.TotalMilliseconds);
        json.WriteNumber("answered", counters.Answered);
        json.WriteNumber("timeouts", counters.Timeouts);
        json.WriteNumber("badFrames", counters.BadFrames);
        json.WriteNumber("skipped", counters.SkippedPolls);
    }

    private void WriteTag(Utf8JsonWriter json, (DevicePlan, int, Sample?) row)
    {
        var (device, index, latest) = row;
        var tag = device.Tags[index];
        json.WriteString("device", device.Name);
        json.WriteString("name", tag.Name);
        json.WriteString("address", tag.Address);
        json.WriteString("unit", tag.Unit is null ? null : Tamed(tag.Unit));
        json.WriteString("value", latest?.Value switch
        {
            null => null,
            double real when double.IsFinite(real) && !double.IsInteger(real) => real.ToString("G7", null),
            var value => Tamed(PlainText.Value(value)),
        });
        json.WriteString("error", latest?.Error is { } error ? Words.Of(error.Kind) : null);
        json.WriteString("reason", latest?.Error is { } cause ? Tamed(cause.Reason) : null);
        json.WriteValue("age", latest is null ? null : Math.Round((hub.Clock.UtcNow - latest.Time).TotalSeconds, 1));
        json.WriteValue("trend", trends.Of(device, index));
    }

    private void WriteFailure(Utf8JsonWriter json, Failure failure)
    {
        var (device, error) = (failure.Device, failure.Error);
        json.WriteTime(hub.Clock.ToUtc(failure.Time));
        json.WriteString("device", device.Name);
        json.WriteString("link", device.Link.Name);
        json.WriteString("operation", failure.Operation);
        json.WriteString("error", Words.Of(error.Kind));
        json.WriteString("reason", Tamed(error.Reason));
        json.WriteNumber("count", failure.Count);
        WriteFrame(json, device, fromDevice: false, error.Sent.Span, default);
        WriteFrame(json, device, fromDevice: true, error.Received.Span, error.Sent.Span);
    }
}
