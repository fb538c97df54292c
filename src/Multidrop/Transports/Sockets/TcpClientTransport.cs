using System.Net;
using System.Net.Sockets;
using Multidrop.Drivers;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary><c>tcp://host:port</c>: we connect.</summary>
internal class TcpClientTransport(LinkSetup link, Clock clock) : TcpTransport(link, clock)
{
    protected override async Task ConnectAsync(CancellationToken cancellation)
    {
        var addresses = await ResolveAsync(cancellation).ConfigureAwait(false);
        Attach(await ConnectToFirstAsync(addresses, cancellation).ConfigureAwait(false));
    }

    private async Task<Socket> ConnectToFirstAsync(IPEndPoint[] addresses, CancellationToken cancellation)
    {
        SocketException? firstFailure = null;
        foreach (var address in addresses)
        {
            try
            {
                return await ConnectToAsync(address, cancellation).ConfigureAwait(false);
            }
            catch (SocketException cause)
            {
                firstFailure ??= cause;
            }
        }

        throw firstFailure ?? new((int)SocketError.HostNotFound);
    }

    private async Task<Socket> ConnectToAsync(IPEndPoint address, CancellationToken cancellation)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (Link.Get(LinkSettings.LocalPort) is var localPort and not 0)
            {
                socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
                socket.Bind(AnyAddress(address.AddressFamily, localPort));
            }

            if (IsWatched)
                await WatchedConnect.RunAsync(socket, address, cancellation).ConfigureAwait(false);
            else
                await socket.ConnectAsync(address, cancellation).ConfigureAwait(false);

            // With nothing listening on a local port, TCP can connect a socket to itself, and each
            // request would be its own reply.
            return address.Equals(socket.LocalEndPoint) ? throw new SocketException((int)SocketError.ConnectionRefused) : socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
