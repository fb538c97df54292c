namespace Multidrop.Mqtt;

/// <summary>
/// What has been sent and not yet confirmed, in order. QoS 1 is confirmed by its acknowledgement. QoS 0 has none, but the answer
/// to a later ping proves that the broker has read it.
/// </summary>
internal sealed class DeliveryWindow(TimeSpan openedAt)
{
    private readonly Queue<Entry> entries = new();
    private readonly Dictionary<ushort, Entry> byId = [];
    private readonly Queue<(Entry Entry, TimeSpan SentAt)> pings = new();
    private long sent;
    private long proved;
    private ushort lastId;

    public int Bytes { get; private set; }

    public int Unacknowledged => byId.Count;

    /// <summary>The bytes of QoS 0 that no ping has followed yet.</summary>
    public int BytesWithoutPing { get; private set; }

    public TimeSpan LastPingAt { get; private set; } = openedAt;

    /// <summary>When the last answered ping was sent. Whatever arrives now has left the broker after that.</summary>
    public TimeSpan ProvedAt { get; private set; } = openedAt;

    /// <summary>When the oldest entry was last confirmed.</summary>
    public TimeSpan MovedAt { get; private set; } = openedAt;

    public ushort NextId()
    {
        do
        {
            lastId++;
        }
        while (lastId == 0 || byId.ContainsKey(lastId));
        return lastId;
    }

    /// <summary>A packet that the broker acknowledges by its id.</summary>
    public void Add(ushort id, object subject, int bytes) => byId[id] = Enqueue(new() { Subject = subject, Bytes = bytes });

    public void AddUnacknowledged(int bytes)
    {
        Enqueue(new() { Bytes = bytes });
        BytesWithoutPing += bytes;
    }

    public void AddPing(TimeSpan now)
    {
        pings.Enqueue((Enqueue(new()), now));
        LastPingAt = now;
        BytesWithoutPing = 0;
    }

    /// <summary>Runs an action once everything before it is confirmed.</summary>
    public void Then(Action confirmed)
    {
        if (entries.Count == 0)
            confirmed();
        else
            Enqueue(new() { Confirmed = confirmed });
    }

    /// <summary>What was sent with this id; null if nothing was.</summary>
    public object? SubjectOf(ushort id) => byId.GetValueOrDefault(id)?.Subject;

    public void OnAcknowledged(ushort id, TimeSpan now)
    {
        if (!byId.Remove(id, out var entry))
            return;
        entry.Subject = null;
        entry.IsAcknowledged = true;
        Advance(now);
    }

    public void OnPingAnswered(TimeSpan now)
    {
        if (!pings.TryDequeue(out var ping))
            return;
        proved = ping.Entry.Number;
        ProvedAt = ping.SentAt;
        Advance(now);
    }

    private Entry Enqueue(Entry entry)
    {
        entry.Number = ++sent;
        entries.Enqueue(entry);
        Bytes += entry.Bytes;
        return entry;
    }

    private bool IsConfirmed(Entry entry) =>
        entry.Confirmed is not null || entry.IsAcknowledged || (entry.Subject is null && entry.Number <= proved);

    private void Advance(TimeSpan now)
    {
        while (entries.TryPeek(out var oldest) && IsConfirmed(oldest))
        {
            entries.Dequeue();
            Bytes -= oldest.Bytes;
            MovedAt = now;
            oldest.Confirmed?.Invoke();
        }
    }

    private sealed class Entry
    {
        public long Number { get; set; }

        public int Bytes { get; init; }

        /// <summary>Set while an acknowledgement is awaited.</summary>
        public object? Subject { get; set; }

        public bool IsAcknowledged { get; set; }

        public Action? Confirmed { get; init; }
    }
}
