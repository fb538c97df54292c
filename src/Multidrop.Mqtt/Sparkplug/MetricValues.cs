using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Google.Protobuf;
using Multidrop.Drivers;
using Multidrop.Json;

namespace Multidrop.Mqtt;

/// <summary>
/// Puts values into metrics and takes them out. Arrays are packed little-endian, as on every machine that we run on.
/// </summary>
internal static class MetricValues
{
    /// <summary>False if the type cannot hold the value exactly, as when a reload has changed its tag since.</summary>
    public static bool TryWrite(Metric metric, MetricType type, object value)
    {
        if ((MetricTypes.Of(value) == type ? value : ConvertExactly(value, type)) is not { } fitting)
            return false;
        var culture = CultureInfo.InvariantCulture;
        switch (type)
        {
            case MetricType.Int16 or MetricType.UInt16 or MetricType.Int32:
                metric.IntValue = (uint)Convert.ToInt32(fitting, culture);
                break;
            case MetricType.Int64:
                metric.LongValue = (ulong)(long)fitting;
                break;
            case MetricType.UInt64:
                metric.LongValue = Convert.ToUInt64(fitting, culture);
                break;
            case MetricType.Float:
                metric.FloatValue = (float)fitting;
                break;
            case MetricType.Double:
                metric.DoubleValue = (double)fitting;
                break;
            case MetricType.Boolean:
                metric.BooleanValue = (bool)fitting;
                break;
            case MetricType.String:
                metric.StringValue = fitting as string ?? PlainData.Spell(fitting);
                break;
            default:
                metric.BytesValue = UnsafeByteOperations.UnsafeWrap(Pack((Array)fitting));
                break;
        }

        return true;
    }

    /// <summary>A command's value. Its own type says how to read it, or else the one from the birth.</summary>
    /// <exception cref="MultidropException">It has none that a tag could take.</exception>
    public static object Read(Metric metric, MetricType born)
    {
        var type = metric.Datatype == 0 ? born : (MetricType)metric.Datatype;
        var isSigned = type is >= MetricType.Int8 and <= MetricType.Int64;
        return metric.ValueCase switch
        {
            _ when metric.IsNull => throw MultidropException.Invalid("Null cannot be written."),

            // No narrower sign is assumed: 40000 for an Int16 is refused by its tag, rather than written as -25536.
            Metric.ValueOneofCase.IntValue => isSigned ? (int)metric.IntValue : (object)metric.IntValue,
            Metric.ValueOneofCase.LongValue => isSigned ? (long)metric.LongValue : (object)metric.LongValue,

            // By its shortest text, so that 0.1f is 0.1 and not 0.10000000149.
            Metric.ValueOneofCase.FloatValue =>
                double.Parse(metric.FloatValue.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            Metric.ValueOneofCase.DoubleValue => metric.DoubleValue,
            Metric.ValueOneofCase.BooleanValue => metric.BooleanValue,
            Metric.ValueOneofCase.StringValue => metric.StringValue,
            Metric.ValueOneofCase.BytesValue => Unpack(metric.BytesValue.Span, type),
            _ => throw MultidropException.Invalid("A metric has no value of a kind that a tag takes."),
        };
    }

    private static object? ConvertExactly(object value, MetricType type)
    {
        if (type == MetricType.String)
            return Values.Format(value);
        var target = type switch
        {
            MetricType.Int16 => TypeCode.Int16,
            MetricType.UInt16 => TypeCode.UInt16,
            MetricType.Int32 => TypeCode.Int32,
            MetricType.Int64 => TypeCode.Int64,
            MetricType.UInt64 => TypeCode.UInt64,
            MetricType.Float => TypeCode.Single,
            MetricType.Double => TypeCode.Double,
            _ => TypeCode.Empty,
        };
        var source = Convert.GetTypeCode(value);
        if (target == TypeCode.Empty || source is < TypeCode.SByte or > TypeCode.Double)
            return null;
        try
        {
            var converted = Convert.ChangeType(value, target, CultureInfo.InvariantCulture);
            return value.Equals(Convert.ChangeType(converted, source, CultureInfo.InvariantCulture)) ? converted : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static byte[] Pack(Array array)
    {
        if (array is string[] texts)
            return Encoding.UTF8.GetBytes(string.Concat(texts.Select(text => text.Replace('\0', '\uFFFD') + '\0')));
        if (array is bool[] flags)
        {
            // Their number comes first, and then the bits from the highest of each byte on.
            var packed = new byte[4 + ((flags.Length + 7) / 8)];
            BinaryPrimitives.WriteInt32LittleEndian(packed, flags.Length);
            for (var i = 0; i < flags.Length; i++)
                packed[4 + (i / 8)] |= (byte)(flags[i] ? 0x80 >> (i % 8) : 0);
            return packed;
        }

        var bytes = new byte[Buffer.ByteLength(array)];
        Buffer.BlockCopy(array, 0, bytes, 0, bytes.Length);
        return bytes;
    }

    private static Array Unpack(ReadOnlySpan<byte> bytes, MetricType type) => type switch
    {
        MetricType.UInt8Array => bytes.ToArray(),
        MetricType.Int16Array => Unpack<short>(bytes),
        MetricType.UInt16Array => Unpack<ushort>(bytes),
        MetricType.Int32Array => Unpack<int>(bytes),
        MetricType.UInt32Array => Unpack<uint>(bytes),
        MetricType.Int64Array => Unpack<long>(bytes),
        MetricType.UInt64Array => Unpack<ulong>(bytes),
        MetricType.FloatArray => Unpack<float>(bytes),
        MetricType.DoubleArray => Unpack<double>(bytes),
        MetricType.BooleanArray => UnpackFlags(bytes),
        MetricType.StringArray when bytes is [.. var texts, 0] && Utf8.IsValid(texts) =>
            Encoding.UTF8.GetString(texts).Split('\0'),
        _ => throw Misfit(),
    };

    private static T[] Unpack<T>(ReadOnlySpan<byte> bytes)
        where T : struct
    {
        var elements = MemoryMarshal.Cast<byte, T>(bytes);
        return MemoryMarshal.AsBytes(elements).Length == bytes.Length ? elements.ToArray() : throw Misfit();
    }

    private static bool[] UnpackFlags(ReadOnlySpan<byte> bytes)
    {
        if (!BinaryPrimitives.TryReadUInt32LittleEndian(bytes, out var count) || (count + 7L) / 8 != bytes.Length - 4)
            throw Misfit();
        var flags = new bool[count];
        for (var i = 0; i < flags.Length; i++)
            flags[i] = (bytes[4 + (i / 8)] & (0x80 >> (i % 8))) != 0;
        return flags;
    }

    private static MultidropException Misfit() => MultidropException.Invalid("A metric's bytes are no array of its type.");
}
