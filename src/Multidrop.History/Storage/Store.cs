namespace Multidrop.History.Storage;

/// <summary>
/// Everything that writes the file, for one thread at a time. After any failure the file is closed, and the next call opens it
/// anew.
/// </summary>
internal sealed class Store(
    string path, Budget budget, CursorBook cursors, IStoreListener listener, TimeProvider time) : IDisposable
{
    private readonly WritableFile file = new(path, budget);
    private readonly FileAge age = new(time);
    private volatile Head head = new(0, 0, null, 0);
    private volatile Condition condition = new();
    private Packer? packer;
    private bool wasOpen;

    public long Position => head.Position;

    private Retention Retention => field ??= new(file, budget, cursors, listener, age);

    private Packer Packer => packer ??= new(file, budget, Retention, cursors);

    /// <summary>For a reader, on any thread. What it reports counts against the present file alone.</summary>
    public Action<Exception> WatchForDamage()
    {
        var present = condition;
        return cause => present.Damage = cause;
    }

    /// <summary>Writes all of the appends and what the cursors have acknowledged, or nothing.</summary>
    /// <param name="appends">No more than fit into the write-ahead log.</param>
    /// <param name="durable">Whether to wait for the disk.</param>
    public bool Write(IReadOnlyList<Append> appends, bool durable) => Guard(() =>
    {
        const int TagBytes = 100;
        var newTags = appends.OfType<SegmentAppend>().Where(opening => opening.Tags != head.Opening?.Tags);
        Retention.MakeRoom(appends.Sum(append => append.Size) + newTags.Sum(opening => opening.Tags.Count * TagBytes));
        Commit(appends, durable);
        return true;
    });

    /// <summary>Does a step of dropping or packing, and says whether there was one to do.</summary>
    public bool Tidy() => Guard(() => Retention.Step() || Packer.Step(head.Segment));

    /// <summary>Does a step towards the smallest file, after the last write.</summary>
    public bool TidyForRest() => Guard(() => Packer.Step(long.MaxValue) || file.Shrink());

    public void Dispose() => file.Dispose();

    private void Commit(IReadOnlyList<Append> appends, bool durable)
    {
        var appender = new Appender(file.Database, head, age.Now);
        var saved = file.Write(
            () =>
            {
                foreach (var append in appends)
                    appender.Write(append);
                return cursors.Save(file.Database);
            },
            durable);
        cursors.MarkSaved(saved);
        head = appender.Head;
    }

    private bool Guard(Func<bool> work)
    {
        try
        {
            // Writing to a file that has been removed would work, and be lost.
            if (file.IsOpen && !File.Exists(file.Path))
                file.Close();
            if (condition.Damage is { } found)
                SetAside(found);
            if (!file.IsOpen)
                Open();
            return work();
        }
        catch (Exception cause)
        {
            file.Close();
            if (Database.IsDamage(cause))
                condition.Damage = cause;
            throw;
        }
    }

    private void SetAside(Exception cause)
    {
        var aside = file.SetAside(time.GetUtcNow());
        condition = new();
        listener.Tell(
            "history-damaged",
            $"The history was damaged, and has been set aside as {aside}, with whatever it held unsent. {cause.Message}",
            ("file", aside));
    }

    private void Open()
    {
        file.Open();
        var last = Segment.Last(file.Database);
        age.Load(file.Database);
        head = head with { Position = Math.Max(head.Position, last?.LastBatch ?? 0) };
        cursors.Load(file.Database, head.Position);
        packer = null;
        if (!wasOpen)
            listener.OnOpened(file.Database, age.Now);
        wasOpen = true;
        if (head.Opening is { } opening && (last?.Id, last?.Start) != (head.Segment, opening.Start))
            GoOnInNewFile(opening);
    }

    /// <summary>The batches that wait use the numbers of the segment that was being written.</summary>
    private void GoOnInNewFile(SegmentAppend opening)
    {
        Commit([new SegmentAppend(head.Until, GapCause.Damaged, [.. opening.Tags], Held: null)], durable: false);
        listener.OnReplaced();
    }

    /// <summary>Once a file is known to be damaged, the next write sets it aside.</summary>
    private sealed class Condition
    {
        public Exception? Damage { get; set; }
    }
}
