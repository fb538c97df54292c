using Microsoft.Extensions.Logging;
using Multidrop.History.Queries;
using Multidrop.History.Storage;
using static System.FormattableString;

namespace Multidrop.History.Recording;

/// <summary>One run of the extension: it takes in updates, ticks, and writes, each at its own pace.</summary>
internal sealed partial class LiveHistory : FileHistory, IStoreListener
{
    /// <summary>With the time that a commit takes, this is the most that a kill can cost.</summary>
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan SlowDisk = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan SlowOpening = TimeSpan.FromSeconds(10);

    private readonly ExtensionContext context;
    private readonly HistorySettings settings;
    private readonly ILogger logger;
    private readonly Outbox outbox;
    private readonly Budget budget;
    private readonly CursorBook cursors = new();
    private readonly CommandJournal commands;
    private readonly Writer writer;
    private readonly TaskCompletionSource started = new();
    private (UpdateFeed Feed, Recorder Recorder)? source;
    private string? trouble;
    private long positionAtOpening;
    private volatile bool hasOpened;
    private volatile bool isClosed;

    public LiveHistory(ExtensionContext context, HistorySettings settings, TimeProvider time, Disk disk)
        : base(settings.Path, time, disk)
    {
        const long MostInMemory = 16_000_000;
        (this.context, this.settings, logger) = (context, settings, context.Loggers.CreateLogger("Multidrop.History"));
        budget = new(settings.Limit, settings.Keep);
        outbox = new(Math.Min(MostInMemory, settings.Limit / 2));
        commands = new(outbox, time);
        writer = new(new(settings.Path, budget, cursors, this, time), outbox, cursors, budget, disk, time);
    }

    public long Position => isClosed ? throw Closed() : writer.Position;

    private Plant Plant => context.Plant;

    public async Task RunAsync(CancellationToken cancellation)
    {
        const int Backlog = 500_000;

        // The feed outlives the cancellation, until its last update has been taken.
        using var feedEnd = new CancellationTokenSource();
        using var blackBox = Plant.Diagnostics.StartBlackBox();
        var catalogue = Plant.Catalogue;
        var feed = Plant.OpenFeed(
            new() { ChangesOnly = true, Backlog = Math.Max(Backlog, 4 * catalogue.Tags.Count) }, feedEnd.Token);
        var recorder = new Recorder(new(catalogue, settings, null), outbox, budget, Time);
        recorder.Adopt(Plant.Catalogue, settings);
        source = (feed, recorder);
        NoteRun("started");
        var writing = writer.RunAsync();
        var taking = TakeAsync(feed, new(Plant, settings, recorder, outbox, blackBox));
        started.SetResult();
        try
        {
            while (await AwaitTickAsync(cancellation).ConfigureAwait(false) && !taking.IsCompleted && !writing.IsCompleted)
                await TickAsync(feed, recorder).ConfigureAwait(false);

            // Subscriptions end before the other extensions do, whose last commands and acknowledgements are still to come.
            while (taking.IsCompletedSuccessfully && await AwaitTickAsync(cancellation).ConfigureAwait(false))
                writer.Wake();
            await feed.CatchUpAsync(CancellationToken.None).ConfigureAwait(false);
        }
        finally
        {
            isClosed = true;
            feedEnd.Cancel();
            TellOfUnrecorded(isEnd: true);
            NoteRun("stopped");
            recorder.Stop();
            writer.Stop();
            await writing.ConfigureAwait(false);
        }

        if (writer.Failure is { } failure)
            LogNews(logger, $"The history has ended without its last records. {Explain(failure)}");
        if (taking.IsFaulted)
            await taking.ConfigureAwait(false);
    }

    public override bool Records(TagInfo tag) => settings.Records(tag);

