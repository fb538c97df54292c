using System.Text.Json;
using System.Text.Unicode;

namespace Multidrop.Mqtt;

/// <summary>The payload of a <c>set</c> topic: a value, or else a mistake. Its id is known whenever it could be read.</summary>
internal sealed record JsonCommand(string? Id, object? Value, DateTimeOffset? Expires, MultidropException? Mistake)
{
    private const int LongestId = 200;
    private const string Example = """Send {"value": 25.5, "id": "a text that no other command has"}.""";

    /// <summary>From here on, a double no longer holds every whole number.</summary>
    private const double LeastInexact = 1L << 53;

    public static JsonCommand Parse(byte[] payload)
    {
        string? id = null;
        try
        {
            using var document = Read(payload);
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object)
                throw MultidropException.Invalid($"The payload is no JSON object. {Example}");
            id = ReadId(root);
            foreach (var field in root.EnumerateObject().Where(field => field.Name is not ("value" or "id" or "expires")))
                throw MultidropException.Invalid($"A command has value, id and expires, but no '{Shorten(field.Name)}'.");
            if (!root.TryGetProperty("value", out var value))
                throw MultidropException.Invalid($"The command has no value. {Example}");
            return new(id, ReadValue(value), root.TryGetProperty("expires", out var expires) ? ReadTime(expires) : null, null);
        }
        catch (MultidropException mistake)
        {
            return new(id, null, null, mistake);
        }
        catch (InvalidOperationException)
        {
            return new(id, null, null, MultidropException.Invalid("A text in the payload holds half of a surrogate pair."));
        }
    }

    private static JsonDocument Read(byte[] payload)
    {
        var text = payload.AsMemory(payload is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0);
        try
        {
            return Utf8.IsValid(text.Span)
                ? JsonDocument.Parse(text, new() { AllowDuplicateProperties = false })
                : throw MultidropException.Invalid($"The payload is not UTF-8. {Example}");
        }
        catch (JsonException)
        {
            throw MultidropException.Invalid($"The payload is not JSON, or has a field twice. {Example}");
        }
    }

    private static string ReadId(JsonElement root)
    {
        if (!root.TryGetProperty("id", out var id))
            throw MultidropException.Invalid($"The command has no id, so a repetition could not be told from it. {Example}");
        return id.ValueKind is JsonValueKind.String or JsonValueKind.Number
            && id.ToString() is { Length: > 0 and <= LongestId } text
            ? text
            : throw MultidropException.Invalid($"An id is a text of 1 to {LongestId} characters, or a number.");
    }

    private static object ReadValue(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().Select(ReadScalar).ToArray() : ReadScalar(value);

    private static object ReadScalar(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        JsonValueKind.String => value.ToString(),
        JsonValueKind.Number when value.TryGetInt64(out var whole) => whole,
        JsonValueKind.Number when value.TryGetDouble(out var real) && Math.Abs(real) < LeastInexact => real,

        // As text, it reaches the tag's own type with every digit.
        JsonValueKind.Number => value.GetRawText(),
        _ => throw MultidropException.Invalid("A value is a number, true, false, a text, or an array of these."),
    };

    private static DateTimeOffset ReadTime(JsonElement time) =>
        time.ValueKind == JsonValueKind.String && time.TryGetDateTime(out var local) && local.Kind != DateTimeKind.Unspecified
            ? time.GetDateTimeOffset()
            : throw MultidropException.Invalid("expires is a time with its zone, as in \"2026-01-05T08:00:00Z\".");

    private static string Shorten(string text) => string.Concat(text.EnumerateRunes().Take(40));
}
