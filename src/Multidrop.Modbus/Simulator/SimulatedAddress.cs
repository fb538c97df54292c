using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>A Modbus address in a simulator's indexer. Its cells are registers, or coils and inputs as 0 or 1.</summary>
internal sealed record SimulatedAddress(Table Table, int Start, ValueLayout Layout, int? Bit)
{
    public int Length => Layout.Type == DataType.Bool ? Layout.Count ?? 1 : (int)(Layout.Bytes / 2);

    /// <summary>Null if it names no table.</summary>
    /// <param name="address">The address, taken apart.</param>
    /// <param name="order">The order of an address that names none.</param>
    /// <param name="words">How many registers the device has.</param>
    public static SimulatedAddress? Parse(Address address, ByteOrder order, int words)
    {
        if (Table.Parse(address.Location) is not var (table, start, bit))
            return null;
        var isBit = table.HoldsBits || bit is not null;
        var layout = address.Layout(isBit ? DataType.Bool : DataType.U16, order);
        if ((isBit && layout.Type != DataType.Bool) || (bit is not null && layout.Count is not null))
            throw MultidropException.Invalid($"'{address.Location}' is a single bit. Leave out what follows it.");
        var size = Math.Min(table.HoldsBits ? 16 * words : words, Pdu.AddressSpace);
        return start + (layout.Type == DataType.Bool ? layout.Bytes : layout.Bytes / 2) <= size
            ? new(table, start, layout, bit)
            : throw MultidropException.Invalid(
                FormattableString.Invariant($"The value at '{address.Location}' reaches beyond {table.Prefix}:{size - 1}."));
    }

    public static object ValueOf(Reading reading) =>
        reading.Value ?? throw reading.Error ?? MultidropException.Invalid("The address holds no value.");

    public object Read(Func<int, ushort> cellAt)
    {
        ushort[] cells = [.. Enumerable.Range(Start, Length).Select(cellAt)];
        var mask = Bit is { } bit ? 1 << bit : ushort.MaxValue;
        return ValueOf(Layout.Decode(
            Layout.Type == DataType.Bool ? [.. cells.Select(cell => (byte)((cell & mask) == 0 ? 0 : 1))] : Pdu.ToBytes(cells)));
    }

    /// <summary>Its cells with a new value. A single bit leaves the rest of <paramref name="before"/> as it is.</summary>
    public ushort[] Encode(object value, ushort before)
    {
        var bytes = Layout.Encode(value);
        if (Bit is { } bit)
            return [(ushort)((before & ~(1 << bit)) | (bytes[0] << bit))];
        return Layout.Type == DataType.Bool ? Array.ConvertAll(bytes, flag => (ushort)flag) : Pdu.ToWords(bytes);
    }
}
