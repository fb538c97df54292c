using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Cluster.Tests;

/// <summary>A device on a process image, with one operation for each thing that has to cross between nodes.</summary>
internal sealed class BenchDriver : Driver
{
    public static readonly Setting<string> Bound = Setting.Text("bound", "", "The tag that read-bound gives.");

    public override string Name => "bench";

    public override string Summary => "A device for tests.";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Image];

    public override IReadOnlyList<Setting> Settings => [Bound];

    public override IReadOnlyList<Type> Operations =>
        [typeof(Mirror), typeof(Transfer), typeof(Announce), typeof(Erase), typeof(Stall), typeof(Poke), typeof(ReadBound)];

    public override DeviceProtocol CreateProtocol(DeviceSetup setup) => new BenchProtocol(setup);

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => throw new NotSupportedException();

    public override IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) => [];
}

internal sealed class BenchProtocol(DeviceSetup setup) : DeviceProtocol(setup)
{
    public override IEnumerable<string> BoundTags => Setup.Has(BenchDriver.Bound) ? [Setup.Get(BenchDriver.Bound)] : [];

    public override DataPoint Locate(string address) => throw MultidropException.Invalid("It has no addresses.");

    public override ValueTask OpenAsync(Session session) => ProbeAsync(session);

    public override async ValueTask ProbeAsync(Session session) => await session.ReadImageAsync(0, 2);

    public void Announce(int number) => Raise("counted", ("number", number), ("keys", new ushort[] { 1, 2 }));

    public Sample? Bound() => Latest(Setup.Get(BenchDriver.Bound));
}

[Operation("mirror", Effect.Read, "Gives its bytes back, last first.")]
internal sealed record Mirror(byte[] Bytes) : Operation<BenchProtocol, byte[]>
{
    protected override ValueTask<byte[]> RunAsync(BenchProtocol device, Session session) => new([.. Enumerable.Reverse(Bytes)]);
}

[Operation("transfer", Effect.Read, "Reports each of its steps.")]
internal sealed record Transfer(int Steps) : Operation<BenchProtocol, Done>
{
    protected override async ValueTask<Done> RunAsync(BenchProtocol device, Session session)
    {
        for (var step = 1; step <= Steps; step++)
        {
            await session.ReadImageAsync(0, 2);
            session.ReportProgress(step, Steps);
        }

        return default;
    }
}

[Operation("announce", Effect.Read, "Raises events.")]
internal sealed record Announce(int Count) : Operation<BenchProtocol, Done>
{
    protected override ValueTask<Done> RunAsync(BenchProtocol device, Session session)
    {
        for (var number = 0; number < Count; number++)
            device.Announce(number);
        return default;
    }
}

[Operation("erase", Effect.Destructive, "Must not run.")]
internal sealed record Erase : Operation<BenchProtocol, Done>
{
    protected override ValueTask<Done> RunAsync(BenchProtocol device, Session session) => default;
}

[Operation("stall", Effect.UnrepeatableWrite, "Reports that it has begun, perhaps after a write, and then waits for an hour.")]
internal sealed record Stall(bool Writes) : Operation<BenchProtocol, Done>
{
    protected override async ValueTask<Done> RunAsync(BenchProtocol device, Session session)
    {
        if (Writes)
            await session.WriteImageAsync(0, new byte[2], Effect.UnrepeatableWrite);
        session.ReportProgress(0, 1);
        await session.DelayAsync(TimeSpan.FromHours(1));
        return default;
    }
}

[Operation("poke", Effect.RepeatableWrite, "Writes the image's second word.")]
internal sealed record Poke(byte Value) : Operation<BenchProtocol, Done>
{
    protected override async ValueTask<Done> RunAsync(BenchProtocol device, Session session)
    {
        await session.WriteImageAsync(2, new byte[] { 0, Value }, Effect.RepeatableWrite);
        return default;
    }
}

[Operation("read-bound", Effect.Read, "Gives the latest value of the bound tag.")]
internal sealed record ReadBound : Operation<BenchProtocol, float?>
{
    protected override ValueTask<float?> RunAsync(BenchProtocol device, Session session) => new(device.Bound()?.Value as float?);
}
