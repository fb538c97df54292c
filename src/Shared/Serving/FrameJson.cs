using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Serving;

/// <summary>A frame's fields in JSON, the same for <c>decode</c>, <c>sniff</c> and the live page.</summary>
internal static class FrameJson
{
    public static string Sender(bool fromDevice) => fromDevice ? "device" : "host";

    public static void WriteFrame(this Utf8JsonWriter json, ReadOnlySpan<byte> bytes, FrameExplanation? explanation)
    {
        json.WriteString("hex", Values.Hex(bytes));
        if (explanation is null)
            return;
        if (explanation.Station is { } station)
            json.WriteNumber("station", station);
        json.WriteString("summary", explanation.Summary);
        if (explanation.Fault is { } fault)
            json.WriteString("fault", fault);
        json.WriteStartArray("fields");
        foreach (var field in explanation.Fields)
        {
            json.WriteStartObject();
            json.WriteNumber("offset", field.Offset);
            json.WriteNumber("length", field.Length);
            json.WriteString("name", field.Name);
            json.WriteString("value", field.Value);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
