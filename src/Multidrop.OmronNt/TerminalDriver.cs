using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.OmronNt;

/// <summary>What the drivers of all host interfaces share.</summary>
internal abstract class TerminalDriver : Driver
{
    protected static readonly IReadOnlyList<Type> CommonOperations =
    [
        typeof(ReadStatus), typeof(ShowScreen), typeof(ReadScreen), typeof(WriteNumeral), typeof(ReadNumeral),
        typeof(WriteString), typeof(WriteStringBytes), typeof(ReadString), typeof(WriteLamp), typeof(ReadLamp),
        typeof(WriteBacklight), typeof(WriteBuzzer), typeof(WriteAlarmOutput), typeof(WriteOutputs), typeof(EraseHistory),
        typeof(FirstContact),
    ];

    protected static readonly IReadOnlyList<Setting> CommonSettings = [OmronNtSettings.Model, OmronNtSettings.Characters];

    private static readonly int[] Rates = [300, 600, 1200, 2400, 4800, 9600, 19200];

    public sealed override DeviceClient CreateClient(DeviceHandle device) => new OmronNtClient(device);

    public sealed override IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new OmronNtSimulator(device, time, panel => CreateUnit(device, panel)))];

    /// <summary>The simulated host interface.</summary>
    protected abstract HostUnit CreateUnit(DeviceSetup setup, Panel panel);

    protected static void CheckLine(DeviceSetup setup, params string[] formats)
    {
        if (setup.Baud is { } baud && !Rates.Contains(baud))
            setup.Refuse("baud", $"The terminal runs at {string.Join(", ", Rates)} baud only.");

        // Behind a device server, the format is the server's business unless the user names it.
        if ((setup.Carrier == Carrier.Serial || setup.Text("format") is not null) && !formats.Contains(setup.Format.ToString()))
            setup.Refuse("format", $"This host interface has no format {setup.Format}. Use {string.Join(", ", formats)}.");
    }

    protected static void RequireTime(DeviceSetup setup, Setting<TimeSpan> setting)
    {
        if (setup.Has(setting) && setup.Get(setting) == TimeSpan.Zero)
            setup.Refuse(setting.Name, $"{setting.Name} must be more than zero.");
    }
}
