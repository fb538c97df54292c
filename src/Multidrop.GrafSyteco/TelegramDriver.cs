using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The driver <c>graf-syteco</c>: the panel's own telegrams.</summary>
internal sealed class TelegramDriver : Driver
{
    public override string Name => "graf-syteco";

    public override string Summary => "GRAF-SYTECO ITS and AT operator panels, by telegrams on a serial line or CAN";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp, Carrier.Can];

    public override IReadOnlyList<Setting> Settings => TelegramSettings.All;

    public override IReadOnlyDictionary<string, string> Defaults { get; } =
        new Dictionary<string, string> { ["baud"] = "9600", ["format"] = "8N1" };

    public override IReadOnlyList<Type> Operations => field ??=
    [
        .. PanelCommand.Shared,
        typeof(WriteVariable), typeof(OfferVariable), typeof(ReadVariable),
        typeof(WriteStatusReports), typeof(ReadAlarmOutput),
        typeof(ReadIdentity), typeof(ReadUserData), typeof(ReadClock), typeof(WriteClock), typeof(ReadRuntime), typeof(WriteBuzzer),
        typeof(ShowMenu), typeof(HideMenus), typeof(PressKey), typeof(TypeText), typeof(ReadCursor), typeof(MoveCursor),
        typeof(DrawShape), typeof(MoveArea),
        typeof(ReadLog), typeof(PrintLog), typeof(CancelLog), typeof(EraseLog), typeof(LogVariable),
        typeof(ReadStatistics), typeof(PrintStatistics), typeof(CancelStatistics), typeof(EraseStatistics),
        typeof(ReadMemory), typeof(WriteMemory), typeof(Backup), typeof(Restore), typeof(Restart), typeof(RestoreDisplay),
        typeof(InitCan), typeof(FirstContact),
        typeof(SendNmt), typeof(ReadNodeState), typeof(ReadObject), typeof(WriteObject), typeof(AnnounceNode), typeof(SendPdo),
    ];

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        var route = TelegramSettings.RouteOf(setup);
        TelegramSettings.Check(setup, route);
        return TelegramProtocol.For(setup, route);
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => devices[0].Carrier == Carrier.Can
        ? new CanFraming(devices.Select(device => (device.Name, device.Station ?? -1, TelegramSettings.RouteOf(device))))
        : new SerialFraming(PanelSettings.Only(devices).CharacterTime);

    public override DeviceClient CreateClient(DeviceHandle device) => new GrafSytecoClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new GrafSytecoSimulator(device, time))];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        TelegramExplainer.Explain(TelegramSettings.RouteOf(setup), frame, fromDevice);
}
