using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Testing;

/// <summary>A host made of bytes, connected straight to one simulator.</summary>
public sealed class SimulatorBench : SimulatorPort
{
    private readonly List<byte[]> frames = [];
    private readonly Simulator simulator;
    private readonly SimulatorReceiver? receiver;

    public SimulatorBench(Simulator simulator, Carrier carrier = Carrier.Serial)
    {
        (this.simulator, Carrier) = (simulator, carrier);
        lock (simulator.Gate)
            receiver = simulator.Connect(this);
    }

    public override Carrier Carrier { get; }

    public override bool KeepsTime => false;

    public override TimeSpan SilenceBefore => TimeSpan.MaxValue;

    public bool IsRefused => receiver is null;

    public bool IsClosed { get; private set; }

    public void Tell(ReadOnlySpan<byte> bytes)
    {
        lock (simulator.Gate)
            receiver?.Receive(bytes);
    }

    /// <summary>The frames that the simulator has sent since the last call.</summary>
    public IReadOnlyList<byte[]> TakeFrames()
    {
        lock (simulator.Gate)
        {
            byte[][] taken = [.. frames];
            frames.Clear();
            return taken;
        }
    }

    /// <summary>Sends hex, and returns everything that came back as hex.</summary>
    public string Ask(string hex)
    {
        Tell(Hex.Parse(hex));
        return Values.Hex([.. TakeFrames().SelectMany(frame => frame)]);
    }

    public void Disconnect()
    {
        lock (simulator.Gate)
            receiver?.Disconnected();
    }

    public override void Send(ReadOnlySpan<byte> frame, TimeSpan delay = default) => frames.Add(frame.ToArray());

    public override void Close() => IsClosed = true;
}
