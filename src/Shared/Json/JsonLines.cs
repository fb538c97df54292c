using System.Globalization;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Json;

/// <summary>The fields of the lines that <c>--json</c> prints. Scripts depend on their names and their order.</summary>
internal static class JsonLines
{
    private static readonly string[] OwnFieldsOfEvent = ["kind", "time", "device", "event", "missed"];

    /// <summary>Whether the update is one that is printed. The others are news for a program.</summary>
    public static bool HasLine(Update update) => update is Sample or DeviceEvent or DeviceStatus;

    public static void WriteUpdate(Utf8JsonWriter json, Update update)
    {
        json.WriteString("kind"u8, update switch { Sample => "value"u8, DeviceEvent => "event"u8, _ => "state"u8 });
        json.WriteTime(update.Time);
        switch (update)
        {
            case Sample sample:
                WriteSample(json, sample);
                break;
            case DeviceEvent happening:
                json.WriteString("device", happening.Device);
                json.WriteString("event", happening.Name);
                foreach (var (name, value) in happening.Fields)
                    json.WriteValue(OwnFieldsOfEvent.Contains(name) ? "event-" + name : name, value);
                break;
            case DeviceStatus status:
                json.WriteString("link", status.Link);
                json.WriteString("device", status.Device);
                json.WriteString("state", Values.Format(status.State));
                WriteCause(json, status.Error);
                break;
        }

        if (update.Missed > 0)
            json.WriteNumber("missed", update.Missed);
    }

    public static void WriteError(Utf8JsonWriter json, MultidropException error, PlantProblem? problem)
    {
        if (problem is null)
        {
            WriteCause(json, error);
            return;
        }

        json.WriteString("error", Values.Format(error.Kind));
        json.WriteString("message", problem.ToString());
        json.WriteString("place", problem.Place);
    }

    /// <summary>Writes <c>time</c>, in UTC to the millisecond.</summary>
    public static void WriteTime(this Utf8JsonWriter json, DateTimeOffset time)
    {
        // The round-trip format is the fast one. It is cut after "2026-01-05T08:00:00.123".
        const int Kept = 23;
        Span<byte> text = stackalloc byte[32];
        time.UtcDateTime.TryFormat(text, out _, "O", CultureInfo.InvariantCulture);
        text[Kept] = (byte)'Z';
        json.WriteString("time"u8, text[..(Kept + 1)]);
    }

    private static void WriteSample(Utf8JsonWriter json, Sample sample)
    {
        json.WriteString("device"u8, sample.Device);
        json.WriteString("tag"u8, sample.Tag);
        json.WriteValue("value", sample.Value);
        json.WriteString("quality"u8, sample.Error is null ? "good"u8 : "bad"u8);
        WriteCause(json, sample.Error);
        if (sample.Unit is { } unit)
            json.WriteString("unit"u8, unit);
        if (sample.Label is { } label)
            json.WriteString("label"u8, label);
    }

    private static void WriteCause(Utf8JsonWriter json, MultidropException? error)
    {
        if (error is null)
            return;
        json.WriteString("error", Values.Format(error.Kind));
        json.WriteString("message", error.Message);
        if (error.Code is { } code)
            json.WriteNumber("code", code);
    }
}
