using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The settings of the driver <c>graf-syteco</c>.</summary>
internal static class TelegramSettings
{
    private const int HighestIdentifier = 0x7FF;

    public static readonly Setting<CanScheme> Can = Setting.Choice(
        "can", CanScheme.Selecan, "How the panel's CAN identifiers are chosen: selecan, free or canopen.");

    public static readonly Setting<int[]> ToPanel = new(
        "to-panel", [], "With can = free: up to eight identifiers that the panel receives. The first is used.", Identifiers);

    public static readonly Setting<int> FromPanel = Setting.Number(
        "from-panel", 0, 0, HighestIdentifier, "With can = free: the identifier that the panel sends on. It must be set.");

    public static readonly Setting<bool> Master = Setting.Switch(
        "panel-is-master", false,
        "With can = canopen: on if the panel is the bus's master, and so has no states and no dictionary.");

    public static readonly Setting<bool> AutoStart = Setting.Switch(
        "auto-start", true, "With can = canopen: on starts the node when the link opens and after each boot-up.");

    public static readonly Setting<TimeSpan> GuardTime = Setting.Duration(
        "guard-time", TimeSpan.FromMilliseconds(500), "With can = canopen: how often the node is guarded. 0s does not guard.");

    public static readonly Setting<bool> Restore = Setting.Switch(
        "restore", true, "On sends the parameters, LEDs, pages and messages again when the panel has restarted.");

    public static readonly Setting<TimeSpan> RestartTime = Setting.Duration(
        "restart-time", TimeSpan.FromSeconds(5), "How long the panel may take to confirm a restart.");

    public static readonly Setting<int> ReadGuard = Setting.Number(
        "read-guard", MemoryTelegrams.Guard, 0, ushort.MaxValue,
        "D6 and D7 of the request to read memory, which the manual misprints.");

    public static readonly IReadOnlyList<Setting> All =
    [
        PanelSettings.Model, PanelSettings.Variables, PanelSettings.CheckEvery, Restore, RestartTime, ReadGuard,
        Can, ToPanel, FromPanel, Master, AutoStart, GuardTime,
    ];

    public static Route RouteOf(DeviceSetup setup) => setup.Carrier != Carrier.Can ? Route.Serial : setup.Get(Can) switch
    {
        CanScheme.Selecan => Route.Selecan(setup.Station ?? 0),
        CanScheme.Canopen => Route.Canopen(setup.Station ?? 1, setup.Get(Master)),
        _ => new(CanScheme.Free, setup.Station ?? 0, setup.Get(ToPanel), setup.Has(FromPanel) ? setup.Get(FromPanel) : -1),
    };

    public static void Check(DeviceSetup setup, Route route)
    {
        if (!route.IsCan)
            PanelSettings.RequireEightBits(setup);
        else if (setup.Text("bitrate") is { } bitrate && !Route.Bitrates.Contains(Values.ToInteger(bitrate, 0, int.MaxValue)))
            setup.Refuse("bitrate", $"A panel runs at {string.Join(", ", Route.Bitrates)} bit/s.");

        if (!route.IsCan && setup.Has(Can))
        {
            setup.Refuse(
                Can.Name, "can is for a CAN link. Take it out, or give an endpoint such as slcan:/dev/ttyACM0 or socketcan:can0.");
        }

        foreach (var setting in ((Setting[])[ToPanel, FromPanel])
            .Where(setting => setup.Has(setting) != (route.Scheme == CanScheme.Free)))
        {
            setup.Refuse(setting.Name, setup.Has(setting)
                ? $"{setting.Name} counts only with can = free on a CAN link."
                : $"can = free needs {setting.Name}, with the identifier from the panel's project, as in {setting.Name} = 0x123.");
        }

        if (route.ToPanel.Contains(route.FromPanel))
            setup.Refuse(FromPanel.Name, "The panel cannot send on an identifier that it also receives.");
        if (setup.Get(Master) && route.Scheme != CanScheme.Canopen)
            setup.Refuse(Master.Name, "panel-is-master counts only with can = canopen on a CAN link.");
        if (route is { Scheme: CanScheme.Selecan, Node: > 31 })
            setup.Refuse("station", "A SELECAN device number is 0 to 31.");
        if (route is { Scheme: CanScheme.Canopen, Node: 0 or > CanOpen.HighestNode })
            setup.Refuse("station", "A CANopen node is 1 to 127.");
    }

    private static int[] Identifiers(string text) => Values.ToList(text) is { Count: <= 8 } items
        ? [.. items.Select(item => Values.ToInteger(item, 0, HighestIdentifier))]
        : throw MultidropException.Invalid("A panel receives at most eight identifiers.");
}
