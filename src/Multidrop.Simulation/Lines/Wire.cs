using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Simulation;

/// <summary>The host's end of a <see cref="Wire"/>: a virtual port, a pseudo-terminal or a socket.</summary>
internal interface IHostEnd
{
    void Deliver(byte[] bytes);

    /// <summary>A device has begun to send, which a real port would see long before the frame is whole.</summary>
    void NoteBusyUntil(TimeSpan moment)
    {
    }

    void HangUp();

    /// <summary>A device has ended the connection in order.</summary>
    void Close() => HangUp();
}

/// <summary>
/// Carries bytes between one host and a line's simulators. A device waits for a free wire rather than collide, which is the
/// worse case for the host: a late reply arrives whole. Everything here runs on the line's agenda.
/// </summary>
internal sealed class Wire
{
    private const int BabbleChunk = 32;

    private static readonly TimeSpan PieceGap = TimeSpan.FromMilliseconds(16);

    /// <summary>A virtual socket takes a little time, or a poll with no period would never let the clock move.</summary>
    private static readonly TimeSpan NetworkDelay = TimeSpan.FromMicroseconds(250);

    private readonly SimulatedLine line;
    private readonly bool isVirtual;
    private readonly bool outlivesHost;
    private readonly Tap[] taps;
    private volatile IHostEnd? host;
    private TimeSpan busyUntil = TimeSpan.FromHours(-1);
    private TimeSpan deliveredUntil;
    private bool isSilent;

    public Wire(SimulatedLine line, bool isVirtual, bool outlivesHost)
    {
        (this.line, this.isVirtual, this.outlivesHost) = (line, isVirtual, outlivesHost);
        taps = [.. line.Simulators.Values.Distinct().Select(simulator => new Tap(line, this, simulator))];
        Array.ForEach(taps, tap => tap.Connect());
    }

    public Carrier Carrier => line.Plan.Setup.Endpoint.Carrier;

    public bool IsStream => Carrier is Carrier.Serial or Carrier.Tcp;

    public bool KeepsTime => isVirtual && line.Plan.Setup.CharacterTime > TimeSpan.Zero;

    public bool HasHost => host is not null;

    /// <summary>When a device may begin to send.</summary>
    public TimeSpan FreeAt => busyUntil + (isVirtual ? line.Plan.Timing.Silence : TimeSpan.Zero);

    private TimeSpan Now => line.Clock.Now;

    public bool Attach(IHostEnd next)
    {
        (host, isSilent) = (next, false);
        next.NoteBusyUntil(busyUntil);
        return Array.Exists(taps, tap => tap.IsConnected);
    }

    public void Detach(IHostEnd leaving) => line.Agenda.Now(() =>
    {
        if (host == leaving)
            Drop();
    });

    public void FromHost(IHostEnd sender, ReadOnlySpan<byte> bytes)
    {
        var frame = bytes.ToArray();
        line.Agenda.Now(() =>
        {
            if (isSilent || host != sender)
                return;
            var silence = Occupy(frame, fromHost: true);
            if (line.Echoes)
                Deliver(frame, busyUntil);
            line.Agenda.At(busyUntil, () => Distribute(frame, silence));
        });
    }

    /// <summary>Puts a device's bytes on the wire now.</summary>
    public void ToHost(byte[] bytes, bool inPieces = false)
    {
        Occupy(bytes, fromHost: false);
        if (!isSilent)
            host?.NoteBusyUntil(busyUntil);
        var at = busyUntil;
        var cuts = inPieces && IsStream ? line.Faults.Random.Next(1, 5) : 0;
        for (var left = cuts; left > 0 && bytes.Length > 1; left--, at += PieceGap)
        {
            var length = line.Faults.Random.Next(1, bytes.Length);
            Deliver(bytes[..length], at);
            bytes = bytes[length..];
        }

        Deliver(bytes, at);
    }

    public void Babble(TimeSpan until)
    {
        if (Now >= until)
            return;
        ToHost(line.Faults.Garbage(Carrier == Carrier.Can ? CanFrame.HeaderLength + 8 : BabbleChunk));
        line.Agenda.At(KeepsTime ? busyUntil : Now + TimeSpan.FromMilliseconds(1), () => Babble(until));
    }

    public void GoSilent()
    {
        isSilent = true;

        // A virtual socket has no kernel behind it to send the probes.
        if (!isVirtual || Carrier != Carrier.Tcp || host is not { } cutOff
            || TcpKeepAlive.Of(line.Plan.Setup) is not { } probing)
        {
            return;
        }

        line.Agenda.At(Now + probing.Patience, () =>
        {
            if (host == cutOff)
                HangUp();
        });
    }

    public void HangUp()
    {
        var leaving = host;
        Drop();
        leaving?.HangUp();
    }

    public void HangUpAfterDelivery() => line.Agenda.At(deliveredUntil, () =>
    {
        var leaving = host;
        Drop();
        leaving?.Close();
    });

    private void Drop()
    {
        host = null;
        if (outlivesHost)
            return;
        line.Forget(this);
        Array.ForEach(taps, tap => tap.Disconnect());
    }

    /// <summary>Takes the wire for a frame's time, and returns the silence before it.</summary>
    private TimeSpan Occupy(byte[] frame, bool fromHost)
    {
        var now = Now;
        var start = Clock.Later(now, busyUntil);
        var silence = now - busyUntil;
        busyUntil = start + (KeepsTime ? line.Plan.Setup.WireTime(frame.Length) : isVirtual ? NetworkDelay : TimeSpan.Zero);
        line.Record(new(now, fromHost, frame, silence));
        return silence;
    }

    private void Deliver(byte[] bytes, TimeSpan at)
    {
        deliveredUntil = Clock.Later(deliveredUntil, at);
        line.Agenda.At(deliveredUntil, () =>
        {
            if (!isSilent)
                host?.Deliver(bytes);
        });
    }

    private void Distribute(byte[] frame, TimeSpan silence)
    {
        if (line.Faults.Strikes(Fault.LostRequest, null))
            return;
        var heard = line.Faults.Strikes(Fault.DamagedRequest, null) ? line.Faults.FlipOneBit(frame) : frame;
        foreach (var tap in taps)
            tap.Hear(heard, silence);
    }
}
