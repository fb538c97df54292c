using System.Runtime.CompilerServices;
using Multidrop.Plans;

namespace Multidrop.Tags;

/// <summary>The updates that a subscription takes.</summary>
[Flags]
internal enum UpdateKinds
{
    None = 0,
    Samples = 1,
    Events = 2,
    States = 4,

    /// <summary>Markers and records, which the first subscribers' code does not expect.</summary>
    Others = 8,
    OfDevices = Samples | Events | States,
    All = OfDevices | Others,
}

/// <summary>
/// One subscriber's waiting updates. Offering never waits for the reader. Samples have a backlog of their own, so that no flood
/// of them can push out anything else.
/// </summary>
internal sealed class Subscription(TagStore store, UpdateOptions options, UpdateKinds kinds) : IThreadPoolWorkItem
{
    private const int LeastRoom = 4096;
    private const int RoomForEachTag = 4;

    private readonly Lock gate = new();
    private readonly Backlog samples = new();
    private readonly Backlog notices = new();
    private TaskCompletionSource? reader;
    private int tags;
    private long offered;
    private long missed;
    private bool isWaking;
    private bool isClosed;

    private int UsualRoom => LeastRoom + (RoomForEachTag * tags);

    private bool KeepsOnlyLatest => options.Delivery == UpdateDelivery.Latest;

    /// <summary>
    /// All of a plant's tags may come in one burst, which is not yet slowness. Negative for tags that have gone.
    /// </summary>
    public void MakeRoomFor(int more)
    {
        lock (gate)
            tags += more;
    }

    public void Offer(string device, TagPlan tag, in StoredSample sample, bool isChange)
    {
        if ((kinds & UpdateKinds.Samples) == 0 || (options.ChangesOnly && !isChange))
            return;
        lock (gate)
            Add(samples, new(offered++, device, tag, sample), KeepsOnlyLatest ? 0 : options.Backlog ?? UsualRoom);
    }

    public void Offer(Update notice)
    {
        var kind = notice switch
        {
            DeviceEvent => UpdateKinds.Events,
            DeviceStatus => UpdateKinds.States,
            _ => UpdateKinds.Others
        };
        if ((kinds & kind) != 0)
            Insert(notice);
    }

    /// <summary>Puts an update among the others, whatever its kind.</summary>
    public void Insert(Update notice)
    {
        lock (gate)
            Add(notices, new(offered++, notice.Device, notice, default), Math.Max(UsualRoom, options.Backlog ?? 0));
    }

    /// <summary>Lets the reader finish what waits, and then end.</summary>
    public void Close()
    {
        lock (gate)
        {
            if (isClosed)
                return;
            isClosed = true;
            Wake();
        }

        store.Unsubscribe(this);
    }

    /// <summary>The token ends the subscription even if it is never read.</summary>
    public IAsyncEnumerable<T> ReadAsync<T>(CancellationToken cancellation)
        where T : Update => ReadAsync(static first => (T)first, CloseOn(cancellation), cancellation);

    /// <summary>Each batch has what is waiting, and so grows while the reader is behind.</summary>
    public IAsyncEnumerable<IReadOnlyList<Update>> ReadBatchesAsync(int most, CancellationToken cancellation) =>
        ReadAsync<IReadOnlyList<Update>>(first => BatchFrom(first, most), CloseOn(cancellation), cancellation);

    public void Execute()
    {
        TaskCompletionSource? waiting;
        lock (gate)
        {
            waiting = reader;
            reader = null;
            isWaking = false;
        }

        waiting?.SetResult();
    }

    private void Add(Backlog backlog, in Pending update, int room)
    {
        if (isClosed)
            return;
        var lost = backlog.Add(update, room);

        // To be replaced by a later sample is no loss to a subscriber that has asked for just that.
        if (backlog == samples && KeepsOnlyLatest)
            lost = 0;
        if (backlog.SetAside > LeastRoom + (2 * tags))
            lost += backlog.Prune(store.Has);
        missed += lost;
        if (lost > 0)
            store.CountDropped(lost);
        Wake();
    }

    private List<Update> BatchFrom(Update first, int most)
    {
        List<Update> batch = [first];
        while (batch.Count < most && Take(out _) is { } next)
            batch.Add(next);
        return batch;
    }

    private async IAsyncEnumerable<T> ReadAsync<T>(
        Func<Update, T> present, CancellationTokenRegistration early, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var late = CloseOn(cancellation);
        try
        {
            while (true)
            {
                var next = Take(out var more);
                cancellation.ThrowIfCancellationRequested();
                if (next is not null)
                    yield return present(next);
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
        Pending next;
        long before;
        lock (gate)
        {
            var (sample, notice) = (samples.NextNumber, notices.NextNumber);
            var isEmpty = sample == long.MaxValue && notice == long.MaxValue;
            more = isEmpty && !isClosed ? (reader ??= new()).Task : null;
            if (isEmpty)
                return null;
            next = (sample < notice ? samples : notices).Take();
            (before, missed) = (missed, 0);
        }

        var update = next.ToUpdate();
        return before > 0 ? update with { Missed = before } : update;
    }

    private void Wake()
    {
        if (reader is null || isWaking)
            return;
        isWaking = true;
        store.Clock.Post(this);
    }
}
