using System.Net.Sockets;
using Multidrop.Configuration;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary><c>socketcan:can0</c>: a CAN interface of the Linux kernel.</summary>
internal sealed class SocketCanTransport(LinkSetup link, Clock clock, Func<string, Socket> open) : SocketTransport(link, clock)
{
    private readonly int bitrate = link.Get(LinkSettings.Bitrate);
    private Socket? socket;
    private Task receiving = Task.CompletedTask;

    private string Name => Link.Endpoint.Target;

    protected override Task ConnectAsync(CancellationToken cancellation)
    {
        socket = open(Name);
        socket.Blocking = false;
        receiving = ReceiveAsync(socket);
        return Task.CompletedTask;
    }

    protected override void Write(ReadOnlySpan<byte> frame)
    {
        var bus = socket ?? throw new InvalidOperationException("The socket is not open.");
        var outgoing = CanBus.Outgoing(frame);
        bus.Send(SocketCan.Encode(outgoing), SocketFlags.None, out var error);
        if (error != SocketError.Success)
            throw Explain(new((int)error));
        SendingUntil(Clock.Now + CanBus.WireTime(outgoing, bitrate));
    }

    protected override async Task ReleaseAsync()
    {
        await receiving.ConfigureAwait(false);
        socket?.Dispose();
    }

    private async Task ReceiveAsync(Socket bus)
    {
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);

        // One byte more, so that a longer message does not look like a frame.
        var buffer = new byte[SocketCan.FrameLength + 1];
        try
        {
            while (await bus.ReceiveAsync(buffer, SocketFlags.None, Closing).ConfigureAwait(false) is var count and > 0)
            {
                if (SocketCan.Decode(buffer.AsSpan(0, count)) is { } frame)
                    Received(frame.ToBytes());
            }

            Fail(Explain(new((int)SocketError.NetworkDown)));
        }
        catch (Exception cause)
        {
            Fail(cause is SocketException lost ? Explain(lost) : cause);
        }
    }

    private MultidropException Explain(SocketException cause)
    {
        var reason = cause.SocketErrorCode switch
        {
            SocketError.NoBufferSpaceAvailable or SocketError.WouldBlock =>
                $"Frames do not leave {Name}. Check the bit rate, the termination, and that another node is on the bus.",
            SocketError.NetworkDown => FormattableString.Invariant(
                $"The CAN interface {Name} is down. Bring it up with 'sudo ip link set {Name} up type can bitrate {bitrate}'."),
            _ => $"The CAN interface {Name} has failed ({cause.Message}). Check whether the adapter was unplugged.",
        };
        return new(ErrorKind.LinkDown, reason, cause);
    }
}
