using Multidrop.Drivers;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>
/// <c>rfc2217://host:port</c>: a device server's serial port, which is open once it has confirmed our settings.
/// </summary>
internal sealed class Rfc2217Transport : TcpClientTransport
{
    private readonly Lock negotiating = new();
    private readonly ComPortControl control;
    private readonly TelnetCodec codec;

    public Rfc2217Transport(LinkSetup link, Clock clock)
        : base(link, clock)
    {
        control = new(link, SendControl);
        codec = new(control.OnNegotiation, control.OnSubnegotiation);
    }

    protected override async Task ConnectAsync(CancellationToken cancellation)
    {
        await base.ConnectAsync(cancellation).ConfigureAwait(false);
        lock (negotiating)
            control.Begin();
        await control.Ready.WaitAsync(cancellation).ConfigureAwait(false);
    }

    protected override void Write(ReadOnlySpan<byte> frame) => base.Write(TelnetCodec.Escape(frame));

    protected override void OnBytes(ReadOnlySpan<byte> bytes)
    {
        Span<byte> data = stackalloc byte[bytes.Length];
        var length = 0;
        lock (negotiating)
        {
            foreach (var next in bytes)
            {
                // What came before the confirmation was read at some other baud rate.
                if (codec.IsData(next) && control.Ready.IsCompletedSuccessfully)
                    data[length++] = next;
            }
        }

        if (length > 0)
            Received(data[..length]);
    }

    protected override void OnEnd(MultidropException cause)
    {
        control.OnEnd(cause);
        base.OnEnd(cause);
    }

    private void SendControl(byte[] bytes)
    {
        try
        {
            base.Write(bytes);
        }
        catch (MultidropException cause)
        {
            OnEnd(cause);
        }
    }
}
