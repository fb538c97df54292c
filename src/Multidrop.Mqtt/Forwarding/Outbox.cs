namespace Multidrop.Mqtt;

/// <summary>
/// Keeps every update until it has been delivered. One waits here to go out live; if it cannot, or is not confirmed, it joins the
/// backlog: in the history if that has it, or else in memory.
/// </summary>
internal sealed class Outbox
{
    private const int LargestSlice = 100;
    private const int EnoughToJoin = 1000;

    /// <summary>What has waited longer than this is no longer live.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly Queue<Parcel> waiting = new();
    private readonly Queue<Parcel> taken = new();
    private readonly MqttContext context;
    private readonly HistoryBacklog history;
    private readonly MemoryBacklog memory;
    private readonly UnrecordedTags unrecorded;
    private readonly RateLimit rate;
    private readonly int sliceSize;
    private readonly int buffer;
    private int waitingUpdates;
    private int heldUpdates;

    // It starts open, so that the first values go out live if the broker answers at once.
    private bool isOpen = true;

    public Outbox(MqttContext context, UpdateFeed feed)
    {
        var perSecond = context.Setup.Get(MqttSettings.BacklogRate);
        this.context = context;
        buffer = context.Setup.Get(MqttSettings.Buffer);
        sliceSize = Math.Clamp(perSecond / 10, 1, LargestSlice);
        rate = new(perSecond);
        memory = context.Carryover.Backlog;
        unrecorded = new(context.Plant);
        history = new(context, feed, sliceSize);
        history.Passed += OnPassed;
    }

    public bool HasLive => waiting.Count > 0;

    public bool HasBacklog => memory.Count > 0 || history.HasMore;

    public bool IsRecording => history.IsRecording;

    public int InMemory => memory.Count;

    private int MostWaiting => 100_000 + (2 * context.Roster.TagCount);

    public void Add(IReadOnlyList<Update> updates)
    {
        var parcel = new Parcel(updates)
        {
            Unrecorded = history.IsRecording ? unrecorded.Among(updates) : updates,
            QueuedAt = context.Now,
        };
        if (!isOpen)
        {
            AddToBacklog(parcel);
            return;
        }

        waiting.Enqueue(parcel);
        waitingUpdates += updates.Count;
        history.NoteLive(updates);
        if (waitingUpdates > MostWaiting)
            Spill();
    }

    /// <summary>The subscription has dropped updates. The history has one of its own, and may have them.</summary>
    public void OnMissed(Gap gap)
    {
        if (!history.IsRecording)
            context.Health.CountDropped(gap, "The plant made them faster than they could be taken.");
        else if (isOpen)
            history.Resume();
    }

    public void Tick()
    {
        if (waiting.TryPeek(out var oldest) && context.Now - oldest.QueuedAt > LongestWait)
            Spill();
        history.Tick();
        Settle(context.Now);
    }

    /// <summary>From now on, updates wait to go out live.</summary>
    public void Open()
    {
        if (isOpen)
            return;
        isOpen = true;
        history.Resume();
        history.Follow();
    }

    /// <summary>From now on, updates join the backlog. Those that wait can still be taken.</summary>
    public void Close() => isOpen = false;

    /// <summary>The connection has ended: everything that has not settled joins the backlog.</summary>
    public void Recall()
    {
        Close();
        history.Suspend();
        memory.Prepend([.. taken.Where(parcel => parcel.IsHistorical).SelectMany(parcel => parcel.Unrecorded)]);
        foreach (var parcel in taken.Where(parcel => !parcel.IsHistorical).Concat(waiting))
            AddToBacklog(parcel);
        TrimMemory();
        taken.Clear();
        waiting.Clear();
        waitingUpdates = 0;
        heldUpdates = 0;
    }

    /// <summary>Whatever has piled up goes together, so that batches grow when the broker is behind.</summary>
    public Parcel? TakeLive()
    {
        if (!waiting.TryDequeue(out var parcel))
            return null;
        if (waiting.Count > 0 && parcel.Completes is null)
            parcel = JoinWithNext(parcel);
        waitingUpdates -= parcel.Updates.Count;
        taken.Enqueue(parcel);
        return parcel;
    }

    /// <summary>Null if there is none, or none that the rate allows yet.</summary>
    public Parcel? TakeBacklog()
    {
        if (!rate.Allows(context.Now))
            return null;

        // Memory goes first, since a kill would lose it.
        var kept = memory.Take(sliceSize);
        var parcel = kept.Length > 0 ? new(kept) { IsHistorical = true, Unrecorded = kept } : history.Take();
        if (parcel is null)
            return null;
        rate.Spend(parcel.Updates.Count, context.Now);
        taken.Enqueue(parcel);
        return parcel;
    }

    /// <summary>Parcels are confirmed in the order in which they were taken.</summary>
    /// <param name="parcel">The parcel.</param>
    /// <param name="overlap">How long a <see cref="Recall"/> still takes it back.</param>
    public void Confirm(Parcel parcel, TimeSpan overlap)
    {
        parcel.Updates = [];
        parcel.SettlesAt = context.Now + overlap;
        heldUpdates += parcel.Unrecorded.Count;
        Settle(context.Now);
    }

    /// <summary>Counts all that is confirmed as delivered, whatever its overlap.</summary>
    public void SettleAll() => Settle(TimeSpan.MaxValue);

    /// <inheritdoc cref="HistoryBacklog.FlushAsync"/>
    public Task FlushAsync() => history.FlushAsync();

    /// <summary>The stretch queues up behind its updates, and so is acknowledged when they have been delivered.</summary>
    private void OnPassed(Stretch stretch)
    {
        if (!isOpen)
            return;
        waiting.Enqueue(new([]) { Completes = stretch, QueuedAt = context.Now });
        context.Wakeup.Set();
    }

    private Parcel JoinWithNext(Parcel first)
    {
        List<Update> updates = [.. first.Updates];
        List<Update> kept = [.. first.Unrecorded];
        while (updates.Count < EnoughToJoin && waiting.TryPeek(out var next) && next.Completes is null)
        {
            waiting.Dequeue();
            updates.AddRange(next.Updates);
            kept.AddRange(next.Unrecorded);
        }

        return new(updates) { Unrecorded = kept };
    }

    private void Settle(TimeSpan now)
    {
        while (taken.TryPeek(out var oldest) && oldest.SettlesAt is { } due && (due <= now || heldUpdates > buffer))
        {
            taken.Dequeue();
            heldUpdates -= oldest.Unrecorded.Count;
            if (oldest.Completes is { } stretch)
                HistoryBacklog.Acknowledge(stretch);
        }
    }

    /// <summary>The broker is too slow. What waits joins the backlog, and only the latest of each tag goes out live.</summary>
    private void Spill()
    {
        while (waiting.TryDequeue(out var parcel))
        {
            foreach (var update in parcel.Updates)
                context.Roster.MarkDue(update);
            AddToBacklog(parcel);
        }

        waitingUpdates = 0;
        history.Resume();
        context.Health.NoteSlowBroker();
    }

    private void AddToBacklog(Parcel parcel)
    {
        memory.Append(parcel.Unrecorded);
        TrimMemory();
    }

    private void TrimMemory()
    {
        if (memory.TrimTo(buffer) is { } gap)
            context.Health.CountDropped(gap, "The buffer is full. Give the plant a history, or raise buffer.");
    }
}
