using System.Net.Sockets;
using Multidrop.Drivers;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>A TCP connection, whichever side made it.</summary>
internal abstract class TcpTransport(LinkSetup link, Clock clock) : SocketTransport(link, clock)
{
    private const int MostOverflow = 256 * 1024;

    private static readonly TimeSpan LongestFarewell = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();

    // What the kernel had no room for. An entry stays until it has been sent whole, so that nothing overtakes it.
    private readonly Queue<byte[]> overflow = [];
    private int overflowBytes;
    private Task sending = Task.CompletedTask;
    private Task receiving = Task.CompletedTask;
    private TcpReceiver? receiver;

    /// <summary>Null until the connection stands.</summary>
    public Socket? Connection { get; private set; }

    /// <summary>Whether the <see cref="SocketWatch"/> serves it. If not, .NET's own sockets do, as on other systems.</summary>
    public bool IsWatched { get; init; } = SocketWatch.IsSupported;

    /// <summary>Takes charge of a connected socket.</summary>
    protected void Attach(Socket socket)
    {
        Connection = socket;
        socket.NoDelay = true;
        socket.Blocking = false;
        TcpKeepAlive.Of(Link)?.ApplyTo(socket);
        receiver = IsWatched ? new WatchedReceiver(socket, OnBytes, OnEnd) : new PortableReceiver(socket, OnBytes, OnEnd);
        receiving = receiver.Start();
    }

    protected sealed override void ReadWaiting() => receiver?.ReadWaiting();

    protected virtual void OnBytes(ReadOnlySpan<byte> bytes) => Received(bytes);

    protected virtual void OnEnd(MultidropException cause) => Fail(cause);

    protected override void Write(ReadOnlySpan<byte> frame)
    {
        var socket = Connection ?? throw new InvalidOperationException("The connection is not open.");
        lock (gate)
        {
            if (overflow.Count == 0)
            {
                frame = frame[Math.Max(0, socket.Send(frame, SocketFlags.None, out var error))..];
                if (error is not (SocketError.Success or SocketError.WouldBlock))
                    throw SocketErrors.Lost(Link.Endpoint, new((int)error));
                if (frame.IsEmpty)
                    return;
            }

            if (overflowBytes + frame.Length > MostOverflow)
                throw SocketErrors.NotReading(Link.Endpoint);
            overflowBytes += frame.Length;
            overflow.Enqueue(frame.ToArray());
            if (overflow.Count == 1)
                sending = SendOverflowAsync(socket);
        }
    }

    protected override async Task ReleaseAsync()
    {
        if (Connection is not { } socket)
            return;
        try
        {
            // A device with few connections frees one at once only if it is closed in order.
            socket.Shutdown(SocketShutdown.Send);
            await receiving.WaitAsync(LongestFarewell).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // Left to itself, the kernel would go on trying, and could deliver a write minutes after the link has gone.
            if (!receiving.IsCompleted)
                socket.LingerState = new(true, 0);
        }
        catch (SocketException)
        {
            // The connection is broken, so there is no one to take leave of.
        }

        receiver?.Stop();
        socket.Dispose();
        await Task.WhenAll(receiving, sending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task SendOverflowAsync(Socket socket)
    {
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            for (var more = true; more;)
            {
                ReadOnlyMemory<byte> rest;
                lock (gate)
                    rest = overflow.Peek();
                while (!rest.IsEmpty)
                    rest = rest[await socket.SendAsync(rest, SocketFlags.None, Closing).ConfigureAwait(false)..];
                lock (gate)
                {
                    overflowBytes -= overflow.Dequeue().Length;
                    more = overflow.Count > 0;
                }
            }
        }
        catch (Exception cause)
        {
            Fail(cause is SocketException lost ? SocketErrors.Lost(Link.Endpoint, lost) : cause);
        }
    }

    private void OnEnd(SocketError error) =>
        OnEnd(error == SocketError.Success
            ? SocketErrors.Closed(Link.Endpoint)
            : SocketErrors.Lost(Link.Endpoint, new((int)error)));
}
