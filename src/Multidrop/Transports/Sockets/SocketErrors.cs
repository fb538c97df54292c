using System.Net.Sockets;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>What goes wrong with a socket, each in one line that says what to check.</summary>
internal static class SocketErrors
{
    public static MultidropException Opening(LinkSetup link, SocketException cause)
    {
        var endpoint = link.Endpoint;
        var listens = endpoint.Kind == EndpointKind.TcpListen;
        var localPort = listens ? endpoint.Port : link.Get(LinkSettings.LocalPort);
        var reason = cause.SocketErrorCode switch
        {
            SocketError.ConnectionRefused =>
                $"{endpoint} refused the connection. Check the port number, and that the device has a connection free.",
            SocketError.HostNotFound or SocketError.NoData or SocketError.TryAgain =>
                $"The host name '{endpoint.Target}' cannot be resolved. Check its spelling, or give the IP address.",
            SocketError.HostUnreachable or SocketError.NetworkUnreachable or SocketError.HostDown or SocketError.NetworkDown
                or SocketError.TimedOut =>
                $"{endpoint} cannot be reached. Check the address, the cable, and that the device has power.",
            SocketError.AddressNotAvailable when listens =>
                $"{endpoint.Target} is not an address of this computer. Listen on one that is, or on 0.0.0.0.",
            SocketError.AddressNotAvailable when localPort != 0 =>
                $"Local port {localPort} has a connection to {endpoint} already, or one that is still closing. " +
                "Give each link its own local-port, or wait a minute.",
            SocketError.AddressAlreadyInUse =>
                $"Local port {localPort} is in use by another program or link. Stop that one, or choose another port.",
            SocketError.AccessDenied when localPort is > 0 and < 1024 =>
                $"This user has no permission to use local port {localPort}. " +
                "Choose one above 1023, or grant CAP_NET_BIND_SERVICE.",
            SocketError.TooManyOpenSockets =>
                "The process has reached its limit of open files, so this link is not opened. Raise the limit.",
            _ => $"{endpoint} cannot be opened ({cause.Message}). Check the endpoint and the firewall.",
        };
        return new(ErrorKind.LinkDown, reason, cause);
    }

    public static MultidropException Lost(Endpoint endpoint, SocketException cause)
    {
        var reason = cause.SocketErrorCode switch
        {
            SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown =>
                $"The peer at {endpoint} reset the connection. " +
                "Check whether it restarted, or gave the connection to another client.",
            SocketError.TimedOut or SocketError.HostUnreachable or SocketError.NetworkUnreachable or SocketError.NetworkReset =>
                $"The peer at {endpoint} can no longer be reached. Check the cable, and that the device has power.",
            _ => $"The connection on {endpoint} failed ({cause.Message}). Check the network and the device.",
        };
        return new(ErrorKind.LinkDown, reason, cause);
    }

    public static MultidropException Closed(Endpoint endpoint) => new(
        ErrorKind.LinkDown,
        $"The peer at {endpoint} closed the connection. Check its idle timeout and its limit on connections.",
        new SocketException((int)SocketError.Disconnecting));

    /// <summary>Whether the peer itself has ended the connection. Its close turns into a reset if it meets a request.</summary>
    public static bool IsHangUp(Exception failure) => failure.InnerException is SocketException
    {
        SocketErrorCode: SocketError.Disconnecting or SocketError.ConnectionReset or SocketError.ConnectionAborted
            or SocketError.Shutdown,
    };

    public static MultidropException NotReading(Endpoint endpoint) => new(
        ErrorKind.LinkDown, $"The peer at {endpoint} has stopped reading what we send. Check whether the device hangs.");
}
