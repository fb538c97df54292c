using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// One attempt, from its hand-over to the transport until its reply or its deadline, with what was seen meanwhile.
/// </summary>
internal sealed class Flight(Exchange exchange)
{
    private const int MostEvidence = 512;

    private readonly byte[] evidence = new byte[MostEvidence];
    private byte[] numberedFrame = [];

    public Exchange Exchange { get; private set; } = exchange;

    /// <summary>Its account in the ledger.</summary>
    public int Account { get; set; }

    public bool IsSent => SentAt != Clock.Never;

    public TimeSpan SentAt { get; set; }

    /// <summary>When its last byte leaves.</summary>
    public TimeSpan SendingEnds { get; set; }

    public TimeSpan Deadline { get; set; }

    /// <summary>The position in the input of the frame that the deadline was stretched for; -1 if it was not.</summary>
    public long StretchedFor { get; set; }

    /// <summary>With <c>echo = on</c>: the frame has not come back yet, so nothing can be its reply.</summary>
    public bool AwaitsEcho { get; set; }

    /// <summary>With <c>echo = off</c>: a copy of the frame came, which is either its acknowledgement or an echo.</summary>
    public bool HoldsCopy { get; set; }

    /// <summary>With <c>echo = off</c>: a copy of the frame came, and was certainly an echo.</summary>
    public bool SawEcho { get; set; }

    /// <summary>At its deadline: what came was the good beginning of a frame.</summary>
    public bool BrokeOff { get; set; }

    public long BytesSeen { get; private set; }

    public int NoiseBytes { get; set; }

    public int DamagedFrames { get; set; }

    public int StrayFrames { get; set; }

    public int? StrayStation { get; set; }

    /// <summary>The first bytes that came after it was sent.</summary>
    public ReadOnlySpan<byte> Evidence => evidence.AsSpan(0, (int)Math.Min(BytesSeen, MostEvidence));

    /// <summary>Where our own frame stands in what came; -1 if it does not.</summary>
    public int EchoAt => Exchange.Bytes.Length < 3 ? -1 : Evidence.IndexOf(Exchange.Bytes.Span);

    public Flight Begin(Exchange next)
    {
        (Exchange, SentAt, StretchedFor, AwaitsEcho, HoldsCopy, SawEcho) = (next, Clock.Never, -1, false, false, false);
        (BytesSeen, NoiseBytes, DamagedFrames, StrayFrames, StrayStation) = (0, 0, 0, 0, null);
        return this;
    }

    public void Saw(ReadOnlySpan<byte> bytes)
    {
        var kept = Evidence.Length;
        bytes[..Math.Min(bytes.Length, MostEvidence - kept)].CopyTo(evidence.AsSpan(kept));
        BytesSeen += bytes.Length;
    }

    /// <summary>Has the exchange send a copy of its frame, and returns that copy for the number to be put in.</summary>
    public Span<byte> CopyFrame()
    {
        var frame = Exchange.Request.Frame;
        if (numberedFrame.Length < frame.Length)
            numberedFrame = new byte[frame.Length];
        frame.CopyTo(numberedFrame);
        Exchange.Bytes = numberedFrame.AsMemory(0, frame.Length);
        return numberedFrame.AsSpan(0, frame.Length);
    }
}
