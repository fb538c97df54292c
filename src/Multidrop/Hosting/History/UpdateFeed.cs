using System.Runtime.CompilerServices;
using Multidrop.Tags;

namespace Multidrop;

/// <summary>A subscription whose reader can be waited for, as a history needs to say that it has everything up to now.</summary>
public sealed class UpdateFeed
{
    private const int MostInBatch = 1000;

    private readonly Lock gate = new();
    private readonly Queue<Marker> waiting = new();
    private readonly Subscription subscription;
    private long markers;
    private bool hasEnded;

    internal UpdateFeed(Subscription subscription, CancellationToken cancellation)
    {
        this.subscription = subscription;
        Batches = ReadAsync(subscription.ReadBatchesAsync(MostInBatch, cancellation), CancellationToken.None);
    }

    /// <summary>The updates, as from <see cref="Plant.UpdateBatches"/>. They are read once.</summary>
    public IAsyncEnumerable<IReadOnlyList<Update>> Batches { get; }

    /// <summary>Ends when the reader is done with every update that subscribers have been given so far, or has ended.</summary>
    public Task CatchUpAsync(CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            if (hasEnded)
                return Task.CompletedTask;
            var marker = new Marker(++markers, new());
            waiting.Enqueue(marker);
            subscription.Insert(marker);
            return marker.Passed.Task.WaitAsync(cancellationToken);
        }
    }

    private async IAsyncEnumerable<IReadOnlyList<Update>> ReadAsync(
        IAsyncEnumerable<IReadOnlyList<Update>> source, [EnumeratorCancellation] CancellationToken cancellation)
    {
        try
        {
            long missed = 0;
            await foreach (var batch in source.WithCancellation(cancellation).ConfigureAwait(false))
            {
                var last = batch.OfType<Marker>().LastOrDefault();
                var updates = last is null && missed == 0 ? batch : WithoutMarkers(batch, ref missed);
                if (updates.Count > 0)
                    yield return updates;
                if (last is not null)
                    Release(last.Number);
            }
        }
        finally
        {
            lock (gate)
                hasEnded = true;
            Release(long.MaxValue);
        }
    }

    /// <summary>A loss that was told with a marker is told with the next update instead.</summary>
    private static List<Update> WithoutMarkers(IReadOnlyList<Update> batch, ref long missed)
    {
        List<Update> updates = new(batch.Count);
        foreach (var update in batch)
        {
            missed += update.Missed;
            if (update is Marker)
                continue;
            updates.Add(missed == update.Missed ? update : update with { Missed = missed });
            missed = 0;
        }

        return updates;
    }

    /// <summary>Earlier markers are released too, since a full backlog may have dropped them.</summary>
    private void Release(long upTo)
    {
        List<Marker> passed = [];
        lock (gate)
        {
            while (waiting.TryPeek(out var marker) && marker.Number <= upTo)
                passed.Add(waiting.Dequeue());
        }

        passed.ForEach(marker => marker.Passed.SetResult());
    }

    private sealed record Marker(long Number, TaskCompletionSource Passed) : Update(default, ""), ICannotBeSuperseded;
}
