using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Multidrop.Drivers;

namespace Multidrop.Json;

/// <summary>Takes a result apart in the same way for JSON and for people: into scalars, lists and named members.</summary>
internal static class PlainData
{
    public static string Hyphenated(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static bool IsScalar(object value) => value is IConvertible or IFormattable or byte[];

    /// <summary>A scalar as it would be typed: bytes in hex, times with their unit, choices with hyphens.</summary>
    public static string Spell(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        byte[] bytes => Values.Hex(bytes),
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFK", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        Enum choices => string.Join(',', choices.ToString().Split(", ").Select(Hyphenated)),
        _ => Values.Format(value),
    };

    /// <summary>A dictionary's entries, or a record's properties under names with hyphens.</summary>
    public static IEnumerable<(string Name, object? Value)> Members(object value) => value is IDictionary entries
        ? entries.Keys.Cast<object>().Select(key => (Spell(key), entries[key]))
        : PropertiesOf(value.GetType()).Select(property => (Hyphenated(property.Name), property.GetValue(value)));

    public static IEnumerable<PropertyInfo> PropertiesOf(Type type) => type
        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(property => property.GetIndexParameters().Length == 0 && !property.IsDefined(typeof(JsonIgnoreAttribute)));
}
