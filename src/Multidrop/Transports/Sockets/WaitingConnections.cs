using System.Net;
using System.Net.Sockets;

namespace Multidrop.Transports;

/// <summary>
/// Connections that a peer made while its old one still stood, each kept for the next transport on its address: a PLC may not
/// try a second time. There is one per listening address, and addresses belong to the process, so this does too.
/// </summary>
internal static class WaitingConnections
{
    private static readonly Lock Gate = new();
    private static readonly Dictionary<IPEndPoint, (Socket Socket, ITimer Expiry)> Waiting = [];

    /// <summary>Keeps it in place of an older one, and closes it if no one has come for it in time.</summary>
    public static void Keep(IPEndPoint address, Socket socket, TimeSpan longest, TimeProvider time)
    {
        lock (Gate)
        {
            Take(address)?.Dispose();
            Waiting[address] = (socket, time.CreateTimer(_ => Expire(address, socket), null, longest, Timeout.InfiniteTimeSpan));
        }
    }

    public static Socket? Take(IPEndPoint address)
    {
        lock (Gate)
        {
            if (!Waiting.Remove(address, out var entry))
                return null;
            entry.Expiry.Dispose();
            return entry.Socket;
        }
    }

    private static void Expire(IPEndPoint address, Socket socket)
    {
        lock (Gate)
        {
            if (Waiting.TryGetValue(address, out var entry) && entry.Socket == socket)
                Take(address)?.Dispose();
        }
    }
}
