using Multidrop.Drivers;

namespace Multidrop.Telemetry;

/// <summary>One time that a frame was put on the wire, for traces and the live page.</summary>
/// <param name="Request">The frame; a probe's, if this was one.</param>
/// <param name="IsProof">Whether the link sent it to rule out a late reply.</param>
/// <param name="QueuedAt">When it began to wait for the line.</param>
/// <param name="SentAt">When its first byte left.</param>
/// <param name="EndedAt">When its reply was complete, or was given up.</param>
/// <param name="Received">The reply, or else the first bytes that came.</param>
/// <param name="Error">Why there was no reply.</param>
internal readonly record struct Attempt(
    Request Request, bool IsProof, TimeSpan QueuedAt, TimeSpan SentAt, TimeSpan EndedAt, ReadOnlyMemory<byte> Received,
    MultidropException? Error)
{
    /// <summary>Whether it waited only as long as its station usually takes.</summary>
    public bool IsShort { get; init; }

    public SentFrame Sent { get => field.Frame.IsEmpty ? new(Request.Frame) : field; init; }
}
