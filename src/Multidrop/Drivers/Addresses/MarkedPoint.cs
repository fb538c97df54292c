using System.Buffers.Binary;
using System.Globalization;

namespace Multidrop.Drivers;

/// <summary>A point with <c>no-value</c>: raw values by which the device says that it has none.</summary>
internal sealed class MarkedPoint(DataPoint inner, DataPoint judged, object[] marks)
    : DerivedPoint(inner.Area, inner.Start, inner.Length)
{
    public override int Grain => inner.Grain;

    public override DataType? DataType => inner.DataType;

    public override int? ElementCount => inner.ElementCount;

    public override bool IsReadable => inner.IsReadable;

    public override bool IsWritable => inner.IsWritable;

    public static MarkedPoint Create(DeviceProtocol device, string address, DataPoint point, string setting)
    {
        if (!point.IsNumeric)
            throw MultidropException.Invalid($"'{address}' is not a number, so it takes no no-value.");
        var texts = setting.Split(',', StringSplitOptions.TrimEntries);
        if (point.DataType is not (Drivers.DataType.Sm16 or Drivers.DataType.Sm32))
            return new(point, point, Array.ConvertAll(texts, text => Mark(point, text)));

        // 0x8000 is minus zero here, which only the bits tell from zero.
        var layout = new ValueLayout(point.DataType.Value);
        var unsigned = TagSource.Locate(device, address.Replace("sm16", "u16", StringComparison.OrdinalIgnoreCase)
            .Replace("sm32", "u32", StringComparison.OrdinalIgnoreCase));
        return new(
            point, unsigned,
            Array.ConvertAll(
                texts, text => Mark(unsigned, IsHex(text) ? text : "0x" + Convert.ToHexString(layout.Encode(text)))));
    }

    public override Reading Decode(ReadOnlySpan<byte> bytes)
    {
        var reading = judged.Decode(bytes);
        if (reading.Value is Array items ? items.Cast<object>().Any(IsMark) : reading.Value is { } one && IsMark(one))
            return Reading.Bad(new(ErrorKind.Refused, "The device has no value here: it sent the tag's no-value."));
        return judged == inner ? reading : inner.Decode(bytes);
    }

    public override Operation? Write(object value) => inner.Write(value);

    private static bool IsHex(string text) => text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);

    /// <summary>A mark as the point would decode it. Hexadecimal gives the bits, so 0x8000 is the least i16.</summary>
    private static object Mark(DataPoint point, string text)
    {
        if (point is BitField field)
        {
            return IsHex(text)
                ? field.FromBits(ValueText.Integer(text, 0, (1 << field.Width) - 1))
                : field.From(field.Change(text).Bits);
        }

        var type = point.DataType ?? Drivers.DataType.F64;
        var layout = new ValueLayout(type, TextLength: type == Drivers.DataType.Mod10k ? point.Grain : 0);
        var bytes = new byte[8];
        if (IsHex(text))
        {
            BinaryPrimitives.WriteUInt64BigEndian(
                bytes, ValueText.Integer(text, 0UL, ulong.MaxValue >> (64 - (8 * layout.ElementBytes))));
        }
        else
        {
            layout.Encode(text).CopyTo(bytes, bytes.Length - layout.ElementBytes);
        }

        // Bits that are no value of the type are bad anyway.
        return layout.Decode(bytes.AsSpan(bytes.Length - layout.ElementBytes)).Value ?? double.NaN;
    }

    // A driver's own point may give a narrower type than the one that it names.
    private static bool AreSame(object mark, object value) => mark.GetType() == value.GetType()
        ? mark.Equals(value)
        : Convert.ToDouble(mark, CultureInfo.InvariantCulture).Equals(Convert.ToDouble(value, CultureInfo.InvariantCulture));

    private bool IsMark(object value)
    {
        foreach (var mark in marks)
        {
            if (AreSame(mark, value))
                return true;
        }

        return false;
    }
}
