namespace Multidrop.Mqtt;

/// <summary>What has not reached the broker while there was no history, oldest first.</summary>
internal sealed class MemoryBacklog
{
    private Queue<Update> updates = new();

    public int Count => updates.Count;

    public void Append(IEnumerable<Update> newer)
    {
        foreach (var update in newer)
            updates.Enqueue(update);
    }

    public void Prepend(IReadOnlyCollection<Update> older)
    {
        if (older.Count > 0)
            updates = new(older.Concat(updates));
    }

    public Update[] Take(int most)
    {
        var taken = new Update[Math.Min(most, updates.Count)];
        for (var i = 0; i < taken.Length; i++)
            taken[i] = updates.Dequeue();
        return taken;
    }

    /// <summary>Drops the oldest beyond a number; null if there were none.</summary>
    public Gap? TrimTo(int most) => updates.Count > most && Take(updates.Count - most) is var dropped
        ? new(dropped.Min(update => update.Time), dropped.Max(update => update.Time), dropped.Length)
        : null;
}
