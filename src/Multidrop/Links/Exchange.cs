using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Transports;

namespace Multidrop.Links;

internal enum Priority
{
    Command,

    /// <summary>A call that queues among the polls, since its sender may never stop asking.</summary>
    InTurn,
    Poll,

    /// <summary>A question to an offline station, which will most likely cost a whole timeout.</summary>
    Probe,
}

/// <summary>An exchange whose turn has come, and the way in which it goes on the wire.</summary>
/// <param name="Exchange">What to send.</param>
/// <param name="IsShort">Whether to wait only as long as its station usually takes.</param>
/// <param name="IsOwnProof">Whether it is sent to use up an owed reply that could pass for its own.</param>
internal readonly record struct Turn(Exchange Exchange, bool IsShort = false, bool IsOwnProof = false);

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

    /// <summary>Whether a proof for it has gone unanswered.</summary>
    public bool HasMissedProof { get; set; }

    /// <summary>Whether the peer has once closed the connection instead of answering it.</summary>
    public bool WasCutOff { get; set; }

    /// <summary>Its frame as it was last handed to the transport.</summary>
    public SentFrame Sent { get; set; }

    /// <summary>Whether a late reply to the very same frame will do, since its owner passes <see cref="TrueAt"/> on.</summary>
    public bool TakesOlderReply { get; set; }

    /// <summary>The only connection on which it may leave, since its device's handshake was made there; null for any.</summary>
    public int? Connection { get; set; }

    /// <summary>Set when it comes back unfinished, because the link has this connection now.</summary>
    public int? NewConnection { get; set; }

    public int RetriesLeft { get; set; }

    public TimeSpan QueuedAt { get; set; }

    public List<Attempt> Attempts { get; } = [];

    public bool IsAnswered { get; set; }

    public ReadOnlyMemory<byte> Reply { get; set; }

    /// <summary>When the reply came or, if it may be older than that, when the oldest request left that it may answer.</summary>
    public TimeSpan TrueAt { get; set; }

    /// <summary>Why the last attempt failed. With no answer and no error, it was withdrawn.</summary>
    public MultidropException? Error { get; set; }

    public bool MayHaveWritten => HasLeft && Request.Effect != Effect.Read;

    public TimeSpan Timeout => Request.Timeout ?? Station.Setup.Timeout;

    public void Prepare(Request request, Priority priority)
    {
        Reset();
        (Request, Priority, Serial) = (request, priority, Interlocked.Increment(ref serials));
        Bytes = request.Frame;
        QuietAfter = (request as Message)?.QuietAfter ?? TimeSpan.Zero;
        IsAnswered = false;
        Reply = default;
        Error = null;
        HasMissedProof = false;
        WasCutOff = false;
        Sent = new(request.Frame);
        NewConnection = null;
        RetriesLeft = priority == Priority.Probe ? 0 : Station.Setup.Retries;
        Attempts.Clear();
    }

    /// <summary>The one place that decides whether a frame goes out a second time.</summary>
    public bool TryUseRetry() =>
        !IsWithdrawn
        && (!MayHaveWritten || (Request.Effect == Effect.RepeatableWrite && Station.Setup.RetryWrites && Request is not Message))
        && RetriesLeft-- > 0;
}
