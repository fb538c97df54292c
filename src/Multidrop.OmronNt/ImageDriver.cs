using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>The drivers <c>omron-nt-sysmac-bus</c> and <c>omron-nt-c200h</c>.</summary>
internal sealed class ImageDriver(WordInterface kind) : TerminalDriver
{
    private static readonly TimeSpan RedrawTime = TimeSpan.FromMilliseconds(200);

    public override string Name => IsBus ? "omron-nt-sysmac-bus" : "omron-nt-c200h";

    public override string Summary =>
        $"Omron NT20M and NT600M terminals on {(IsBus ? "SYSMAC BUS" : "a C200H's I/O bus")}, as a process image";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Image];

    public override IReadOnlyList<Setting> Settings =>
    [
        .. CommonSettings, OmronNtSettings.VisitEvery, OmronNtSettings.CommandHold, OmronNtSettings.ReadyTimeout,
        .. IsBus ? [] : new Setting[] { OmronNtSettings.Numerals, OmronNtSettings.Strings, OmronNtSettings.LowWordFirst },
    ];

    public override IReadOnlyList<Type> Operations => IsBus
        ? [.. CommonOperations, typeof(WriteStringAt), typeof(WriteDigits), typeof(WriteLamps)]
        : [.. CommonOperations, typeof(WriteStringAt), typeof(CopyNumeral), typeof(CopyString)];

    private bool IsBus => kind == WordInterface.SysmacBus;

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        RequireTime(setup, OmronNtSettings.VisitEvery);
        RequireTime(setup, OmronNtSettings.CommandHold);
        if (setup.Station is not null)
        {
            setup.Refuse(
                "station", "A process image begins at one terminal's first word. Give each terminal a link, and no station.");
        }

        if (!IsBus && setup.Get(OmronNtSettings.CommandHold) < RedrawTime)
            setup.Refuse("command-hold", "A C200H unit misses commands for 200ms after a change of screen. Give at least that.");
        return new ImageProtocol(setup, OmronNtSettings.MapOf(setup, kind));
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) =>
        throw new NotSupportedException("A process image has no frames.");

    protected override HostUnit CreateUnit(DeviceSetup setup, Panel panel) =>
        new ImageUnit(OmronNtSettings.MapOf(setup, kind), panel);
}
