using Multidrop.Drivers;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>
/// A tag at an address of a mapped unit, and the way between its value and its cells: registers as they go on the wire, or one
/// byte for each coil.
/// </summary>
internal sealed class MapEntry(string address, TablePlace place, TagInfo tag)
{
    /// <summary>As the plant spells it.</summary>
    public string Address => address;

    public TablePlace Place => place;

    public TagInfo Tag => tag;

    public Table Table => place.Table;

    public int Start { get; } = place.Start;

    /// <summary>The first address behind it.</summary>
    public int End { get; } = place.Start + (int)place.Length;

    /// <summary>How many addresses make one number.</summary>
    public int Grain { get; } = place.Layout.IsNumeric ? place.Layout.ElementBytes / 2 : 1;

    /// <summary>The bytes of one address.</summary>
    public int Width { get; } = place.Table.HoldsBits ? 1 : 2;

    /// <summary>Whether it says that the tag is good, rather than what its value is.</summary>
    public bool IsQuality { get; init; }

    /// <summary>The factor in <c>value = register * scale + offset</c>. Only with one is a value rounded to fit.</summary>
    public double? Scale { get; init; }

    public double Offset { get; init; }

    public bool IsFloat => place.Layout.Type is DataType.F16 or DataType.F32 or DataType.F64;

    public bool IsWritable => !IsQuality && Table.IsWritable && tag is { IsWritable: true, Access: not null };

    private bool IsFlagInWord => place.Layout.Type == DataType.Bool && !Table.HoldsBits;

    /// <summary>NaN in a float, and else 0.</summary>
    public byte[] Blank() => IsFloat
        ? place.Layout.Encode(Enumerable.Repeat(double.NaN, place.Layout.Count ?? 1))
        : new byte[Width * (End - Start)];

    /// <summary>Null if the value does not fit.</summary>
    public byte[]? Encode(object value)
    {
        try
        {
            var cells = place.Layout.Encode(place.Layout.IsNumeric ? Values.ToList(value).Select(ToRaw) : value);
            return IsFlagInWord ? Pdu.ToBytes([.. cells.Select(flag => (ushort)(flag << (place.Bit ?? 0)))]) : cells;
        }
        catch (MultidropException)
        {
            return null;
        }
    }

    /// <summary>What a client means by these cells; null if they are no value of its type.</summary>
    public object? Decode(ReadOnlySpan<byte> cells)
    {
        if (IsFlagInWord)
        {
            var flags = Array.ConvertAll(Pdu.ToWords(cells), word => place.Bit is { } bit ? (word >> bit) & 1 : word);
            if (Array.Exists(flags, flag => flag > 1))
                return null;
            cells = Array.ConvertAll(flags, flag => (byte)flag);
        }

        return place.Layout.Decode(cells).Value switch
        {
            null => null,
            Array items when tag.Count is not null => items.Cast<object>().Select(ToValue).ToArray(),
            Array items => ToValue(items.Cast<object>().Single()),
            var single => ToValue(single),
        };
    }

    /// <summary>Where decimal can hold the numbers it does the sums, so that 3 times 0.1 is 0.3.</summary>
    private static bool IsModest(double number) => number == 0 || Math.Abs(number) is > 1e-11 and < 1e14;

    private object ToRaw(object element)
    {
        element = element is bool flag ? (flag ? 1 : 0) : element;
        if (Scale is not { } scale)
            return element;
        var value = Values.ToDouble(element);
        var raw = IsModest(value) && IsModest(scale) && IsModest(Offset)
            ? (double)(((decimal)value - (decimal)Offset) / (decimal)scale)
            : (value - Offset) / scale;

        // Adding 0 turns -0 into 0, which an unsigned type takes.
        return IsFloat ? raw : Math.Round(raw, MidpointRounding.AwayFromZero) + 0;
    }

    private object ToValue(object element)
    {
        if (element is bool flag && tag.DataType != DataType.Bool)
            return flag ? 1 : 0;
        if (Scale is not { } scale)
            return element;
        var raw = Values.ToDouble(element);
        return IsModest(raw) && IsModest(scale) && IsModest(Offset)
            ? (double)(((decimal)raw * (decimal)scale) + (decimal)Offset)
            : (raw * scale) + Offset;
    }
}
