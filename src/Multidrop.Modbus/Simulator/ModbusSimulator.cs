using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Modbus;

/// <summary>A write that a <see cref="ModbusSimulator"/> has carried out.</summary>
/// <param name="Function">5, 6, 15, 16, 22 or 23.</param>
/// <param name="Address">The first wire address.</param>
/// <param name="Values">Each register, or each coil as 0 or 1.</param>
public sealed record ModbusWrite(int Function, int Address, ushort[] Values);

/// <summary>A Modbus station with four separate tables of 65,536 addresses, all 0 at first, and the standard's limits.</summary>
public sealed class ModbusSimulator : Simulator, ISimulatedMemory, IStationModel
{
    private readonly Dictionary<(Function Table, int Address), ushort> memory = [];
    private readonly Dictionary<(Function Table, int Address), byte> refusals = [];
    private readonly List<SimulatorPort> connections = [];
    private readonly Envelope envelope;
    private readonly StationServices services;
    private readonly int station;
    private readonly bool hearsBroadcasts;

    internal ModbusSimulator(Envelope envelope, int station, bool hearsBroadcasts, TimeProvider time)
        : base(time)
    {
        (this.envelope, this.station, this.hearsBroadcasts) = (envelope, station, hearsBroadcasts);
        services = new(station);
    }

    /// <summary>Raised for each write that is carried out, on the line's thread.</summary>
    public event Action<ModbusWrite>? Written;

    /// <summary>How long it thinks before each reply; none at first.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>The order of an address that names none.</summary>
    internal ByteOrder Order { get; init; }

    /// <summary>It bends the rules that its device's settings relax.</summary>
    internal Quirks Quirks { get; init; }

    Quirks IStationModel.Quirks => Quirks;

    private bool HasWideRegisters => Quirks.HasFlag(Quirks.WideRegisters);

    /// <summary>
    /// The value at any address of the driver, such as <c>hr:49:f32</c>, <c>ir:0[3]</c>, <c>hr:49.3</c> or <c>coil:7</c>, also
    /// where a host can only read. An address that names no order has the device's <c>order</c>.
    /// </summary>
    public object this[string address]
    {
        get
        {
            var place = Locate(address);
            lock (Gate)
                return place.Read(at => memory.GetValueOrDefault((place.Table.Read, at)));
        }

        set
        {
            var place = Locate(address);
            lock (Gate)
            {
                foreach (var (i, cell) in place.Encode(value, memory.GetValueOrDefault((place.Table.Read, place.Start))).Index())
                    memory[(place.Table.Read, place.Start + i)] = cell;
            }
        }
    }

    /// <summary>Answers every request that touches some addresses with an exception.</summary>
    /// <param name="addresses">One address or a run, such as <c>hr:100[20]</c>.</param>
    /// <param name="code">The exception code; 0 serves the addresses again.</param>
    public void Refuse(string addresses, byte code = ExceptionCodes.IllegalAddress)
    {
        var place = Locate(addresses);
        lock (Gate)
        {
            foreach (var address in Enumerable.Range(place.Start, place.Length))
                refusals[(place.Table.Read, address)] = code;
        }
    }

    /// <summary>
    /// Turns it off and on: coils and holding registers are 0 again, and Modbus TCP connections close. Inputs and
    /// <see cref="Refuse"/> stay as they are.
    /// </summary>
    public void Restart()
    {
        lock (Gate)
        {
            foreach (var cell in memory.Keys.Where(cell => Table.Of(cell.Table).IsWritable).ToList())
                memory.Remove(cell);
            services.Restart();
            if (envelope == Envelope.Tcp)
                connections.ToList().ForEach(port => port.Close());
        }
    }

    byte[]? IStationModel.Serve(int to, ReadOnlySpan<byte> pdu, SimulatorPort port)
    {
        var isBroadcast = to == 0 && hearsBroadcasts;
        if (to != station && !isBroadcast)
            return null;
        if (services.ListensOnly)
        {
            if (pdu is [(byte)Function.Diagnostics, 0, Pdu.RestartCommunications, _, _])
                services.Restart();
            return null;
        }

        var reply = Serve(pdu);
        services.Count(reply);
        return isBroadcast || services.ListensOnly ? null : reply;
    }

