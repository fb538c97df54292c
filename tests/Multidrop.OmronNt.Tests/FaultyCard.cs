namespace Multidrop.OmronNt.Tests;

internal enum CardFault
{
    /// <summary>It throws.</summary>
    Failed,

    /// <summary>It never ends, unless it is cancelled.</summary>
    Lost,

    /// <summary>It takes up to four timeouts, and ignores its cancellation.</summary>
    Late,
}

/// <summary>A process image whose accesses go wrong at random, before or after they have acted.</summary>
internal sealed class FaultyCard(ProcessImage image, Random random, VirtualTime time) : ProcessImage
{
    public static readonly TimeSpan Timeout = 500.Ms();

    private TimeSpan? inUseSince;

    public bool IsMended { get; set; }

    public long Accesses { get; private set; }

    public List<string> Overlaps { get; } = [];

    public HashSet<(CardFault Fault, bool IsWrite, bool IsBefore)> Seen { get; } = [];

    public Action? AfterWrite { get; set; }

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(() => image.ReadAsync(offset, bytes, default), isWrite: false, cancellationToken);

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(() => image.WriteAsync(offset, bytes, default), isWrite: true, cancellationToken);

    private async ValueTask AccessAsync(Func<ValueTask> access, bool isWrite, CancellationToken cancellation)
    {
        Accesses++;
        if (inUseSince is not null)
            Overlaps.Add($"An access at {time.Elapsed} met the one of {inUseSince}.");
        inUseSince = time.Elapsed;
        try
        {
            var isFaulty = !IsMended && random.NextDouble() < (isWrite ? 0.08 : 0.01);
            var (fault, isBefore) = ((CardFault)Math.Min(random.Next(6), 2), random.Next(2) == 0);
            if (isFaulty)
                Seen.Add((fault, isWrite, isBefore));
            if (isFaulty && isBefore)
                await SufferAsync(fault, cancellation);
            await access();
            if (isWrite)
                AfterWrite?.Invoke();
            if (isFaulty && !isBefore)
                await SufferAsync(fault, cancellation);
        }
        finally
        {
            inUseSince = null;
        }
    }

    // A cancelled Task.Delay would go on in the thread pool, outside virtual time.
    private static async Task HangAsync(CancellationToken cancellation)
    {
        var hanging = new TaskCompletionSource();
        using (cancellation.Register(() => hanging.SetCanceled(cancellation)))
            await hanging.Task;
    }

    // Most late accesses stay within the timeout, where nothing but the clock gives them away.
    private Task SufferAsync(CardFault fault, CancellationToken cancellation) => fault switch
    {
        CardFault.Failed => throw new IOException("The card does not answer."),
        CardFault.Lost => HangAsync(cancellation),
        _ => time.Delay(Timeout * random.NextDouble() * (random.Next(4) == 0 ? 4 : 1), CancellationToken.None),
    };
}
