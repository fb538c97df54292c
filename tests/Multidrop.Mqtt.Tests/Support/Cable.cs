using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Multidrop.Mqtt.Tests;

internal enum CableState
{
    Whole,

    /// <summary>Connections are reset.</summary>
    Cut,

    /// <summary>Bytes vanish, and neither end is told. A connection that has lost any never works again.</summary>
    Silent,

    /// <summary>Bytes are held up, and arrive when the cable is whole again.</summary>
    Stalled,
}

/// <summary>The way from the plant to its broker: a TCP proxy on loopback that fails as a network does.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> sockets = [];
    private readonly ConcurrentQueue<byte[]> openings = new();
    private volatile CableState state;

    public Cable(int brokerPort)
    {
        listener.Start();
        _ = Task.Run(() => AcceptAsync(brokerPort));
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>The first bytes of each connection.</summary>
    public IReadOnlyCollection<byte[]> Openings => openings;

    public CableState State
    {
        get => state;
        set
        {
            state = value;
            foreach (var socket in value == CableState.Cut ? sockets.Keys : [])
                Close(socket);
        }
    }

    public void Dispose()
    {
        listener.Dispose();
        State = CableState.Cut;
    }

    private async Task AcceptAsync(int brokerPort)
    {
        while (true)
        {
            var near = await listener.AcceptSocketAsync();
            var far = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            near.NoDelay = true;
            sockets[near] = sockets[far] = true;
            if (state == CableState.Cut
                || await Record.ExceptionAsync(() => far.ConnectAsync(IPAddress.Loopback, brokerPort)) is not null)
            {
                Close(near);
                Close(far);
                continue;
            }

            _ = CarryAsync(near, far, isOutward: true);
            _ = CarryAsync(far, near, isOutward: false);
        }
    }

    private async Task CarryAsync(Socket from, Socket to, bool isOutward)
    {
        var (buffer, hasLost, isFirst) = (new byte[65536], false, isOutward);
        await Record.ExceptionAsync(async () =>
        {
            while (await from.ReceiveAsync(buffer) is > 0 and var count)
            {
                if (isFirst)
                    openings.Enqueue(buffer[..count]);
                isFirst = false;
                await Eventually.Holds(() => state != CableState.Stalled, () => "The cable stayed stalled.");
                hasLost |= state == CableState.Silent;
                if (!hasLost)
                    await to.SendAsync(buffer.AsMemory(0, count));
            }
        });
        Close(from);
        if (!hasLost && state != CableState.Silent)
            Close(to);
    }

    private void Close(Socket socket)
    {
        sockets.TryRemove(socket, out _);
        socket.Dispose();
    }
}
