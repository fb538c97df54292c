namespace Multidrop.Drivers;

/// <summary>How a link tells a late reply from the one that it awaits.</summary>
public enum ReplyMatching
{
    /// <summary>
    /// Each station answers in order, and a reply's station is known. What a station still owes holds up only that station.
    /// </summary>
    InOrderByStation,

    /// <summary>The far end answers in order, but a reply does not say for which station.</summary>
    InOrderByLink,

    /// <summary>
    /// As <see cref="InOrderByLink"/>, on a socket straight to the device: after a timeout the link connects anew.
    /// </summary>
    InOrderByConnection,

    /// <summary>Replies repeat a 16-bit number that the link puts into each request, so several may be in flight.</summary>
    Numbered,
}

/// <summary>Cuts the bytes of one link into frames. It does no I/O and has no clock.</summary>
public abstract class Framing
{
    /// <summary>The protocol on the wire. Devices can share a link only if their framings have the same name.</summary>
    public abstract string Name { get; }

    /// <summary>The longest frame. An unfinished frame that grows past this is noise.</summary>
    public abstract int MaxLength { get; }

    /// <summary>How late replies are told apart.</summary>
    public virtual ReplyMatching Matching => ReplyMatching.InOrderByStation;

    /// <summary>The silence that the protocol needs between any two frames.</summary>
    public virtual TimeSpan Silence => TimeSpan.Zero;

    /// <summary>The pause after which an unfinished frame is looked at again with <see cref="Reception.IsQuiet"/> set.</summary>
    public virtual TimeSpan QuietTime => TimeSpan.FromMilliseconds(50);

    /// <summary>Says what the first bytes of <paramref name="input"/> are. The input is never empty.</summary>
    public abstract Cut Examine(ReadOnlySpan<byte> input, Reception reception);

    /// <summary>How a capture has Wireshark show a whole frame; null for plain bytes.</summary>
    public virtual Dissection? Dissect(ReadOnlySpan<byte> frame, bool fromDevice) => null;

    /// <summary>For <see cref="ReplyMatching.Numbered"/>: puts the number into a copy of a request's frame.</summary>
    public virtual void WriteNumber(Span<byte> frame, ushort number) =>
        throw new NotSupportedException($"{Name} has no request numbers.");

    /// <summary>For <see cref="ReplyMatching.Numbered"/>: the number that a reply repeats.</summary>
    public virtual ushort ReadNumber(ReadOnlySpan<byte> frame) =>
        throw new NotSupportedException($"{Name} has no request numbers.");
}

/// <summary>A frame as Wireshark can decode it.</summary>
/// <param name="Dissector">Wireshark's name for the protocol, such as <c>mbtcp</c>.</param>
/// <param name="Bytes">What that dissector gets. If they differ from the frame, the capture keeps the true one too.</param>
/// <param name="DevicePort">The TCP port by which the dissector tells a request from a reply.</param>
public sealed record Dissection(string Dissector, ReadOnlyMemory<byte> Bytes, int DevicePort);

/// <summary>What the link knows while a <see cref="Framing"/> looks at its input.</summary>
public readonly record struct Reception
{
    /// <summary>The request whose reply the input may be; the oldest, if several are in flight.</summary>
    public Request? Awaited { get; init; }

    /// <summary>Requests that timed out and may still be answered, the oldest of each station first.</summary>
    public IReadOnlyList<Request> Owed { get => field ?? []; init; }

    /// <summary>Nothing has come for <see cref="Framing.QuietTime"/>. The rest of a frame may still follow.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>The input ends where a datagram or CAN frame ends, so nothing more belongs to it.</summary>
    public bool IsDatagram { get; init; }

    /// <summary>
    /// The bytes just before the input were the beginning of a frame that was given up. Without a start mark or a checksum, its
    /// rest could pass for a whole one.
    /// </summary>
    public bool IsMidFrame { get; init; }
}
