using System.Net;
using System.Net.Sockets;

namespace Multidrop.ModbusServer;

/// <summary>
/// Watches the port and every connection from one thread of its own, and gives each a little input in turn. So a mapped read
/// is answered without waking another thread, and a flood takes none of the pool's threads, on which the polls run.
/// </summary>
internal sealed class SocketListener : Listener
{
    /// <summary>What a client may leave unread before it loses its connection.</summary>
    private const int SendBufferBytes = 64 * 1024;

    /// <summary>Nothing interrupts the wait, so this is how long a stop may take.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<Socket, (SocketWire Wire, Connection Connection)> open = [];
    private readonly Socket port;
    private readonly ClientList clients;
    private readonly Thread thread;
    private volatile Exception? failure;
    private volatile bool isStopping;
    private long acceptAgainAt;

    private SocketListener(Socket port, ClientList clients)
    {
        (this.port, this.clients, Endpoint) = (port, clients, $"{port.LocalEndPoint}");
        thread = new(Run) { IsBackground = true, Name = "Modbus server" };
    }

    public override string Endpoint { get; }

    public override Exception? Failure => failure;

    /// <exception cref="MultidropException">The port cannot be had.</exception>
    public static SocketListener Start(IPEndPoint endpoint, ClientList clients)
    {
        Socket? port = null;
        try
        {
            port = new(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };
            if (endpoint.Address.Equals(IPAddress.IPv6Any))
                port.DualMode = true;
            port.Bind(endpoint);
            port.Listen();
        }
        catch (SocketException cause)
        {
            port?.Dispose();
            throw new MultidropException(
                ErrorKind.LinkDown, $"The Modbus server cannot listen on {endpoint}. {Advice(cause)}", cause);
        }

        var listener = new SocketListener(port, clients);
        listener.thread.UnsafeStart();
        return listener;
    }

    /// <summary>The port is free when it returns, since the next run may want it.</summary>
    public override void Dispose()
    {
        isStopping = true;
        if (Thread.CurrentThread != thread)
            thread.Join();
        port.Dispose();
    }

    private static string Advice(SocketException cause) => cause.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => "Another program has that port. Stop it, or choose another port.",
        SocketError.AddressNotAvailable => "This machine has no such address. Give one of its own, or 0.0.0.0 for all.",
        SocketError.AccessDenied =>
            "On Linux a port below 1024 needs CAP_NET_BIND_SERVICE. Grant that, or choose one such as 1502.",
        _ => cause.Message,
    };

    private void Run()
    {
        List<Socket> ready = [];
        try
        {
            while (!isStopping)
            {
                ListWatched(ready);
                if (ready.Count == 0)
                    Thread.Sleep(LongestWait);
                else
                    Socket.Select(ready, null, null, LongestWait);
                foreach (var socket in ready)
                {
                    if (socket == port)
                        Accept();
                    else
                        Receive(socket, open[socket].Connection);
                }
            }
        }
        catch (Exception cause)
        {
            failure = cause;
        }

        foreach (var (socket, (_, connection)) in open)
        {
            connection.Dispose();
            socket.Dispose();
        }
    }

    /// <summary>The port comes last, so that a client which has just left has made room for its successor.</summary>
    private void ListWatched(List<Socket> sockets)
    {
        sockets.Clear();
        foreach (var (socket, (wire, _)) in open)
        {
            if (wire.IsClosed)
            {
                open.Remove(socket);
                socket.Dispose();
            }
            else
            {
                sockets.Add(socket);
            }
        }

        if (Environment.TickCount64 >= acceptAgainAt)
            sockets.Add(port);
    }

    private void Accept()
    {
        Socket? socket = null;
        try
        {
            socket = port.Accept();
            (socket.Blocking, socket.NoDelay, socket.SendBufferSize) = (false, true, SendBufferBytes);
            var wire = new SocketWire(socket);
            if (socket.RemoteEndPoint is IPEndPoint remote && clients.Admit(remote, wire) is { } connection)
                open[socket] = (wire, connection);
            else
                socket.Dispose();
        }
        catch (SocketException cause)
        {
            // Without a free handle the port stays ready, and the loop would spin. Otherwise the client has merely left.
            if (cause.SocketErrorCode is SocketError.TooManyOpenSockets or SocketError.NoBufferSpaceAvailable)
                acceptAgainAt = Environment.TickCount64 + (long)LongestWait.TotalMilliseconds;
            socket?.Dispose();
        }
    }

    private static void Receive(Socket socket, Connection connection)
    {
        try
        {
            var count = socket.Receive(connection.Room, SocketFlags.None, out var error);
            if (count > 0)
                connection.OnReceived(count);
            else if (error != SocketError.WouldBlock)
                connection.Dispose();
        }
        catch (Exception cause)
        {
            connection.Fail(cause);
        }
    }
}
