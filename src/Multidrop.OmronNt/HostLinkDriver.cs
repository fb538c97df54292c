using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>The driver <c>omron-nt-hostlink</c>.</summary>
internal sealed class HostLinkDriver : TerminalDriver
{
    public override string Name => "omron-nt-hostlink";

    public override string Summary => "Omron NT20M and NT600M terminals on SYSMAC WAY, for which we play the PLC";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp];

    public override IReadOnlyList<Setting> Settings =>
        [.. CommonSettings, OmronNtSettings.DmStart, OmronNtSettings.Numerals, OmronNtSettings.SilenceLimit];

    public override IReadOnlyList<Type> Operations => [.. CommonOperations, typeof(WriteStringAt), typeof(WriteDm)];

    public override IReadOnlyDictionary<string, string> Defaults { get; } = new Dictionary<string, string> { ["format"] = "7E2" };

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        CheckLine(setup, "7E2");
        RequireTime(setup, OmronNtSettings.SilenceLimit);
        if (setup.Station > 0)
            setup.Refuse("station", "A SYSMAC WAY terminal has its line to itself and always calls node 0. Give no station.");
        if (setup.Get(OmronNtSettings.Numerals) == 0)
            setup.Refuse("numerals", "On SYSMAC WAY, 32, 64 or 128 numerals have DM words.");
        return new HostLinkProtocol(setup, OmronNtSettings.MapOf(setup, WordInterface.SysmacWay));
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => new HostLinkFraming();

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        HostLinkExplainer.Explain(frame, isCommand: fromDevice);

    protected override HostUnit CreateUnit(DeviceSetup setup, Panel panel) =>
        new HostLinkUnit(OmronNtSettings.MapOf(setup, WordInterface.SysmacWay), setup.Get(OmronNtSettings.DmStart), panel);
}
