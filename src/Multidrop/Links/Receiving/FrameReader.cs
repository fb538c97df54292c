using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>Where a <see cref="FrameReader"/> hands what it finds.</summary>
internal interface IFrameSink
{
    /// <summary>What the framing may know.</summary>
    Reception Expectation(bool beganAfterSending);

    void OnFrame(Cut cut, ReadOnlySpan<byte> frame, bool beganAfterSending, Station? spokenTo);

    void OnNoise(ReadOnlySpan<byte> bytes, bool isDamagedFrame, bool beganAfterSending);

    void OnEcho(Transmission source);

    void OnOutOfStep();
}

/// <summary>Turns one connection's bytes into frames, and knows which of them began only after our latest request.</summary>
internal sealed class FrameReader(LinkSetup link, Framing framing, IFrameSink sink)
{
    private readonly InputBuffer input = new();
    private readonly EchoFilter? echoes = link.Get(LinkSettings.Echo) ? new() : null;
    private readonly bool isDatagram = link.Endpoint.Carrier is not (Carrier.Serial or Carrier.Tcp);
    private readonly Heartbeats? heartbeats = Heartbeats.Of(link);
    private long sendingMark;
    private Transmission? unechoed;
    private Station? spokenTo;
    private Station? spokenToBeforeMark;
    private bool isOutOfStep;
    private bool isMidFrame;

    public Framing Framing { get; set; } = framing;

    public bool FiltersEcho => echoes is not null;

    public TimeSpan LastByteAt { get; private set; }

    /// <summary>When to call <see cref="OnQuiet"/>.</summary>
    public TimeSpan QuietAt { get; private set; } = Clock.Never;

    /// <summary>The position of the unfinished frame; -1 if there is none.</summary>
    public long Unfinished => input.IsEmpty || heartbeats?.AreAllOf(input.Unread) == true ? -1 : input.Head;

    /// <summary>A frame has begun to leave, to a station or, as an answer, to nobody in particular.</summary>
    public void OnSent(Transmission transmission, Station? to)
    {
        echoes?.Expect(transmission);
        if (to is null)
            return;
        if (input.Head >= sendingMark)
            spokenToBeforeMark = spokenTo;
        sendingMark = input.Tail;
        spokenTo = to;
        unechoed = echoes is null ? null : transmission;
    }

    public void OnBytes(ReadOnlySpan<byte> bytes, TimeSpan time)
    {
        LastByteAt = time;
        if (echoes is null)
        {
            Read(bytes);
            return;
        }

        echoes.Append(bytes);
        while (echoes.TryTake(out var others, out var echoed))
        {
            if (echoed is null)
            {
                Read(others);
                continue;
            }

            if (echoed == unechoed)
                unechoed = null;
            sink.OnEcho(echoed);
        }
    }

    public void OnQuiet()
    {
        QuietAt = Clock.Never;
        Scan(isQuiet: true, givesUp: false);
    }

    /// <summary>Stops waiting for the rest of a frame, and looks for whole ones behind its start.</summary>
    public void GiveUp() => Scan(isQuiet: true, givesUp: true);

    private void Read(ReadOnlySpan<byte> bytes)
    {
        if (isOutOfStep)
            return;
        input.Append(bytes);

        // What comes before our own echo was on the wire before our frame.
        if (unechoed is not null)
            sendingMark = input.Tail;
        Scan(isQuiet: isDatagram, givesUp: false);
        QuietAt = input.IsEmpty ? Clock.Never : LastByteAt + Framing.QuietTime;
    }

    private Cut Examine(ReadOnlySpan<byte> unread, Reception reception, bool mayWait)
    {
        var cut = Framing.Examine(unread, reception);
        return heartbeats is null || cut.Kind is CutKind.Reply or CutKind.Report || (cut.Kind == CutKind.Incomplete && mayWait)
            ? cut
            : heartbeats.Reconsider(cut, unread, Framing, reception, mayWait);
    }

    private void Scan(bool isQuiet, bool givesUp)
    {
        while (!input.IsEmpty && !isOutOfStep)
        {
            var isFresh = input.Head >= sendingMark;
            var unread = input.Unread;
            var reception = sink.Expectation(
                isFresh) with
            { IsQuiet = isQuiet, IsDatagram = isDatagram, IsMidFrame = isMidFrame };
            var mayWait = !isDatagram && !givesUp && unread.Length <= Framing.MaxLength;
            var cut = Examine(unread, reception, mayWait);
            if (cut.Kind is not (CutKind.Filler or CutKind.Incomplete))
                isMidFrame = false;
            switch (cut.Kind)
            {
                case CutKind.Incomplete or CutKind.OutOfStep when isDatagram:
                    cut = Cut.Noise(unread.Length);
                    break;
                case CutKind.Incomplete when !mayWait:
                    cut = Cut.Noise(1);
                    isMidFrame = true;
                    break;
                case CutKind.Incomplete:
                    return;
                case CutKind.OutOfStep:
                    isOutOfStep = true;
                    sink.OnNoise(input.Take(unread.Length), isDamagedFrame: false, isFresh);
                    sink.OnOutOfStep();
                    return;
            }

            var bytes = input.Take(Math.Max(1, cut.Length));
            if (cut.Kind is CutKind.Reply or CutKind.Report)
                sink.OnFrame(cut, bytes, isFresh, isFresh ? spokenTo : spokenToBeforeMark);
            else if (cut.Kind != CutKind.Filler)
                sink.OnNoise(bytes, cut.Kind == CutKind.Damaged, isFresh);
        }
    }
}
