using Multidrop.Drivers;

namespace Multidrop.Modbus;

internal sealed class LogoprintDriver : Driver
{
    // 600 is in the manual's table of timings, though not in its menu.
    private static readonly int[] BaudRates = [150, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 125000, 187500];
    private static readonly string[] Formats = ["8N1", "8O1", "8E1", "8N2", "8S1"];

    public override string Name => "logoprint";

    public override string Summary => "JUMO LOGOPRINT 500 chart recorders";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp];

    public override IReadOnlyList<Setting> Settings => LogoprintSettings.All;

    public override IReadOnlyList<Type> Operations =>
    [
        typeof(Print), typeof(ShowText), typeof(HideText), typeof(ReadTexts), typeof(WriteTexts),
        typeof(ReadFlags), typeof(WriteFlags), typeof(ReadMaths), typeof(WriteMaths), typeof(ReadIdentity), typeof(ReadStatus),
        typeof(RecorderFirstContact), .. ModbusDriver.TableOperations,
    ];

    // The recorder may think for 250 ms, and can be set to wait 500 ms.
    public override IReadOnlyDictionary<string, string> Defaults { get; } =
        new Dictionary<string, string> { ["station"] = "1", ["timeout"] = "2s" };

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        if (setup.Station is not (>= 1 and <= 255))
            setup.Refuse("station", "A LOGOPRINT 500's station is 1 to 255. It takes no broadcast.");
        if (setup.Baud is { } baud && !BaudRates.Contains(baud))
            setup.Refuse("baud", $"A LOGOPRINT 500 runs at {string.Join(", ", BaudRates)} baud.");
        if (setup.Format.DataBits == 8 && !Formats.Contains(setup.Format.ToString()))
            setup.Refuse("format", $"A LOGOPRINT 500 cannot do {setup.Format}. Choose one of {string.Join(", ", Formats)}.");
        return new LogoprintProtocol(setup);
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => new RtuFraming(devices[0]);

    public override DeviceClient CreateClient(DeviceHandle device) => new LogoprintClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new LogoprintSimulator(device, time))];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        FrameExplainer.Explain(Envelope.Rtu, frame, fromDevice, request, RecorderErrors.Exception);
}
