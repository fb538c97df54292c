using Multidrop.Simulation;

namespace Multidrop.OmronNt;

/// <summary>
/// A simulated host interface unit, which plugs into a <see cref="Panel"/>. It is called under the simulator's lock.
/// </summary>
internal abstract class HostUnit(Panel panel)
{
    public virtual ProcessImage? Image => null;

    public virtual bool IsInTransfer => false;

    protected Panel Panel => panel;

    /// <summary>The way to the latest host; null if there is none.</summary>
    protected SimulatorPort? Port { get; private set; }

    public SimulatorReceiver Connect(SimulatorPort port)
    {
        Port = port;
        OnConnected();
        return new Receiver(this, port);
    }

    /// <summary>The operator has done something.</summary>
    public abstract void Report(Input input);

    /// <summary>Goes on with whatever a change to the panel has made possible.</summary>
    public abstract void Proceed();

    /// <summary>The power has been off, and the panel has already forgotten its part.</summary>
    public abstract void Restart();

    /// <summary>A test is about to change an entry or lamp at the terminal. Words that it has must change with it.</summary>
    public virtual void Keep(Command command)
    {
    }

    /// <summary>The operator has pressed the keys of the system menu.</summary>
    public virtual void Interrupt()
    {
    }

    protected virtual void OnConnected() => Proceed();

    protected virtual void Receive(ReadOnlySpan<byte> bytes)
    {
    }

    private sealed class Receiver(HostUnit unit, SimulatorPort port) : SimulatorReceiver
    {
        protected override void Receive(ReadOnlySpan<byte> bytes)
        {
            unit.Port = port;
            unit.Receive(bytes);
        }

        protected override void Disconnected() => unit.Port = unit.Port == port ? null : unit.Port;
    }
}
