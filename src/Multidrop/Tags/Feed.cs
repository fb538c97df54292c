using System.Runtime.CompilerServices;

namespace Multidrop.Tags;

/// <summary>One subscriber's queue. When it is full the oldest update goes, and the next one read says how many did.</summary>
internal sealed class Feed(Hub hub, Type wanted, ChangeFilter? changes = null) : IThreadPoolWorkItem
{
    private const int LeastRoom = 4096;
    private const int RoomForEachTag = 4;

    private readonly Lock gate = new();
    private readonly Queue<Update> updates = new();
    private TaskCompletionSource? reader;
    private int room = LeastRoom;
    private long missed;
    private bool isWaking;
    private bool isClosed;

    /// <summary>Takes it off every device that it listens to.</summary>
    public Action? Unsubscribe { get; set; }

    /// <summary>All of a plant's tags may come in one burst, which is not yet slowness.</summary>
    public void MakeRoomFor(int tags)
    {
        lock (gate)
            room += tags * RoomForEachTag;
    }

    public void Offer(Update update)
    {
        if (wanted != typeof(Update) && update.GetType() != wanted)
            return;
        lock (gate)
        {
            if (isClosed || changes?.Admits(update) == false)
                return;
            if (updates.Count >= room)
            {
                var oldest = updates.Dequeue();
                changes?.OnDropped(oldest);
                missed++;
                hub.CountDropped();
            }

            updates.Enqueue(update);
            Wake();
        }
    }

    /// <summary>Lets the reader finish what is queued, and then end.</summary>
    public void Close()
    {
        lock (gate)
        {
            if (isClosed)
                return;
            isClosed = true;
            Wake();
        }

        Unsubscribe?.Invoke();
    }

    public IAsyncEnumerable<T> ReadAsync<T>(CancellationToken cancellation)
        where T : Update => ReadAsync<T>(CloseOn(cancellation), cancellation);

    public void Execute()
    {
        TaskCompletionSource? waiting;
        lock (gate)
            (waiting, reader, isWaking) = (reader, null, false);
        waiting?.SetResult();
    }

    private async IAsyncEnumerable<T> ReadAsync<T>(
        CancellationTokenRegistration early, [EnumeratorCancellation] CancellationToken cancellation)
        where T : Update
    {
        using var late = CloseOn(cancellation);
        try
        {
            while (true)
            {
                var next = Take(out var more);
                cancellation.ThrowIfCancellationRequested();
                if (next is not null)
                    yield return (T)next;
                else if (more is not null)
                    await more.ConfigureAwait(false);
                else
                    yield break;
            }
        }
        finally
        {
            early.Unregister();
            Close();
        }
    }

    private CancellationTokenRegistration CloseOn(CancellationToken cancellation) =>
        cancellation.UnsafeRegister(_ => Close(), null);

    private Update? Take(out Task? more)
    {
        lock (gate)
        {
            more = null;
            if (updates.TryDequeue(out var update))
            {
                (update, missed) = (missed > 0 ? update with { Missed = missed } : update, 0);
                return update;
            }

            if (!isClosed)
                more = (reader ??= new()).Task;
            return null;
        }
    }

    private void Wake()
    {
        if (reader is null || isWaking)
            return;
        isWaking = true;
        hub.Clock.Post(this);
    }
}
