using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Modbus.Tests;

public enum Protection
{
    None,
    LateReplies,
    SingleWrite,
    Checksum,
    Silence,
    Echo,
    Cancellation,
    Deadline,
}

/// <summary>The RTU driver without one of the protections that lie in its framing. The product has no switch for those.</summary>
internal sealed class SabotagedDriver(Protection off) : Driver
{
    private readonly ModbusDriver real = new(Envelope.Rtu);

    public override string Name => real.Name;

    public override string Summary => real.Summary;

    public override IReadOnlyList<Carrier> Carriers => real.Carriers;

    public override DeviceProtocol CreateProtocol(DeviceSetup setup) => real.CreateProtocol(setup);

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => new Careless(real.CreateFraming(devices), off);

    public override DeviceClient CreateClient(DeviceHandle device) => real.CreateClient(device);

    public override IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        real.CreateSimulators(devices, time);

    private sealed class Careless(Framing real, Protection off) : Framing
    {
        public override string Name => real.Name;

        public override int MaxLength => real.MaxLength;

        public override TimeSpan Silence => off == Protection.Silence ? real.Silence * 0.99 : real.Silence;

        // The link looks for echoes only where replies name their station.
        public override ReplyMatching Matching => off == Protection.Echo ? ReplyMatching.InOrderByLink : real.Matching;

        public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) =>
            real.Examine(input, reception) is var cut && off == Protection.Checksum && cut.Kind == CutKind.Damaged
            && reception.Awaited is { } awaited
            && awaited.ReplyLength <= input.Length
                ? Cut.Reply(awaited.ReplyLength, input[0])
                : cut;
    }
}
