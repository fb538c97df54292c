using System.Collections;
using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace Multidrop.Cluster.Tests;

/// <summary>
/// Spells out everything in an object, private fields too, so that nothing that is lost on the way goes unnoticed.
/// </summary>
internal static class Contents
{
    public static string Of(object? value) => value switch
    {
        null => "null",
        string text => $"\"{text}\"",
        DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IFormattable plain => $"{value.GetType().Name} {plain.ToString(null, CultureInfo.InvariantCulture)}",
        bool or char => $"{value}",
        ActivityContext trace => $"{trace.TraceId} {trace.SpanId} {trace.TraceFlags} {trace.TraceState}",
        MultidropException error => $"{error.Kind} {error.Code} {error.Message} {Of(error.InnerException)}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Of))}]",
        _ => $"{value.GetType().Name} {Of(Fields(value.GetType()).Select(field => $"{field.Name} = {Of(field.GetValue(value))}"))}",
    };

    private static IEnumerable<FieldInfo> Fields(Type? type) => type is null
        ? []
        : [.. type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly),
            .. Fields(type.BaseType)];
}
