using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>
/// A request's JSON object. Its values become text as it would be typed, so that a number keeps every digit and meets the same
/// checks as on the command line.
/// </summary>
internal sealed partial class RequestBody
{
    public const int MostBytes = 256 * 1024;

    private readonly JsonElement root;

    private RequestBody(JsonElement root) => this.root = root;

    public IEnumerable<string> Names => root.EnumerateObject().Select(property => property.Name);

    /// <summary>A form of another site can send no JSON, and its script would have to ask first.</summary>
    public static async Task<RequestBody> ReadAsync(HttpContext http)
    {
        if (!http.Request.HasJsonContentType())
        {
            throw new ProblemException(
                StatusCodes.Status415UnsupportedMediaType, ErrorKind.Invalid, "Send a body with Content-Type: application/json.");
        }

        var reader = http.Request.BodyReader;
        var tooLarge = http.Request.ContentLength > MostBytes;
        var read = tooLarge ? default : await reader.ReadAtLeastAsync(MostBytes + 1, http.RequestAborted);
        try
        {
            if (tooLarge || read.Buffer.Length > MostBytes)
            {
                throw new ProblemException(
                    StatusCodes.Status413PayloadTooLarge, ErrorKind.Invalid, "A body has at most 256 KiB.");
            }

            using var document = JsonDocument.Parse(read.Buffer, new() { AllowDuplicateProperties = false, MaxDepth = 4 });
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? new(document.RootElement.Clone())
                : throw MultidropException.Invalid("""The body must be an object, as in {"value": 25.5}.""");
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException)
        {
            throw MultidropException.Invalid($"The body is not valid JSON. {cause.Message}");
        }
        finally
        {
            if (!tooLarge)
                reader.AdvanceTo(read.Buffer.End);
        }
    }

    /// <summary>A misspelt <c>expires</c> must not make a command that never does.</summary>
    public RequestBody WithOnly(params string[] known) => Names.Except(known).FirstOrDefault() is { } unknown
        ? throw MultidropException.Invalid($"The body takes no field '{unknown}'. {Values.Suggest(unknown, known)}")
        : this;

    public bool Has(string name) => root.TryGetProperty(name, out _);

    /// <summary>A scalar's text, or an array's with commas between its elements.</summary>
    public string Text(string name)
    {
        if (Field(name).ValueKind != JsonValueKind.Array)
            return Spell(name, Field(name));
        var elements = List(name);
        return elements.Any(element => element.Contains(',', StringComparison.Ordinal))
            ? throw MultidropException.Invalid($"No element of '{name}' may hold a comma, since it would count as two.")
            : string.Join(',', elements);
    }

    public string[] List(string name) => Field(name) is { ValueKind: JsonValueKind.Array } array
        ? [.. array.EnumerateArray().Select(element => Spell(name, element))]
        : throw MultidropException.Invalid($"'{name}' must be an array.");

    /// <summary>A time without its zone is refused: it could be hours from what was meant.</summary>
    public static DateTimeOffset Time(string text) =>
        ZonedTime().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time)
            ? time
            : throw MultidropException.Invalid($"'{text}' is not a time with its zone, as in 2026-01-05T08:00:00Z.");

    private static string Spell(string name, JsonElement value)
    {
        try
        {
            return value.ValueKind switch
            {
                JsonValueKind.String => value.GetString() ?? "",
                JsonValueKind.Number => WholeNumber().Replace(value.GetRawText(), "$1"),
                JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
                _ => throw MultidropException.Invalid($"'{name}' takes a number, true, false, a string, or an array of those."),
            };
        }
        catch (InvalidOperationException)
        {
            throw MultidropException.Invalid($"'{name}' is not valid Unicode.");
        }
    }

    [GeneratedRegex(@"^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$")]
    private static partial Regex ZonedTime();

    /// <summary>Many languages write seven as 7.0.</summary>
    [GeneratedRegex(@"^(-?\d+)\.0+$")]
    private static partial Regex WholeNumber();

    private JsonElement Field(string name) => root.TryGetProperty(name, out var value)
        ? value
        : throw MultidropException.Invalid($"The body needs the field '{name}'.");
}
