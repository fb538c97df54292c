using System.Net;
using System.Net.Sockets;
using Multidrop.Drivers;

namespace Multidrop.Simulation;

internal static class Listening
{
    public static async Task<(Socket Socket, IPEndPoint Local)> BindAsync(
        Endpoint endpoint, SocketType type, CancellationToken cancellation)
    {
        Socket? socket = null;
        try
        {
            var address = IPAddress.TryParse(endpoint.Target, out var literal)
                ? literal
                : (await Dns.GetHostAddressesAsync(endpoint.Target, cancellation).ConfigureAwait(false))
                    .OrderBy(found => found.AddressFamily).First();

            // .NET binds past connections in TIME-WAIT only if it is told that the socket is TCP.
            socket = new(address.AddressFamily, type, type == SocketType.Stream ? ProtocolType.Tcp : ProtocolType.Udp);
            socket.Bind(new IPEndPoint(address, endpoint.Port));
            if (type == SocketType.Stream)
                socket.Listen();
            return (socket, socket.LocalEndPoint as IPEndPoint ?? new(address, endpoint.Port));
        }
        catch (SocketException cause)
        {
            socket?.Dispose();
            throw new MultidropException(ErrorKind.LinkDown, $"Cannot listen on {endpoint}: " + cause.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "another program has the port. Stop it, or give port 0 for a free one.",
                SocketError.AccessDenied => "ports below 1024 need privileges. Choose a higher one.",
                SocketError.AddressNotAvailable => "that is not an address of this machine. Give 127.0.0.1.",
                _ => cause.Message,
            }, cause);
        }
    }
}
