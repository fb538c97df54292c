using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Modbus;

/// <summary>A write that a <see cref="ModbusSimulator"/> has carried out.</summary>
/// <param name="Function">5, 6, 15 or 16.</param>
/// <param name="Address">The first wire address.</param>
/// <param name="Values">Each register, or each coil as 0 or 1.</param>
public sealed record ModbusWrite(int Function, int Address, IReadOnlyList<ushort> Values);

/// <summary>A Modbus station with four separate tables of 65,536 addresses, all 0 at first. It keeps the standard's limits.</summary>
public sealed class ModbusSimulator : Simulator, IStationModel
{
    private readonly Dictionary<(Function Table, int Address), ushort> memory = [];
    private readonly Dictionary<(Function Table, int Address), byte> refusals = [];
    private readonly Envelope envelope;
    private readonly int station;
    private readonly bool hearsBroadcasts;

    internal ModbusSimulator(Envelope envelope, int station, bool hearsBroadcasts, TimeProvider time)
        : base(time) => (this.envelope, this.station, this.hearsBroadcasts) = (envelope, station, hearsBroadcasts);

    /// <summary>Raised for each write that is carried out, on the line's thread.</summary>
    public event Action<ModbusWrite>? Written;

    /// <summary>How long it thinks before each reply.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>The value at an address of any table, such as <c>hr:49:f32</c>, <c>ir:0[3]</c> or <c>coil:7</c>.</summary>
    public object this[string address]
    {
        get
        {
            var (table, start, layout, length) = Locate(address);
            lock (Gate)
            {
                ushort[] cells = [.. Enumerable.Range(start, length).Select(at => memory.GetValueOrDefault((table.Read, at)))];
                var reading = layout.Decode(layout.Type == DataType.Bool ? [.. cells.Select(cell => (byte)Math.Min(cell, (ushort)1))] : Pdu.ToBytes(cells));
                return reading.Value ?? throw reading.Error ?? MultidropException.Invalid($"'{address}' holds no value.");
            }
        }

        set
        {
            var (table, start, layout, _) = Locate(address);
            var bytes = layout.Encode(value);
            lock (Gate)
            {
                foreach (var cell in layout.Type == DataType.Bool ? bytes.Select(bit => (ushort)bit) : Pdu.ToWords(bytes))
                    memory[(table.Read, start++)] = cell;
            }
        }
    }

    /// <summary>Answers every request that touches these addresses, such as <c>hr:100[20]</c>, with an exception; code 0 ends that.</summary>
    public void Refuse(string addresses, byte code = ExceptionCodes.IllegalAddress)
    {
        var (table, start, _, length) = Locate(addresses);
        lock (Gate)
        {
            foreach (var address in Enumerable.Range(start, length))
                refusals[(table.Read, address)] = code;
        }
    }

    byte[]? IStationModel.Serve(int to, ReadOnlySpan<byte> pdu, SimulatorPort port)
    {
        var isBroadcast = to == 0 && hearsBroadcasts;
        if (to != station && !isBroadcast)
            return null;
        var reply = Serve(pdu);
        return isBroadcast ? null : reply;
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port) => new RequestReceiver(envelope, this, port, Time);

    /// <inheritdoc/>
    protected override ReadOnlyMemory<byte> ForeignFrame(Random random) => envelope == Envelope.Rtu ? Access.ForeignReply(random) : default;

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        var phase = (elapsed.TotalSeconds / 3) + station;
        this["ir:0:f32"] = (float)Math.Round(50 + (20 * Math.Sin(phase)), 1);
        this["ir:2"] = (ushort)(2300 + (25 * Math.Cos(3 * phase)));
        this["ir:3:u32"] = (uint)(elapsed.TotalSeconds * 4);
        this["di:0"] = Math.Sin(2 * phase) > 0;
    }

    private static (Table Table, int Start, ValueLayout Layout, int Length) Locate(string address)
    {
        var parsed = Address.Parse(address);
        if (Table.Parse(parsed.Location) is not (var table, var start, null))
            throw MultidropException.Invalid($"'{address}' is not a coil, an input or a whole register.");
        var layout = parsed.Layout(table.HoldsBits ? DataType.Bool : DataType.U16, ByteOrder.Abcd);
        return (table, start, layout, layout.Type == DataType.Bool ? layout.Count ?? 1 : (int)(layout.Bytes / 2));
    }

    private static int Limit(Function function) => (function.IsAboutBits(), function.IsRead()) switch
    {
        (true, true) => ModbusSettings.MostBitsRead,
        (true, false) => ModbusSettings.MostBitsWritten,
        (false, true) => ModbusSettings.MostWordsRead,
        (false, false) => ModbusSettings.MostWordsWritten,
    };

    private byte[] Serve(ReadOnlySpan<byte> pdu)
    {
        if (!((Function)pdu[0]).IsKnown())
            return Access.Refusal(pdu, ExceptionCodes.IllegalFunction);
        if (Access.Parse(pdu) is not { Count: > 0 } access || access.Count > Limit(access.Function))
            return Access.Refusal(pdu, ExceptionCodes.IllegalValue);
        if (access.Address + access.Count > Pdu.AddressSpace)
            return Access.Refusal(pdu, ExceptionCodes.IllegalAddress);
        var table = Table.Of(access.Function).Read;
        if (refusals.Count > 0 && Enumerable.Range(access.Address, access.Count).Max(at => refusals.GetValueOrDefault((table, at))) is var code and > 0)
            return Access.Refusal(pdu, code);
        if (access.Function.IsRead())
            return access.Reply(at => memory.GetValueOrDefault((table, at)));

        ushort[] values = [.. Enumerable.Range(0, access.Count).Select(i => (ushort)access.ValueAt(i))];
        for (var i = 0; i < values.Length; i++)
            memory[(table, access.Address + i)] = values[i];
        Written?.Invoke(new((int)access.Function, access.Address, values));
        return Access.Acknowledgement(pdu);
    }
}
