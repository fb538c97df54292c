namespace Multidrop.Mqtt;

/// <summary>
/// The backlog on the history's cursor. Since the last break, every update goes out live, and what the history has recorded of
/// that is acknowledged behind it. Whatever is unacknowledged from before the break is the backlog.
/// </summary>
internal sealed class HistoryBacklog(MqttContext context, UpdateFeed feed, int sliceSize)
{
    private const string CursorName = "mqtt";
    private const int MostRemembered = 250_000;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private PlantHistory? history;
    private HistoryCursor? cursor;
    private LiveRun? live = new();
    private Task work = Task.CompletedTask;
    private Task marking = Task.CompletedTask;
    private TimeSpan retryAt;
    private long takenUpTo;

    /// <summary>Tells a stretch of the history whose updates the feed has all handed over by now.</summary>
    public event Action<Stretch>? Passed;

    /// <summary>Whether an update that comes now can be read from the cursor later.</summary>
    public bool IsRecording => cursor is not null && context.Plant.History == history && IsOpen(cursor);

    /// <summary>Whether there may be more to <see cref="Take"/>.</summary>
    public bool HasMore => cursor is not null && live is not { IsBacklogRead: true, Slices.Count: 0 };

    /// <summary>Some update has not gone out live, but from now on all will.</summary>
    public void Resume() => live = new();

    /// <summary>Nothing goes out live any more, and what was taken and not acknowledged will be read again.</summary>
    public void Suspend()
    {
        live = null;
        takenUpTo = 0;
    }

    /// <summary>Until the history has told where the break lies, it may file what goes out live before it.</summary>
    public void NoteLive(IReadOnlyList<Update> updates)
    {
        if (live is { From: null, WentLive.Count: < MostRemembered } && context.Plant.History is not null)
            live.WentLive.UnionWith(updates.Select(Identity.Of).OfType<Identity>());
    }

    /// <summary>The next part of the backlog; null if there is none, or while it is being read.</summary>
    public Parcel? Take()
    {
        if (cursor is not { } source || live is not { From: { } end } run)
            return null;
        if (run is { IsBacklogRead: false, Slices.Count: 0 })
            Start(() => ReadAsync(source, run, end));
        if (!run.Slices.TryDequeue(out var slice))
            return null;
        takenUpTo = slice.Completes?.Before ?? takenUpTo;
        return slice;
    }

    public void Tick()
    {
        Follow();
        if (!marking.IsCompleted)
            return;
        marking.GetAwaiter().GetResult();
        marking = MarkAsync(source => Task.FromResult(source.Position));
    }

    /// <summary>Opens the cursor of a new history, and finds out where the last break lies.</summary>
    public void Follow()
    {
        if (context.Plant.History is var current && current != history)
        {
            history = current;
            cursor = null;
            takenUpTo = 0;
            context.Health.HistoryTrouble = null;
            if (live is { From: not null })
                Resume();
        }

        if (history is { } source && cursor is null)
            Start(() => OpenAsync(source));
        else if (cursor is { } open && live is { From: null } run)
            Start(() => FindBreakAsync(open, run));
    }

    /// <summary>Has the history record what it holds back, and ends when the feed has passed all that.</summary>
    public async Task FlushAsync()
    {
        await feed.CatchUpAsync();
        await MarkAsync(source => Task.Run(() => source.FlushAsync()));
    }

    public static void Acknowledge(Stretch stretch)
    {
        try
        {
            stretch.Cursor.Acknowledge(stretch.After, stretch.Before);
        }
        catch (MultidropException)
        {
            // The history has closed. The stretch will be sent again from its successor.
        }
    }

    /// <summary>A history that is being restarted stops recording some time before it leaves the plant.</summary>
    private static bool IsOpen(HistoryCursor source)
    {
        try
        {
            _ = source.Position;
            return true;
        }
        catch (MultidropException)
        {
            return false;
        }
    }

    /// <summary>Subscribers were given all that lies before a position, so the feed has it once it has caught up.</summary>
    private async Task MarkAsync(Func<HistoryCursor, Task<long>> readPosition)
    {
        if (cursor is not { } source || live is not { From: { } from } run)
            return;
        try
        {
            var position = await readPosition(source);
            if (position <= run.PassedUpTo)
                return;
            run.PassedUpTo = position;
            await feed.CatchUpAsync();
            if (run == live)
                Passed?.Invoke(new(source, from, position));
        }
        catch (MultidropException)
        {
            // The history has closed, or its disk fails. What is not acknowledged will be sent again.
        }
    }

    private void Start(Func<Task> job)
    {
        if (!work.IsCompleted || context.Now < retryAt)
            return;

        // A fault in the last job is one of this program, and ends the run.
        work.GetAwaiter().GetResult();
        work = RunAsync(job);
    }

    private async Task RunAsync(Func<Task> job)
    {
        try
        {
            await job();
            context.Health.HistoryTrouble = null;
        }
        catch (MultidropException error)
        {
            context.Health.HistoryTrouble = $"The history cannot be used for the backlog. {error.Reason}";
            retryAt = context.Now + RetryAfter;
        }

        context.Wakeup.Set();
    }

    private async Task OpenAsync(PlantHistory source)
    {
        var opened = await Task.Run(() => source.OpenCursorAsync(CursorName));
        if (source == history)
            cursor = opened;
    }

    private async Task FindBreakAsync(HistoryCursor source, LiveRun run)
    {
        var position = await Task.Run(() => source.FlushAsync());
        if (source != cursor)
            return;
        run.From = position;
        run.PassedUpTo = position;
    }

    private async Task ReadAsync(HistoryCursor source, LiveRun run, long end)
    {
        var after = takenUpTo;
        if (await Task.Run(() => source.ReadAsync(after, end)) is not { } batch)
        {
            run.IsBacklogRead = true;
            run.WentLive = [];
            return;
        }

        var wanted = batch.Updates.Where(update => context.Roster.Includes(update) && !run.HasSent(update));
        foreach (var slice in wanted.Chunk(sliceSize))
            run.Slices.Enqueue(new(slice) { IsHistorical = true });
        run.Slices.Enqueue(new([]) { IsHistorical = true, Completes = new(source, batch.After, batch.Before) });
    }

    /// <summary>The time from one break to the next. A job that ends after the next break changes only its own.</summary>
    private sealed class LiveRun
    {
        /// <summary>The position of the break; null until the history has told it.</summary>
        public long? From { get; set; }

        public long PassedUpTo { get; set; }

        public HashSet<Identity> WentLive { get; set; } = [];

        public Queue<Parcel> Slices { get; } = new();

        public bool IsBacklogRead { get; set; }

        public bool HasSent(Update update) => WentLive.Count > 0 && Identity.Of(update) is { } same && WentLive.Contains(same);
    }

    /// <summary>What a sample or a state has in common with its copy from the history.</summary>
    private sealed record Identity(string Device, string? Tag, long Milliseconds, object? Content)
    {
        public static Identity? Of(Update update) => update switch
        {
            Sample sample =>
                new(sample.Device, sample.Tag, sample.Time.ToUnixTimeMilliseconds(), sample.Value ?? sample.Error?.Kind),
            DeviceStatus status => new(status.Device, null, status.Time.ToUnixTimeMilliseconds(), status.State),
            _ => null,
        };
    }
}
