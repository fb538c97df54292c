using Multidrop.Drivers;
using Multidrop.Transports;

namespace Multidrop.Links;

internal enum Priority
{
    Command,
    Poll,

    /// <summary>A question to an offline station, which will most likely cost a whole timeout.</summary>
    Probe,
}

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
    MultidropException? Error);

/// <summary>
/// A request with its retries. The device actor sends it to the link and gets the same object back, finished; in between
/// only the link touches it, except to withdraw it. Each sequence uses its one again and again.
/// </summary>
internal sealed class Exchange : Transmission
{
    private static long serials;

    public Exchange(Station station, Request request, Priority priority)
    {
        (Station, Request) = (station, request);
        Prepare(request, priority);
    }

    public Station Station { get; }

    public Request Request { get; private set; }

    public Priority Priority { get; private set; }

    /// <summary>Tells this use of the object from all others.</summary>
    public long Serial { get; private set; }

    public LineHold? Hold { get; set; }

    /// <summary>The sequence that awaits it; null for frames that the link sends on its own.</summary>
    public object? Owner { get; init; }

    /// <summary>The exchange that waits while this one rules out a late reply.</summary>
    public Exchange? ProofFor { get; init; }

    public int RetriesLeft { get; set; }

    public TimeSpan QueuedAt { get; set; }

    public List<Attempt> Attempts { get; } = [];

    public bool IsAnswered { get; set; }

    public ReadOnlyMemory<byte> Reply { get; set; }

    /// <summary>Why the last attempt failed. With no answer and no error, it was withdrawn.</summary>
    public MultidropException? Error { get; set; }

    public bool MayHaveWritten => HasLeft && Request.Effect != Effect.Read;

    public TimeSpan Timeout => Request.Timeout ?? Station.Setup.Timeout;

    public void Prepare(Request request, Priority priority)
    {
        Reset();
        (Request, Priority, Serial) = (request, priority, Interlocked.Increment(ref serials));
        (Bytes, QuietAfter) = (request.Frame, (request as Message)?.QuietAfter ?? TimeSpan.Zero);
        (IsAnswered, Reply, Error) = (false, default, null);
        RetriesLeft = priority == Priority.Probe ? 0 : Station.Setup.Retries;
        Attempts.Clear();
    }

    /// <summary>The one place that decides whether a frame goes out a second time.</summary>
    public bool TryUseRetry() =>
        !IsWithdrawn
        && (!MayHaveWritten || (Request.Effect == Effect.RepeatableWrite && Station.Setup.RetryWrites && Request is not Message))
        && RetriesLeft-- > 0;
}
