namespace Multidrop.Drivers;

/// <summary>
/// One sequence's way to its device. A sequence runs inside the device actor and awaits only these methods, one at a time, so
/// it needs no locks. Once its caller has given up, they throw <see cref="OperationCanceledException"/> and send nothing.
/// </summary>
public abstract class Session
{
    private protected Session()
    {
    }

    /// <summary>The step of a handshake that the next exchanges belong to. It names their spans.</summary>
    public string? Stage { get; set; }

    /// <summary>The time on the plant's monotonic clock.</summary>
    public abstract TimeSpan Now { get; }

    /// <summary>
    /// On the clock of <see cref="Now"/>: when the latest reply came or, if it may be a late one, when it was first asked for.
    /// </summary>
    public abstract TimeSpan ReplyTime { get; }

    /// <summary>
    /// How many frames have ended that may have changed the device: its own writes, whoever made them, and broadcasts on its
    /// link. A driver that keeps replies drops them when this changes, and in its opening handshake.
    /// </summary>
    public abstract long WriteCount { get; }

    /// <summary>The time of the value that the latest exchange has brought.</summary>
    internal abstract DateTimeOffset ReadAt { get; }

    /// <summary>
    /// Sends a frame when its turn comes, and returns the reply. A <see cref="Message"/> returns nothing, as soon as it has left.
    /// Reads are repeated as <c>retries</c> allows. A write that may have arrived fails as
    /// <see cref="ErrorKind.OutcomeUnknown"/>, and so does the whole operation if any later step goes unanswered.
    /// </summary>
    /// <returns>The whole frame, which is yours to keep. A refusal comes back like any reply, for the driver to throw.</returns>
    public abstract ValueTask<ReadOnlyMemory<byte>> ExchangeAsync(Request request);

    /// <summary>
    /// Waits until <paramref name="condition"/> holds, which is tested now and after each report; false if the time ran out.
    /// Time in which the runtime was not listening does not count. It fails if the link goes down meanwhile.
    /// </summary>
    public abstract ValueTask<bool> WaitUntilAsync(Func<bool> condition, TimeSpan timeout);

    /// <summary>Waits without using the line.</summary>
    public async ValueTask DelayAsync(TimeSpan time) => await PauseAsync(time);

    internal abstract ValueTask<bool> PauseAsync(TimeSpan time);

    /// <summary>On a <see cref="Carrier.Image"/> link: reads bytes of the process image.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> ReadImageAsync(int offset, int length) =>
        (await ExchangeAsync(ImageRequest.Read(offset, length)))[1..];

    /// <summary>On a <see cref="Carrier.Image"/> link: writes bytes of the process image, all at once.</summary>
    public async ValueTask WriteImageAsync(int offset, ReadOnlyMemory<byte> bytes, Effect effect) =>
        await ExchangeAsync(ImageRequest.Write(offset, bytes.Span, effect));

    /// <summary>
    /// Keeps the line for this sequence from its next frame until <see cref="Release"/> or its end. Past
    /// <paramref name="longest"/> the link takes the line back, and the sequence's next exchange fails.
    /// </summary>
    /// <param name="longest">How long the line may be kept.</param>
    /// <param name="closing">A frame that the link sends when the hold ends, for whatever reason.</param>
    public abstract void Hold(TimeSpan longest, Message? closing = null);

    /// <summary>Gives the line back.</summary>
    public abstract void Release();

    /// <summary>Gives a failure the bytes of the latest exchange, unless it has some.</summary>
    internal abstract void AddEvidence(MultidropException failure);

    /// <summary>
    /// Lets the following exchanges go out even though the caller has given up. For the closing frames in a <c>finally</c>.
    /// </summary>
    public abstract void BeginCleanup();

    /// <summary>
    /// Says that the device has fetched a write by itself, as a master does from our memory. From here on the operation fails
    /// as <see cref="ErrorKind.OutcomeUnknown"/>, as it does once a write's own frame has left.
    /// </summary>
    public abstract void NoteWritten();

    /// <summary>
    /// Says that the device is not there although exchanges succeed, as when a process image stands still. It is offline at
    /// once, and stays so until it reports, or until a probe ends without saying this again and without going unanswered.
    /// </summary>
    /// <param name="reason">What was seen and what to check, in whole sentences.</param>
    public abstract void NoteAbsence(string reason);

    /// <summary>Tells the caller how far a long transfer has come. Each call starts the operation's deadline anew.</summary>
    public abstract void ReportProgress(long done, long total);
}
