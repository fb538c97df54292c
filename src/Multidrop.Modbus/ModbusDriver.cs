using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>The drivers <c>modbus-rtu</c>, <c>modbus-ascii</c> and <c>modbus-tcp</c>, which differ in their envelope.</summary>
internal sealed class ModbusDriver(Envelope envelope) : Driver
{
    public static readonly IReadOnlyList<Type> TableOperations =
    [
        typeof(ReadCoils), typeof(ReadDiscreteInputs), typeof(ReadHoldingRegisters), typeof(ReadInputRegisters),
        typeof(WriteCoils), typeof(WriteRegisters), typeof(PassRead), typeof(PassWrite),
    ];

    private static readonly IReadOnlyList<Type> OtherFunctions =
    [
        typeof(ReadExceptionStatus), typeof(ReadDiagnostic), typeof(ClearCounters), typeof(Diagnose), typeof(ReadEventCounter),
        typeof(ReportServerId), typeof(ReadFileRecord), typeof(WriteFileRecord), typeof(MaskWriteRegister),
        typeof(ReadWriteRegisters), typeof(ReadFifo), typeof(ReadIdentification), typeof(RawRequest),
    ];

    public override string Name => envelope switch
    {
        RtuEnvelope => "modbus-rtu",
        AsciiEnvelope => "modbus-ascii",
        _ => "modbus-tcp",
    };

    public override string Summary => envelope switch
    {
        RtuEnvelope => "Modbus RTU, on a serial line or through a serial device server",
        AsciiEnvelope => "Modbus ASCII, on a serial line or through a serial device server",
        _ => "Modbus TCP",
    };

    public override IReadOnlyList<Carrier> Carriers =>
        envelope.IsSerial ? [Carrier.Serial, Carrier.Tcp, Carrier.Udp] : [Carrier.Tcp, Carrier.Udp];

    public override IReadOnlyList<Setting> Settings => envelope.IsSerial
        ? ModbusSettings.Common
        : [.. ModbusSettings.Common, ModbusSettings.Broadcast, ModbusSettings.TransactionNumbers, ModbusSettings.HeaderLength];

    public override IReadOnlyList<Type> Operations => [.. TableOperations, .. OtherFunctions, typeof(FirstContact)];

    public override IReadOnlyDictionary<string, string> Defaults { get; } = envelope == Envelope.Ascii
        ? new Dictionary<string, string> { ["station"] = "1", ["format"] = "7E1" }
        : new Dictionary<string, string> { ["station"] = "1" };

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        if (setup.Station > byte.MaxValue)
            setup.Refuse("station", "A Modbus station is 0 to 255; the standard gives devices 1 to 247.");
        if (setup.IsBroadcast && !IsBroadcast(setup))
            setup.Refuse("endpoint", "Every device on the network would answer a broadcast address. Give the device's own.");
        if (envelope == Envelope.Ascii && setup.Format.DataBits < 7)
            setup.Refuse("format", "Modbus ASCII needs 7 or 8 data bits. Set the format as the devices have it, often 7E1.");
        if (!setup.Get(ModbusSettings.MultipleWrites) && !setup.Get(ModbusSettings.SingleWrites))
            setup.Refuse("multiple-writes", "With single-writes off too, no function is left to write with. Turn one on.");
        if (!setup.Get(ModbusSettings.MultipleWrites) && setup.Get(ModbusSettings.RegisterSize) != 16)
            setup.Refuse("multiple-writes", "Registers of 32 bits are written with function 16. Remove multiple-writes.");
        var dialect = new Dialect(
            setup.Get(ModbusSettings.MaxRead), setup.Get(ModbusSettings.MaxWrite), setup.Get(ModbusSettings.MaxBits),
            setup.Get(ModbusSettings.Order), setup.Get(ModbusSettings.SingleWrites))
        {
            Quirks = ModbusSettings.QuirksOf(setup),
            HasLenientSettings = true,
        };
        return new ModbusProtocol(setup, envelope, dialect, IsBroadcast(setup));
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => envelope switch
    {
        RtuEnvelope => new RtuFraming(devices[0]),
        AsciiEnvelope => new AsciiFraming(),
        _ => new TcpFraming(
            hasNumbers: devices[0].Get(ModbusSettings.TransactionNumbers),
            ignoresLength: devices.Any(device => device.Get(ModbusSettings.HeaderLength) == Strictness.Ignore)),
    };

    public override DeviceClient CreateClient(DeviceHandle device) => new ModbusClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
    [
        .. devices.Select(device => new ModbusSimulator(
            envelope, device.Station ?? 1, envelope.IsSerial || devices.Any(IsBroadcast), time)
        {
            Order = device.Get(ModbusSettings.Order),
            Quirks = ModbusSettings.QuirksOf(device),
        }),
    ];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        FrameExplainer.Explain(envelope, frame, fromDevice, request, ExceptionCodes.Meaning, ModbusSettings.QuirksOf(setup));

    private bool IsBroadcast(DeviceSetup setup) =>
        setup.Station == 0 && (envelope.IsSerial || setup.Get(ModbusSettings.Broadcast));
}
