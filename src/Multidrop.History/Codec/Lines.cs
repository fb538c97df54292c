using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Multidrop.Drivers;
using Multidrop.Json;

namespace Multidrop.History.Codec;

/// <summary>The tool's JSON lines, which are also how the file keeps all that is no value.</summary>
internal static class Lines
{
    // These lines are read with sqlite3, and are written anew for any page.
    private static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Write(Action<Utf8JsonWriter> fields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Readable))
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <exception cref="InvalidDataException">It is no JSON object.</exception>
    public static OrderedDictionary<string, object?> Parse(string line)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return FieldsOf(document.RootElement);
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException("A line of the journal cannot be read.", cause);
        }
    }

    public static StoredValue Store(Update update, ValueKind kind) => new(
        update.Time.ToUnixTimeMilliseconds(), kind, 0,
        Encoding.UTF8.GetBytes(Write(json => JsonLines.WriteUpdate(json, update with { Missed = 0 }))));

    /// <summary>The state or the event that <see cref="Store"/> was given.</summary>
    public static Update Restore(in StoredValue value)
    {
        var (time, fields) = (DateTimeOffset.FromUnixTimeMilliseconds(value.Time), Parse(Encoding.UTF8.GetString(value.Bytes!)));
        string Take(string name) => fields.Remove(name, out var text) ? (string)text! : "";

        var (kind, device, _) = (Take("kind"), Take("device"), Take("time"));
        if (kind == "event")
            return new DeviceEvent(time, device, Take("event"), fields);
        var state = Values.ToChoice<DeviceState>(Take("state"));
        return new DeviceStatus(time, Take("link"), device, state) { Error = ErrorIn(fields) };
    }

    public static void WriteError(Utf8JsonWriter json, MultidropException? error)
    {
        if (error is not null)
            JsonLines.WriteError(json, error, null);
    }

    public static MultidropException? ErrorIn(IReadOnlyDictionary<string, object?> fields)
    {
        if (fields.GetValueOrDefault("error") is not string kind || fields.GetValueOrDefault("message") is not string message)
            return null;
        return new(Values.ToChoice<ErrorKind>(kind), message) { Code = (int?)(fields.GetValueOrDefault("code") as long?) };
    }

    private static OrderedDictionary<string, object?> FieldsOf(JsonElement element)
    {
        OrderedDictionary<string, object?> fields = [];
        foreach (var field in element.EnumerateObject())
            fields[field.Name] = ToPlainData(field.Value);
        return fields;
    }

    private static object? ToPlainData(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => FieldsOf(element),
        JsonValueKind.Array => element.EnumerateArray().Select(ToPlainData).ToArray(),
        JsonValueKind.String => element.GetString(),
        JsonValueKind.Number when element.TryGetInt64(out var signed) => signed,
        JsonValueKind.Number when element.TryGetUInt64(out var unsigned) => unsigned,
        JsonValueKind.Number => element.GetDouble(),
        JsonValueKind.Null => null,
        _ => element.GetBoolean(),
    };
}
