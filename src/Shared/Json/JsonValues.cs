using System.Collections;
using System.Globalization;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Json;

/// <summary>
/// Writes any value, result or field as JSON. Numbers keep every digit; what JSON has no number for becomes a string.
/// </summary>
internal static class JsonValues
{
    public static void WriteValue(this Utf8JsonWriter json, string name, object? value)
    {
        json.WritePropertyName(name);
        json.WriteValue(value);
    }

    public static void WriteValue(this Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or Done:
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case float single when float.IsFinite(single):
                json.WriteNumberValue(single);
                break;
            case double real when double.IsFinite(real):
                json.WriteNumberValue(real);
                break;
            case ulong or decimal:
                json.WriteNumberValue(Convert.ToDecimal(value, CultureInfo.InvariantCulture));
                break;
            case byte or sbyte or short or ushort or int or uint or long:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
            case var _ when PlainData.IsScalar(value):
                json.WriteStringValue(PlainData.Spell(value));
                break;
            case IEnumerable items and not IDictionary:
                json.WriteStartArray();
                foreach (var item in items)
                    json.WriteValue(item);
                json.WriteEndArray();
                break;
            default:
                json.WriteStartObject();
                foreach (var (name, member) in PlainData.Members(value))
                    json.WriteValue(name, member);
                json.WriteEndObject();
                break;
        }
    }
}
