using System.Net;
using System.Net.Sockets;

namespace Multidrop.Simulation;

/// <summary>Devices on a UDP port. They answer whoever sent last.</summary>
internal sealed class UdpEnd(SimulatedLine line) : SingleHostEnd(line)
{
    private Socket? socket;
    private volatile EndPoint? peer;
    private Task receiving = Task.CompletedTask;

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        (socket, var local) = await Listening.BindAsync(Endpoint, SocketType.Dgram, cancellation).ConfigureAwait(false);
        Endpoint = Endpoint with { Port = local.Port };
        Connect();
        receiving = ReceiveAsync(socket, local);
    }

    public override void Deliver(byte[] bytes)
    {
        try
        {
            if (peer is { } host)
                socket?.SendTo(bytes, host);
        }
        catch (Exception lost) when (lost is SocketException or ObjectDisposedException)
        {
            // A datagram may always be lost.
        }
    }

    public override async ValueTask DisposeAsync()
    {
        socket?.Dispose();
        await receiving.ConfigureAwait(false);
    }

    private async Task ReceiveAsync(Socket from, EndPoint anyone)
    {
        var buffer = new byte[ushort.MaxValue];
        while (true)
        {
            try
            {
                var datagram = await from.ReceiveFromAsync(buffer, anyone).ConfigureAwait(false);
                peer = datagram.RemoteEndPoint;
                if (datagram.ReceivedBytes > 0)
                    Heard(buffer.AsSpan(0, datagram.ReceivedBytes));
            }
            catch (SocketException unreachable) when (unreachable.SocketErrorCode == SocketError.ConnectionReset)
            {
                // Windows reports here that an earlier answer found nobody.
            }
            catch (Exception closed) when (closed is SocketException or ObjectDisposedException)
            {
                return;
            }
        }
    }
}
