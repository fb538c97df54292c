using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>What an address says: where a value lies in a table of 16-bit registers or of bits, and how.</summary>
/// <param name="Table">The table.</param>
/// <param name="Start">The first wire address.</param>
/// <param name="Layout">Type, order and count.</param>
/// <param name="Bit">The one bit of a register that it means, if any.</param>
internal sealed record TablePlace(Table Table, int Start, ValueLayout Layout, int? Bit)
{
    /// <summary>How many addresses it takes. Whether they all exist has not been checked.</summary>
    public long Length => Layout.Type == DataType.Bool ? Layout.Count ?? 1 : Layout.Bytes / 2;

    /// <summary>Null if the location names no table.</summary>
    public static TablePlace? Parse(Address parsed, string text, ByteOrder usualOrder)
    {
        if (Table.Parse(parsed.Location) is not var (table, start, bit))
            return null;
        var isBit = table.HoldsBits || bit is not null;
        if (isBit && (parsed.Type is not (null or DataType.Bool) || parsed.Order is not null))
            throw MultidropException.Invalid($"'{text}' is a single bit, so it takes no other type than bool, and no order.");
        if (bit is not null && parsed.Count is not null)
            throw MultidropException.Invalid($"'{text}' is one bit of a register, so it takes no count.");
        return new(table, start, parsed.Layout(isBit ? DataType.Bool : DataType.U16, usualOrder), bit);
    }
}
