using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Simulation;

/// <summary>A link's port on a <see cref="SimulatedLine"/> in the same process.</summary>
internal sealed class VirtualTransport(LinkSetup link, Clock clock, SimulatedLine line) : Transport(link, clock), IHostEnd
{
    private readonly Queue<Action> putOff = new();
    private Wire? wire;

    public override bool KeepsTime => wire?.KeepsTime ?? false;

    private bool IsStalled => putOff.Count > 0 || Clock.Now < line.PortStalledUntil;

    public override Task OpenAsync(CancellationToken cancellation)
    {
        wire = line.Connect(this, isVirtual: true, line.IsSharedLine());
        return wire is null
            ? Task.FromException(new MultidropException(
                ErrorKind.LinkDown, $"The simulated {Link.Endpoint} is unplugged, or refuses the connection."))
            : Task.CompletedTask;
    }

    public void Deliver(byte[] bytes) => UnlessStalled(() => Received(bytes));

    public void NoteBusyUntil(TimeSpan moment) => LineBusyUntil(moment);

    public void HangUp() => UnlessStalled(
        () => Fail(new MultidropException(ErrorKind.LinkDown, $"The simulated {Link.Endpoint} has hung up.")));

    public void Close() => UnlessStalled(() => Fail(SocketErrors.Closed(Link.Endpoint)));

    public override void CatchUp()
    {
        if (IsStalled)
            UnlessStalled(() => CaughtUp(Clock.Now));
        else
            base.CatchUp();
    }

    protected override void Wake()
    {
        if (IsStalled)
            UnlessStalled(static () => { });
        else
            base.Wake();
    }

    protected override void Write(ReadOnlySpan<byte> frame) => wire?.FromHost(this, frame);

    protected override ValueTask CloseAsync()
    {
        wire?.Detach(this);
        return default;
    }

    private void UnlessStalled(Action step)
    {
        if (!IsStalled)
        {
            step();
            return;
        }

        if (putOff.Count == 0)
            line.Agenda.At(line.PortStalledUntil, Resume);
        putOff.Enqueue(step);
    }

    private void Resume()
    {
        // As a port's own thread does, it reads before it writes.
        while (putOff.TryDequeue(out var step))
            step();
        base.Wake();
    }
}
