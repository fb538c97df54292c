using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The driver <c>graf-syteco-vt100</c>: a panel as a small terminal.</summary>
internal sealed class TerminalDriver : Driver
{
    private static readonly Setting<int> Option = Setting.Number(
        "option", 0, 0, 1, "The option of the panel's VT100 driver. 1 has other key codes and five more sequences.");

    public override string Name => "graf-syteco-vt100";

    public override string Summary => "A GRAF-SYTECO panel in VT100 mode";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp];

    public override IReadOnlyList<Setting> Settings => [Option, PanelSettings.CheckEvery];

    public override IReadOnlyDictionary<string, string> Defaults { get; } =
        new Dictionary<string, string> { ["baud"] = "9600", ["format"] = "8N2" };

    public override IReadOnlyList<Type> Operations => field ??=
    [
        typeof(WriteText), typeof(WriteStyle), typeof(ClearLine), typeof(ClearDisplay),
        typeof(MoveTerminalCursor), typeof(StepCursor), typeof(WriteCursorShape), typeof(ReadTerminalCursor),
        typeof(LightLed), typeof(ClearTerminalLeds), typeof(WriteTerminalAlarmOutput), typeof(WriteTerminalBacklight),
        typeof(WriteContrast), typeof(SendControl), typeof(SendBytes), typeof(RestartTerminal),
        typeof(ReadTerminalStatus), typeof(ReadTerminalIdentity), typeof(TerminalFirstContact),
    ];

    public static bool IsExtended(DeviceSetup setup) => setup.Get(Option) == 1;

    public override DeviceProtocol CreateProtocol(DeviceSetup setup) => new TerminalProtocol(setup);

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) =>
        new TerminalFraming(PanelSettings.Only(devices).CharacterTime);

    public override DeviceClient CreateClient(DeviceHandle device) => new GrafSytecoTerminalClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new GrafSytecoTerminalSimulator(IsExtended(device), time))];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        fromDevice ? TerminalInput.Explain(frame, IsExtended(setup)) : TerminalSequence.Explain(frame, IsExtended(setup));
}
