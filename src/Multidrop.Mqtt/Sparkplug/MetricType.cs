using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>Sparkplug's data types, by their numbers in the specification.</summary>
internal enum MetricType : uint
{
    Unknown = 0,
    Int8 = 1,
    Int16 = 2,
    Int32 = 3,
    Int64 = 4,
    UInt8 = 5,
    UInt16 = 6,
    UInt32 = 7,
    UInt64 = 8,
    Float = 9,
    Double = 10,
    Boolean = 11,
    String = 12,
    Int16Array = 23,
    Int32Array = 24,
    Int64Array = 25,
    UInt8Array = 26,
    UInt16Array = 27,
    UInt32Array = 28,
    UInt64Array = 29,
    FloatArray = 30,
    DoubleArray = 31,
    BooleanArray = 32,
    StringArray = 33,
}

/// <summary>
/// Chooses a metric's type. No single value is a UInt32: some hosts look for that in <c>int_value</c> and others in
/// <c>long_value</c>, and each takes the other's for zero. As a UInt64 it is right in all of them.
/// </summary>
internal static class MetricTypes
{
    /// <summary>Text, where the driver cannot say.</summary>
    public static MetricType Of(TagInfo tag)
    {
        var (single, array) = tag.DataType switch
        {
            DataType.Bool => (MetricType.Boolean, MetricType.BooleanArray),
            DataType.U16 or DataType.Bcd16 => (MetricType.UInt16, MetricType.UInt16Array),
            DataType.I16 or DataType.Sm16 => (MetricType.Int16, MetricType.Int16Array),
            DataType.U32 or DataType.Bcd32 => (MetricType.UInt64, MetricType.UInt32Array),
            DataType.I32 or DataType.Sm32 => (MetricType.Int32, MetricType.Int32Array),
            DataType.U64 or DataType.U48 or DataType.Mod10k => (MetricType.UInt64, MetricType.UInt64Array),
            DataType.I64 or DataType.I48 => (MetricType.Int64, MetricType.Int64Array),
            DataType.F32 or DataType.F16 => (MetricType.Float, MetricType.FloatArray),
            DataType.F64 => (MetricType.Double, MetricType.DoubleArray),
            _ => (MetricType.String, MetricType.String),
        };
        return tag.Count is null ? single : array;
    }

    /// <summary>Text, for whatever Sparkplug has no type for. Arrays go by their exact type, which a pattern would not.</summary>
    public static MetricType Of(object value) => value switch
    {
        Array array => Type.GetTypeCode(array.GetType().GetElementType()) switch
        {
            TypeCode.Boolean => MetricType.BooleanArray,
            TypeCode.Byte => MetricType.UInt8Array,
            TypeCode.UInt16 => MetricType.UInt16Array,
            TypeCode.Int16 => MetricType.Int16Array,
            TypeCode.UInt32 => MetricType.UInt32Array,
            TypeCode.Int32 => MetricType.Int32Array,
            TypeCode.UInt64 => MetricType.UInt64Array,
            TypeCode.Int64 => MetricType.Int64Array,
            TypeCode.Single => MetricType.FloatArray,
            TypeCode.Double => MetricType.DoubleArray,
            TypeCode.String => MetricType.StringArray,
            _ => MetricType.String,
        },
        ushort or byte => MetricType.UInt16,
        short or sbyte => MetricType.Int16,
        uint or ulong => MetricType.UInt64,
        int => MetricType.Int32,
        long => MetricType.Int64,
        float => MetricType.Float,
        double => MetricType.Double,
        bool => MetricType.Boolean,
        _ => MetricType.String,
    };
}
