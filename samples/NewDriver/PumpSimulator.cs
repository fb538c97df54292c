using Multidrop.Simulation;

namespace NewDriver;

public sealed class PumpSimulator(int? station, TimeProvider time) : Simulator(time)
{
    public ushort Speed { get; private set; }

    public ushort Total { get; private set; }

    protected override SimulatorReceiver Connect(SimulatorPort port) => new Receiver(this, port);

    private Telegram? Serve(Telegram asked) => asked switch
    {
        _ when asked.IsReply || asked.Station != station => null,
        { Command: Telegram.Read } => asked with { Value = asked.Register == Telegram.Speed ? Speed : Total },
        { Command: Telegram.Write } => asked with { Value = Speed = asked.Value },
        { Command: Telegram.Dose } when Speed > 0 => asked with { Value = Total += asked.Value },
        _ => asked with { Command = (byte)(asked.Command | Telegram.Refusal), Value = 1 },
    };

    private sealed class Receiver(PumpSimulator pump, SimulatorPort port) : SimulatorReceiver
    {
        private byte[] latest = new byte[Telegram.Length];

        protected override void Receive(ReadOnlySpan<byte> bytes)
        {
            foreach (var next in bytes)
            {
                latest = [.. latest[1..], next];
                if (Telegram.IsIntact(latest) && pump.Serve(Telegram.From(latest)) is { } reply)
                    port.Send((reply with { IsReply = true }).ToBytes());
            }
        }
    }
}