    /// <summary>A valid reply of a station that hardly any line has.</summary>
    internal static byte[] ForeignReply(Random random, Envelope envelope) => envelope.Wrap(
        246, new Access(Function.ReadHoldingRegisters, 0, random.Next(1, 11), []).Reply(_ => random.Next()));

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port)
    {
        connections.Add(port);
        return new RequestReceiver(envelope, this, port, Time) { OnDisconnected = () => connections.Remove(port) };
    }

    /// <inheritdoc/>
    protected override ReadOnlyMemory<byte> ForeignFrame(Random random) =>
        envelope.IsSerial ? ForeignReply(random, envelope) : default;

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        var phase = (elapsed.TotalSeconds / 3) + station;
        this["ir:0:f32"] = (float)Math.Round(50 + (20 * Math.Sin(phase)), 1);
        this["ir:2"] = (ushort)(2300 + (25 * Math.Cos(3 * phase)));
        this["ir:3:u32"] = (uint)(elapsed.TotalSeconds * 4);
        this["di:0"] = Math.Sin(2 * phase) > 0;
    }

    private SimulatedAddress Locate(string address)
    {
        var parsed = Address.Parse(address);
        var isWide = HasWideRegisters && Table.Parse(parsed.Location) is ({ HoldsBits: false }, _, null);
        var place = SimulatedAddress.Parse(
            isWide ? parsed with { Type = parsed.Type ?? DataType.U32 } : parsed, Order, Pdu.AddressSpace)
            ?? throw MultidropException.Invalid($"'{address}' is not a Modbus address. Give hr:N, ir:N, coil:N or di:N.");
        return isWide ? place with { Start = 2 * place.Start } : place;
    }

    private byte[] Serve(ReadOnlySpan<byte> pdu)
    {
        var function = (Function)pdu[0];
        var isLacking = Quirks.HasFlag(Quirks.NoMultipleWrites) && function is Function.WriteCoils or Function.WriteRegisters;
        if (PduLength.OfRequest(pdu) is not { } length || isLacking)
            return Access.Refusal(pdu, ExceptionCodes.IllegalFunction);
        if (length != pdu.Length)
            return Access.Refusal(pdu, ExceptionCodes.IllegalValue);
        return function switch
        {
            Function.MaskWriteRegister => MaskWrite(pdu),
            Function.ReadWriteRegisters => WriteAndRead(pdu),
            Function.ReadFifo => ReadQueue(pdu),
            _ => function.IsTableAccess() ? ServeTable(pdu) : services.Serve(pdu),
        };
    }

    private byte[] ServeTable(ReadOnlySpan<byte> pdu)
    {
        if (Access.Parse(pdu, HasWideRegisters) is not { } access)
            return Access.Refusal(pdu, ExceptionCodes.IllegalValue);
        if (Objection(access) is { } code)
            return Access.Refusal(pdu, code);
        if (access.Function.IsRead())
            return Read(access);
        Write(access.Function, access);
        var acknowledgement = Access.Acknowledgement(pdu);
        if (Quirks.HasFlag(Quirks.WrongWriteEcho))
            Pdu.SetWord(acknowledgement, 1, 0);
        return acknowledgement;
    }

    private byte[] MaskWrite(ReadOnlySpan<byte> pdu)
    {
        var (address, and, or) = (Pdu.Word(pdu, 1), Pdu.Word(pdu, 3), Pdu.Word(pdu, 5));
        var write = new Access(
            Function.WriteRegister, address, 1, Pdu.ToBytes([(ushort)((Holding(address) & and) | (or & ~and))]));
        if (Objection(write) is { } code)
            return Access.Refusal(pdu, code);
        Write(Function.MaskWriteRegister, write);
        return pdu.ToArray();
    }

    private byte[] WriteAndRead(ReadOnlySpan<byte> pdu)
    {
        var read = new Access(Function.ReadHoldingRegisters, Pdu.Word(pdu, 1), Pdu.Word(pdu, 3), []);
        if (Access.Parse([(byte)Function.WriteRegisters, .. pdu[Pdu.ShortLength..]]) is not { } write)
            return Access.Refusal(pdu, ExceptionCodes.IllegalValue);
        if ((Objection(read) ?? Objection(write)) is { } code)
            return Access.Refusal(pdu, code);
        Write(Function.ReadWriteRegisters, write);
        return [pdu[0], .. Read(read).AsSpan(1)];
    }

    /// <summary>The register holds the queue's length, and those behind it the values. Reading empties it.</summary>
    private byte[] ReadQueue(ReadOnlySpan<byte> pdu)
    {
        var address = Pdu.Word(pdu, 1);
        var read = new Access(Function.ReadHoldingRegisters, address, 1 + Holding(address), []);
        if ((Holding(address) > Pdu.MostQueued ? ExceptionCodes.IllegalValue : Objection(read)) is { } code)
            return Access.Refusal(pdu, code);
        byte[] reply = [pdu[0], 0, .. Read(read).AsSpan(1)];
        memory.Remove((Function.ReadHoldingRegisters, address));
        return reply;
    }

    /// <summary>The exception that an access earns; null if it can be served.</summary>
    private byte? Objection(Access access)
    {
        if (!access.HasLegalCount)
            return ExceptionCodes.IllegalValue;
        if (access.Address + access.Count > Pdu.AddressSpace * WordsPerAddress(access))
            return ExceptionCodes.IllegalAddress;
        var table = Table.Of(access.Function).Read;
        var asked = Enumerable.Range(access.Address, access.Count);
        return refusals.Count > 0 && asked.Max(at => refusals.GetValueOrDefault((table, at))) is var code and > 0 ? code : null;
    }

    private int WordsPerAddress(Access access) => HasWideRegisters && !access.Function.IsAboutBits() ? 2 : 1;

    private ushort Holding(int address) => memory.GetValueOrDefault((Function.ReadHoldingRegisters, address));

    private byte[] Read(Access access) => access.Reply(at => memory.GetValueOrDefault((access.Function, at)));

    private void Write(Function function, Access access)
    {
        ushort[] values = [.. Enumerable.Range(0, access.Count).Select(i => (ushort)access.ValueAt(i))];
        for (var i = 0; i < values.Length; i++)
            memory[(Table.Of(access.Function).Read, access.Address + i)] = values[i];
        Written?.Invoke(new((int)function, access.Address / WordsPerAddress(access), values));
    }
}
