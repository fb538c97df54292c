using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Cli.Reaching;

/// <summary>Turns the API's JSON back into what the tool prints from.</summary>
internal static class JsonReading
{
    private static readonly string[] OwnFields = ["kind", "time", "device", "event", "missed"];

    public static string? Text(this JsonElement line, string name) =>
        line.TryGetProperty(name, out var field) && field.ValueKind == JsonValueKind.String ? field.GetString() : null;

    public static IEnumerable<JsonElement> Items(this JsonElement page) => page.TryGetProperty("items", out var items)
        ? items.EnumerateArray()
        : throw new MultidropException(ErrorKind.LinkDown, "The answer is not a plant's. Check --url.");

    /// <summary>A kind of line that this release does not know is shown as an event of that name.</summary>
    public static Update UpdateOf(JsonElement line)
    {
        var (time, device) = (line.GetProperty("time").GetDateTimeOffset(), line.Text("device") ?? "");
        Update update = line.Text("kind") switch
        {
            "value" => new Sample(time, device, line.Text("tag") ?? "", DataOf(line.GetProperty("value")))
            {
                Error = ErrorOf(line, "message"),
                Unit = line.Text("unit"),
                Label = line.Text("label"),
            },
            "state" => new DeviceStatus(time, line.Text("link") ?? "", device, Values.ToChoice<DeviceState>(line.Text("state") ?? ""))
            {
                Error = ErrorOf(line, "message"),
            },
            var kind => new DeviceEvent(
                time, device, line.Text("event") ?? kind ?? "",
                line.EnumerateObject().Where(field => !OwnFields.Contains(field.Name))
                    .ToDictionary(field => field.Name, field => DataOf(field.Value))),
        };
        return line.TryGetProperty("missed", out var missed) ? update with { Missed = missed.GetInt64() } : update;
    }

    public static MultidropException? ErrorOf(JsonElement line, string messageField) => line.Text("error") is { } kind
        ? new(Values.ToChoice<ErrorKind>(kind), line.Text(messageField) ?? "")
        {
            Code = line.TryGetProperty("code", out var code) ? code.GetInt32() : null,
        }
        : null;

    /// <summary>Whole numbers keep all of their 64 bits.</summary>
    public static object? DataOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString(),
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        JsonValueKind.Number when value.TryGetInt64(out var whole) => whole,
        JsonValueKind.Number when value.TryGetUInt64(out var large) => large,
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.Array => value.EnumerateArray().Select(DataOf).ToList(),
        JsonValueKind.Object => value.EnumerateObject().ToDictionary(field => field.Name, field => DataOf(field.Value)),
        _ => null,
    };
}
