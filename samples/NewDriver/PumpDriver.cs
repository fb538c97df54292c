using Multidrop;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace NewDriver;

/// <summary>A made-up dosing pump, with the addresses <c>speed</c> (0 to 100%) and <c>total</c> (ml, read-only).</summary>
public sealed class PumpDriver : Driver
{
    public override string Name => "pump";

    public override string Summary => "A made-up dosing pump";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp];

    public override IReadOnlyList<Type> Operations => [typeof(Dose), typeof(WriteSpeed)];

    public override DeviceProtocol CreateProtocol(DeviceSetup setup)
    {
        if (setup.Station is not (>= 1 and <= 99))
            setup.Refuse("station", "A pump needs a station from 1 to 99.");
        return new PumpProtocol(setup);
    }

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => new PumpFraming();

    public override DeviceClient CreateClient(DeviceHandle device) => new PumpClient(device);

    public override IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. devices.Select(device => new PumpSimulator(device.Station, time))];
}

public sealed class PumpClient(DeviceHandle device) : DeviceClient(device)
{
    /// <summary>Doses 1 to 500 ml. An unrepeatable write.</summary>
    public Task DoseAsync(int millilitres, CancellationToken cancellationToken = default) =>
        CallAsync(new Dose(millilitres), cancellationToken);
}

[Operation("dose", Effect.UnrepeatableWrite, "Doses 1 to 500 ml.")]
internal sealed record Dose(int Millilitres) : Operation<PumpProtocol, ushort>
{
    protected override void Check(PumpProtocol device) => Values.Require("millilitres", Millilitres, 1, 500);

    protected override ValueTask<ushort> RunAsync(PumpProtocol device, Session session) =>
        device.AskAsync(session, Effect.UnrepeatableWrite, Telegram.Dose, Telegram.Total, (ushort)Millilitres);
}

[Operation("write-speed", Effect.RepeatableWrite, "Sets the speed, from 0 to 100%.")]
internal sealed record WriteSpeed(int Percent) : Operation<PumpProtocol, ushort>
{
    protected override void Check(PumpProtocol device) => Values.Require("percent", Percent, 0, 100);

    protected override ValueTask<ushort> RunAsync(PumpProtocol device, Session session) =>
        device.AskAsync(session, Effect.RepeatableWrite, Telegram.Write, Telegram.Speed, (ushort)Percent);
}
