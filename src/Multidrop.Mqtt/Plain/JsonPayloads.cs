using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Multidrop.Drivers;
using Multidrop.Json;

namespace Multidrop.Mqtt;

/// <summary>Writes the payloads of plain MQTT, which are the tool's JSON lines.</summary>
internal sealed class JsonPayloads
{
    private static readonly JsonWriterOptions Options =
        new() { SkipValidation = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ArrayBufferWriter<byte> buffer = new();

    public byte[] Line(Update update, bool isHistorical)
    {
        using var json = Begin();
        Write(json, update, isHistorical);
        return End(json);
    }

    /// <summary>Arrays of lines, each of at most so many bytes unless a single line has more.</summary>
    public List<byte[]> Arrays(IEnumerable<(Sample Sample, bool IsHistorical)> lines, int mostBytes)
    {
        List<byte[]> arrays = [];
        using var json = Begin();
        foreach (var (sample, isHistorical) in lines)
        {
            var before = buffer.WrittenCount;
            buffer.Write(before == 0 ? "["u8 : ","u8);
            Write(json, sample, isHistorical);
            json.Flush();
            json.Reset();
            if (before == 0 || buffer.WrittenCount < mostBytes)
                continue;
            arrays.Add([.. buffer.WrittenSpan[..before], (byte)']']);
            byte[] next = [(byte)'[', .. buffer.WrittenSpan[(before + 1)..]];
            buffer.ResetWrittenCount();
            buffer.Write(next);
        }

        if (buffer.WrittenCount > 0)
            arrays.Add([.. buffer.WrittenSpan, (byte)']']);
        return arrays;
    }

    public byte[] Result(DateTimeOffset time, string device, string tag, string? id, MultidropException? error) =>
        Object("result", time, json =>
        {
            json.WriteString("device", device);
            json.WriteString("tag", tag);
            json.WriteString("id", id);
            json.WriteString("outcome", error is null ? "done" : Values.Format(error.Kind));
            if (error is not null)
                JsonLines.WriteError(json, error, null);
        });

    public byte[] Alarms(DateTimeOffset time, string device, IEnumerable<ActiveAlarm> active) => Object("alarms", time, json =>
    {
        json.WriteString("device", device);
        json.WriteStartArray("active");
        foreach (var alarm in active)
        {
            json.WriteStartObject();
            json.WriteString("tag", alarm.Tag);
            json.WriteString("alarm", alarm.Name);
            json.WriteValue("since", alarm.Since);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });

    public byte[] Gap(DateTimeOffset time, Gap gap) => Object("gap", time, json =>
    {
        json.WriteValue("from", gap.From);
        json.WriteValue("to", gap.To);
        json.WriteNumber("dropped", gap.Count);
    });

    private static void Write(Utf8JsonWriter json, Update update, bool isHistorical)
    {
        // An event's own field must not pass for the mark.
        if (update is DeviceEvent news && news.Fields.ContainsKey("historical"))
        {
            update = news with
            {
                Fields = news.Fields.ToDictionary(
                    pair => pair.Key == "historical" ? "event-historical" : pair.Key, pair => pair.Value),
            };
        }

        json.WriteStartObject();
        JsonLines.WriteUpdate(json, update);
        if (isHistorical)
            json.WriteBoolean("historical"u8, true);
        json.WriteEndObject();
    }

    private byte[] Object(string kind, DateTimeOffset time, Action<Utf8JsonWriter> writeRest)
    {
        using var json = Begin();
        json.WriteStartObject();
        json.WriteString("kind", kind);
        json.WriteTime(time);
        writeRest(json);
        json.WriteEndObject();
        return End(json);
    }

    private Utf8JsonWriter Begin()
    {
        buffer.ResetWrittenCount();
        return new(buffer, Options);
    }

    private byte[] End(Utf8JsonWriter json)
    {
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }
}
