using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Cli.Reaching;

/// <summary>Turns the API's JSON back into what the tool prints from.</summary>
internal static class JsonReading
{
    private static readonly string[] OwnFields = ["kind", "time", "device", "event", "missed"];

    public static string? Text(this JsonElement line, string name) =>
        Field(line, name) is { ValueKind: JsonValueKind.String } field ? field.GetString() : null;

    public static IEnumerable<JsonElement> Items(this JsonElement page) =>
        Field(page, "items") is { ValueKind: JsonValueKind.Array } items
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
            "state" => new DeviceStatus(
                time, line.Text("link") ?? "", device, Values.ToChoice<DeviceState>(line.Text("state") ?? ""))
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

    public static ExtensionStatus ExtensionOf(JsonElement line)
    {
        static string[] Cells(JsonElement row) => [.. row.EnumerateArray().Select(cell => cell.GetString() ?? "")];

        var state = Values.ToChoice<ExtensionState>(line.Text("state") ?? "");
        var restarts = line.GetProperty("restarts").GetInt32();
        return new(line.Text("name") ?? "", state, line.Text("reason"), restarts, new Dictionary<string, string>())
        {
            Table = line.GetProperty("table") is { ValueKind: JsonValueKind.Object } table
                ? new(table.Text("title") ?? "", Cells(table.GetProperty("columns")),
                    [.. table.GetProperty("rows").EnumerateArray().Select(Cells)])
                : null,
        };
    }

    public static Finding FindingOf(JsonElement item) => new(
        Kind: Values.ToChoice<FindingKind>(item.Text("kind") ?? ""), Assumption: item.Text("assumption") ?? "",
        Evidence: item.Text("evidence") ?? "");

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

    private static JsonElement Field(JsonElement line, string name) =>
        line.ValueKind == JsonValueKind.Object && line.TryGetProperty(name, out var field) ? field : default;
}
