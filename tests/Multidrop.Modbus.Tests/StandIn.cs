using Multidrop.Simulation;

namespace Multidrop.Modbus.Tests;

/// <summary>A device that a test scripts, without the product's simulator. It gets each request whole.</summary>
internal sealed class StandIn(Action<byte[], SimulatorPort> onRequest, Action<SimulatorPort>? onConnect = null)
    : Simulator(TimeProvider.System)
{
    /// <summary>The Modbus TCP reply of a device whose register n holds n, and which acknowledges any write.</summary>
    public static byte[] ReplyTo(byte[] request, int registerBytes = 2)
    {
        var registers = request[7] == 3 ? Enumerable.Range(request[9], request[11]) : null;
        var data = registers?.SelectMany(n => new byte[registerBytes - 1].Append((byte)n)).ToArray();
        byte[] pdu = data is null ? request[7..12] : [3, (byte)data.Length, .. data];
        return [.. request[..5], (byte)(1 + pdu.Length), request[6], .. pdu];
    }

    protected override SimulatorReceiver Connect(SimulatorPort port)
    {
        onConnect?.Invoke(port);
        return new Receiver(request => onRequest(request, port));
    }

    private sealed class Receiver(Action<byte[]> take) : SimulatorReceiver
    {
        protected override void Receive(ReadOnlySpan<byte> bytes) => take(bytes.ToArray());
    }
}
