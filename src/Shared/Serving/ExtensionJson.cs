using System.Text.Json;

namespace Multidrop.Serving;

/// <summary>An extension's health as a line, the same for <c>status</c>, the API and the live page.</summary>
internal static class ExtensionJson
{
    public static void WriteExtension(this Utf8JsonWriter json, ExtensionStatus status)
    {
        json.WriteString("name", status.Name);
        json.WriteValue("state", status.State);
        json.WriteString("reason", status.Reason);
        json.WriteNumber("restarts", status.Restarts);
        json.WriteValue("table", status.Table);
    }
}