    public override async Task<HistoryCursor> OpenCursorAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        var position = hasOpened ? Position : (long?)null;
        await started.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        if (!hasOpened)
            await CommitAsync(cancellationToken).ConfigureAwait(false);
        cursors.Open(name, position ?? Interlocked.Read(ref positionAtOpening));
        await CommitAsync(cancellationToken).ConfigureAwait(false);
        return new Cursor(this, name);
    }

    public async Task<long> FlushAsync(CancellationToken cancellation)
    {
        await started.Task.WaitAsync(cancellation).ConfigureAwait(false);
        var (feed, recorder) = source!.Value;
        await feed.CatchUpAsync(cancellation).ConfigureAwait(false);
        recorder.Flush();
        await CommitAsync(cancellation).ConfigureAwait(false);
        return writer.Position;
    }

    public void Tell(string name, string message, params (string, object?)[] fields)
    {
        LogNews(logger, message);
        outbox.Add(Entries.Plant(Time.GetUtcNow(), name, message, fields));
    }

    public void OnReplaced() => source?.Recorder.RestartSegment();

    public void OnOpened(Database database, long age)
    {
        commands.LoadIds(database, age);
        Interlocked.Exchange(ref positionAtOpening, writer.Position);
        hasOpened = true;
    }

    protected override async Task<CommandOutcome?> BeginCommandAsync(
        PlantCommand command, DateTimeOffset askedAt, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(isClosed, this);
        await started.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        if (!hasOpened && await CommitWithinAsync(SlowOpening).ConfigureAwait(false) is TimeoutException && !hasOpened
            && command.Id is not null)
        {
            throw new MultidropException(ErrorKind.OutcomeUnknown,
                "The history is still opening, so a command with this id may have been carried out before. " +
                "This one was not sent.");
        }

        if (commands.FindEarlier(command) is { } earlier)
            return earlier;
        if (!commands.Begin(command, askedAt))
            throw new IOException("Too much is waiting for the disk.");
        if (await CommitWithinAsync(SlowDisk).ConfigureAwait(false) is { } failure)
            throw new IOException(Explain(failure), failure);
        return null;
    }

    protected override void EndCommand(CommandRecord record, object? result)
    {
        if (commands.End(record, result))
            writer.Wake();
    }

    /// <summary>A query sees what has just happened, unless the disk is in trouble.</summary>
    protected override async Task PrepareAsync(CancellationToken cancellation)
    {
        if (!isClosed && writer.Failure is null && writer.Busy < SlowDisk)
        {
            var flushing = (Task)FlushAsync(cancellation);
            await flushing.WaitAsync(SlowDisk, Time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        // Another plant's values must not pass for this one's.
        if (writer.Failure is MultidropException refusal)
            throw MultidropException.Invalid(refusal.Reason);
    }

    /// <summary>While the writer has no hold on the file, a reader may have to do without locks, and can be wrong.</summary>
    protected override Action<Exception> WatchForDamage() =>
        hasOpened && writer.Failure is null ? writer.WatchForDamage() : base.WatchForDamage();

    private static MultidropException Closed() => new(ErrorKind.LinkDown, "The history has closed.");

    private static async Task TakeAsync(UpdateFeed feed, Intake intake)
    {
        await foreach (var updates in feed.Batches.ConfigureAwait(false))
            intake.Take(updates);
    }

    [LoggerMessage(50, LogLevel.Warning, "{Message}")]
    private static partial void LogNews(ILogger logger, string message);

    /// <summary>
    /// False once it is cancelled. A cancelled delay would end on the pool, for which virtual time does not wait.
    /// </summary>
    private async Task<bool> AwaitTickAsync(CancellationToken cancellation)
    {
        var due = new TaskCompletionSource<bool>();
        using var timer = Time.CreateTimer(_ => due.TrySetResult(true), null, TickEvery, Timeout.InfiniteTimeSpan);
        using var registration = cancellation.UnsafeRegister(_ => due.TrySetResult(false), null);
        return await due.Task.ConfigureAwait(false);
    }

    private async Task TickAsync(UpdateFeed feed, Recorder recorder)
    {
        await feed.CatchUpAsync(CancellationToken.None).ConfigureAwait(false);
        recorder.Tick();
        ReportHealth();
        TellOfUnrecorded(isEnd: false);
        writer.Wake();
    }

    private void ReportHealth()
    {
        if ((writer.Failure ?? (writer.Busy >= SlowDisk ? new TimeoutException() : null)) is { } failure)
        {
            context.ReportDegraded(Explain(failure));
            trouble ??= Explain(failure);
        }
        else if (trouble is not null)
        {
            context.ReportHealthy();
            Tell("history-resumed", $"The history is being written again. Its trouble was: {trouble}");
            trouble = null;
        }
    }

    private void TellOfUnrecorded(bool isEnd)
    {
        if (commands.TakeUnrecordedRefusals(isEnd) is var refusals and > 0)
            Tell("commands-denied", Invariant($"{refusals} more commands were denied within a minute."), ("count", refusals));
        if (outbox.HasRoomAgain && outbox.TakeEntriesLost() is var lost and > 0)
        {
            Tell("journal-lost", Invariant($"{lost} entries of the journal were lost while it could not be written."),
                ("count", lost));
        }
    }

    /// <summary>Only a reload or a failure starts and stops the history of a running plant.</summary>
    private void NoteRun(string change)
    {
        var who = Plant.IsRunning ? "history" : "plant";
        outbox.Add(Entries.Plant(Time.GetUtcNow(), $"{who}-{change}", $"The {who} has {change}."));
    }

    private string Explain(Exception failure) => failure switch
    {
        MultidropException refusal => refusal.Reason,
        TimeoutException => $"{settings.Path} cannot be written in time: its disk is slow.",
        _ => $"{settings.Path} cannot be written. {failure.Message}",
    };

    private async Task CommitAsync(CancellationToken cancellation)
    {
        if (isClosed)
            throw Closed();
        if (await writer.CommitAsync().WaitAsync(cancellation).ConfigureAwait(false) is { } failure)
            throw new MultidropException(ErrorKind.LinkDown, Explain(failure), failure);
    }

    private async Task<Exception?> CommitWithinAsync(TimeSpan patience)
    {
        if (writer.Busy >= patience)
            return new TimeoutException();
        var committing = writer.CommitAsync();
        await ((Task)committing).WaitAsync(patience, Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return committing.IsCompleted ? await committing.ConfigureAwait(false) : new TimeoutException();
    }

    private sealed class Cursor(LiveHistory history, string name) : HistoryCursor
    {
        private readonly BatchReader reader = new();

        public override long Position => history.Position;

        public override Task<long> FlushAsync(CancellationToken cancellationToken = default) =>
            history.FlushAsync(cancellationToken);

        public override async Task<HistoryBatch?> ReadAsync(
            long after, long before, CancellationToken cancellationToken = default)
        {
            while (history.cursors.FirstOpen(name, Math.Max(after, 0), Math.Min(before, Position)) is var (from, to))
            {
                var batch = await history.QueryAsync(database => reader.Read(database, from, to), cancellationToken)
                    .ConfigureAwait(false);
                if (batch is not null)
                    return batch;
                after = to;
            }

            return null;
        }

        public override void Acknowledge(long after, long before)
        {
            if (history.cursors.Acknowledge(name, Math.Max(after, 0), Math.Min(before, Position)) is var lost and > 0)
            {
                history.Tell(
                    "history-dropped", Invariant($"The history has dropped {lost} more updates that '{name}' had not passed on."),
                    ("cursor", name), ("count", lost));
            }
        }
    }
}
