using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The four drivers for a panel that is master over a memory image.</summary>
internal sealed class ImageDriver(Controller controller) : Driver
{
    private readonly ImageSettings settings = new(controller);

    public override string Name => controller switch
    {
        Controller.RequestResponse => "graf-syteco-request-response",
        Controller.Fx => "graf-syteco-fx",
        Controller.S5 => "graf-syteco-s5",
        _ => "graf-syteco-digsyplus",
    };

    public override string Summary => controller switch
    {
        Controller.RequestResponse => "A GRAF-SYTECO panel that reads and writes our memory by its Request/Response protocol",
        Controller.Fx => "A GRAF-SYTECO panel that takes us for a Mitsubishi FX controller",
        Controller.S5 => "A GRAF-SYTECO panel on a SIMATIC S5, through that controller's process image",
        _ => "A GRAF-SYTECO panel on a DIGSYplus, through that controller's process image",
    };

    public override IReadOnlyList<Carrier> Carriers => settings.IsServed ? [Carrier.Serial, Carrier.Tcp] : [Carrier.Image];

    public override IReadOnlyList<Setting> Settings => settings.All;

    public override IReadOnlyList<Type> Operations => field ??=
        [.. PanelCommand.Shared, typeof(SendVariable), typeof(SendCanFrame), typeof(ImageFirstContact)];

    public override IReadOnlyDictionary<string, string> Defaults => settings.IsServed
        ? new Dictionary<string, string> { ["baud"] = "9600", ["format"] = controller == Controller.Fx ? "7E1" : "8N1" }
        : base.Defaults;

    private MasterWire Wire => controller == Controller.Fx ? MasterWire.Fx : MasterWire.RequestResponse;

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        var protocol = ProtocolFor(setup);
        protocol.Layout.Check(setup);
        WarnOfUnsetCounts(setup);
        if (settings.IsServed)
            CheckLine(setup);
        return protocol;
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) =>
        new MasterFraming(Wire, PanelSettings.Only(devices).CharacterTime);

    public override DeviceClient CreateClient(DeviceHandle device) => new GrafSytecoImageClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new GrafSytecoImageSimulator(ProtocolFor(device), settings.IsServed ? Wire : null, time))];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        settings.IsServed ? Wire.Explain(frame, fromDevice) : null;

    /// <summary>The editor's mask starts with 1 in both, and nothing on the line shows which the project has.</summary>
    private static void WarnOfUnsetCounts(DeviceSetup setup)
    {
        if (!setup.Has(ImageSettings.LedBytes))
        {
            setup.Warn(
                ImageSettings.LedBytes.Name,
                "led-bytes is not set, and so is 8, while the editor starts a project with 1. If they differ, other pages and " +
                "messages appear than were called. Set led-bytes as in the panel's project.");
        }

        if (!setup.Has(ImageSettings.KeyBytes))
        {
            setup.Warn(
                ImageSettings.KeyBytes.Name,
                "key-bytes is not set, and so is 8, while the editor starts a project with 1. If they differ, other memory " +
                "passes for keys. Set key-bytes as in the panel's project.");
        }
    }

    private ImageProtocol ProtocolFor(DeviceSetup setup) => settings.IsServed
        ? new ServedImageProtocol(setup, new(settings, setup), Wire)
        : new ScannedImageProtocol(setup, new(settings, setup));

    private void CheckLine(DeviceSetup setup)
    {
        var isFx = controller == Controller.Fx;
        if (!isFx)
            PanelSettings.RequireEightBits(setup);
        if (setup.Carrier != Carrier.Serial)
            return;
        if (isFx ? setup.Baud != 9600 : setup.Baud is < 300 or > 9600)
            setup.Refuse("baud", isFx ? "An FX port runs at 9600 baud only." : "Request/Response runs at 300 to 9600 baud.");
        if (isFx ? setup.Format != new SerialFormat(7, Parity.Even, 1) : setup.Format.Parity is Parity.Mark or Parity.Space)
            setup.Refuse("format", isFx ? "The format of an FX programming port is 7E1." : "The panel has even, odd or no parity.");
    }
}
