using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>One table of one station, as the read planner sees it.</summary>
internal sealed class TableArea(ModbusProtocol device, Table table) : Area
{
    public override int MaxRead => table.HoldsBits ? device.Dialect.MaxBits : device.Dialect.MaxRead;

    public override int MaxGap => device.Setup.MaxGap ?? 0;

    public override int Width => table.HoldsBits ? 1 : 2;

    public override bool IsExclusive => false;

    public override bool JoinsWrites => true;

    public override ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
        device.ReadAsync(session, table.Read, start, count);

    public override string Describe(int start, int count) => Invariant($"{table.Prefix}:{start}[{count}]");

    public override (int Frames, int Bytes) Cost(int count) => device.CostOfRead(table.Read.DataBytes(count));

    public override bool IsAboutAddresses(MultidropException refusal) => device.BlamesAddresses(refusal.Code);

    public override Operation? Join(Operation first, Operation second) => (first, second) switch
    {
        (WriteRegisters a, WriteRegisters b) when Fit(a.Address, a.Values.Count, b.Address, b.Values.Count) =>
            new WriteRegisters(a.Address, [.. a.Values, .. b.Values]),
        (WriteCoils a, WriteCoils b) when Fit(a.Address, a.Values.Count, b.Address, b.Values.Count) =>
            new WriteCoils(a.Address, [.. a.Values, .. b.Values]),
        _ => null,
    };

    /// <summary>No gap is bridged, since that would write what nobody asked for.</summary>
    private bool Fit(int start, int count, int nextStart, int nextCount) => device.Dialect.MultipleWrites
        && start + count == nextStart
        && count + nextCount <= (table.HoldsBits ? Math.Min(MaxRead, ModbusSettings.MostBitsWritten) : device.Dialect.MaxWrite);
}

/// <summary>A value in a table. As a bool, a register is true unless it is 0.</summary>
internal sealed class TablePoint(ModbusProtocol device, Table table, int start, int length, ValueLayout layout, int? bit)
    : DataPoint(device.AreaOf(table), start, length)
{
    public override int Grain => layout.IsNumeric ? layout.ElementBytes / 2 : 1;

    public override DataType? DataType => layout.Type;

    public override int? ElementCount => layout.Count;

    public override bool IsWritable => table.IsWritable && bit is null;

    public override bool IsNumeric => layout.IsNumeric;

    public override bool IsReadable => !device.IsBroadcast;

    private bool IsFlagInWord => layout.Type == Drivers.DataType.Bool && !table.HoldsBits;

    public override Reading Decode(ReadOnlySpan<byte> bytes)
    {
        if (!IsFlagInWord)
            return layout.Decode(bytes);
        var mask = bit is { } one ? 1 << one : ushort.MaxValue;
        return layout.Decode([.. Pdu.ToWords(bytes).Select(word => (byte)((word & mask) == 0 ? 0 : 1))]);
    }

    public override Operation? WriteBits(ushort mask, ushort bits) =>
        table == Table.HoldingRegisters ? new MaskWriteRegister(Start, (ushort)~mask, bits) : null;

    public override Operation? Write(object value)
    {
        if (!table.IsWritable)
            return null;
        if (bit is not null)
        {
            throw MultidropException.Invalid(
                "One bit of a register cannot be written alone without risking its neighbours. Write the whole register, " +
                "or give the device bit-writes = mask or read-modify-write.");
        }

        var bytes = layout.Encode(value);
        if (table.HoldsBits)
            return new WriteCoils(Start, [.. bytes.Select(flag => flag != 0)], AsMany: layout.Count is not null);
        var words = IsFlagInWord ? [.. bytes.Select(flag => (ushort)flag)] : Pdu.ToWords(bytes);
        return new WriteRegisters(Start, words, AsMany: layout.Count is not null, Grain);
    }
}
