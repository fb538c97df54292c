using System.Net.Sockets;

namespace Multidrop.ModbusServer;

/// <summary>A client's socket. Any thread may send on it or close it, and its <see cref="SocketListener"/> disposes it.</summary>
internal sealed class SocketWire(Socket socket) : Wire
{
    private volatile bool isClosed;

    public bool IsClosed => isClosed;

    public override bool HasInput => socket.Poll(0, SelectMode.SelectRead);

    /// <summary>A connection that has broken is no client's fault, and shows as the end of its input.</summary>
    public override bool TrySend(ReadOnlySpan<byte> frame) =>
        socket.Send(frame, SocketFlags.None, out var error) == frame.Length
        || error is not (SocketError.Success or SocketError.WouldBlock);

    public override void Close()
    {
        try
        {
            socket.Shutdown(SocketShutdown.Both);
        }
        catch (Exception cause) when (cause is SocketException or ObjectDisposedException)
        {
            // The client was first.
        }

        isClosed = true;
    }
}
