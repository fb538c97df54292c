namespace Multidrop.GrafSyteco;

/// <summary>Gives what a host sends to a simulator's own method.</summary>
internal sealed class Listener(Action<ReadOnlySpan<byte>> receive, Action disconnected) : Simulation.SimulatorReceiver
{
    protected override void Receive(ReadOnlySpan<byte> bytes) => receive(bytes);

    protected override void Disconnected() => disconnected();
}
