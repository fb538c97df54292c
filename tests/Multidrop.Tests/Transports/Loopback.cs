using System.Net;
using System.Net.Sockets;

namespace Multidrop.Tests.Transports;

/// <summary>The device's side of a socket.</summary>
internal static class Loopback
{
    public static Socket Bound(ProtocolType protocol, string address = "127.0.0.1", int port = 0)
    {
        var local = IPAddress.Parse(address);
        var socket = new Socket(
            local.AddressFamily, protocol == ProtocolType.Tcp ? SocketType.Stream : SocketType.Dgram, protocol);
        socket.Bind(new IPEndPoint(local, port));
        return socket;
    }

    public static Socket Listening()
    {
        var socket = Bound(ProtocolType.Tcp);
        socket.Listen();
        return socket;
    }

    public static int FreePort(ProtocolType protocol)
    {
        using var socket = Bound(protocol);
        return socket.Port();
    }

    public static int Port(this Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    public static Task<Socket> NextAsync(this Socket listener) => listener.AcceptAsync().WaitAsync(Probe.Patience);

    /// <summary>Fewer bytes only if the stream ends.</summary>
    public static async Task<byte[]> ReadAsync(this Socket socket, int count)
    {
        await using var stream = new NetworkStream(socket);
        var bytes = new byte[count];
        return bytes[..await stream.ReadAtLeastAsync(bytes, count, throwOnEndOfStream: false).AsTask().WaitAsync(Probe.Patience)];
    }
}
