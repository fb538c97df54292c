using Multidrop.Configuration;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Simulation;

/// <summary>A link's port on a <see cref="SimulatedLine"/> in the same process.</summary>
internal sealed class VirtualTransport(LinkSetup link, Clock clock, SimulatedLine line) : Transport(link, clock), IHostEnd
{
    private Wire? wire;

    public override bool KeepsTime => wire?.KeepsTime ?? false;

    public override Task OpenAsync(CancellationToken cancellation)
    {
        wire = line.Connect(this, isVirtual: true, line.IsSharedLine());
        return wire is null
            ? Task.FromException(new MultidropException(
                ErrorKind.LinkDown, $"The simulated {Link.Endpoint} is unplugged, or refuses the connection."))
            : Task.CompletedTask;
    }

    public void Deliver(byte[] bytes) => Received(bytes);

    public void NoteBusyUntil(TimeSpan moment) => LineBusyUntil(moment);

    public void HangUp() => Fail(new MultidropException(ErrorKind.LinkDown, $"The simulated {Link.Endpoint} has hung up."));

    protected override void Write(ReadOnlySpan<byte> frame) => wire?.FromHost(this, frame);

    protected override ValueTask CloseAsync()
    {
        wire?.Detach(this);
        return default;
    }
}
