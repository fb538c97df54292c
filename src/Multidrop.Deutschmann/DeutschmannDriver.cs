using System.Reflection;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

internal sealed class DeutschmannDriver : Driver
{
    public override string Name => "deutschmann";

    public override string Summary => "Deutschmann LOCON and ROTARNOCK cam controllers";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp, Carrier.Image];

    public override IReadOnlyList<Setting> Settings => DeutschmannSettings.All;

    public override IReadOnlyList<Type> Operations => field ??=
    [
        .. from type in typeof(DeutschmannDriver).Assembly.GetTypes()
           let entry = type.GetCustomAttribute<OperationAttribute>()
           where entry is not null
           orderby entry.Name
           select type,
    ];

    // The maker's sample program waits that long.
    public override IReadOnlyDictionary<string, string> Defaults { get; } =
        new Dictionary<string, string> { ["station"] = "0", ["timeout"] = "3s" };

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        DeutschmannSettings.Check(setup);
        return new DeutschmannProtocol(setup);
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) =>
        DeutschmannSettings.FormatOf(devices[0]) is EthernetRecord ? new EthernetFraming() : new SerialFraming();

    public override DeviceClient CreateClient(DeviceHandle device) => new DeutschmannClient(device);

    public override IReadOnlyList<Simulation.Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. Enumerable.Repeat(new DeutschmannSimulator(devices, time), devices.Count)];

    public override FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) =>
        FrameExplainer.Explain(DeutschmannSettings.FormatOf(setup), frame, fromDevice);
}
