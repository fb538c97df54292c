using System.Runtime.CompilerServices;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>The queries. Each has a connection of its own that cannot write, and so works beside a running plant.</summary>
internal class FileHistory(string path, TimeProvider time, Disk disk) : PlantHistory
{
    /// <summary>Few enough to be gone before the collector looks.</summary>
    private const int ResultsInStep = 4000;

    protected TimeProvider Time => time;

    public override async Task<IReadOnlyList<RecordedTag>> ReadTagsAsync(CancellationToken cancellationToken = default) =>
        await StreamAsync(
            (database, _) => TagRow.Select(database, "WHERE name <> '' ORDER BY segment, id")
                .GroupBy(row => (row.Tag.Device, row.Tag.Name), row => row.Tag)
                .Select(forms => forms.Last())
                .Select(tag => new RecordedTag(tag.Device, tag.Name, tag.Address, tag.Type, tag.Unit)),
            cancellationToken).ToListAsync(cancellationToken).ConfigureAwait(false);

    public override IAsyncEnumerable<Update> ReadAsync(
        string tag, HistoryPeriod period, CancellationToken cancellationToken = default) =>
        StreamAsync(
            (database, onDamage) => new TagSeries(database, tag, Window.Of(period, time), onDamage).Samples(), cancellationToken);

    public override IAsyncEnumerable<Update> ReadSummariesAsync(
        string tag, HistoryPeriod period, TimeSpan every, CancellationToken cancellationToken = default) => StreamAsync(
        (database, onDamage) =>
        {
            var window = Window.Of(period, time);
            return new Summariser(period, window, every).Summarise(new(database, tag, window, onDamage));
        },
        cancellationToken);

    public override IAsyncEnumerable<JournalEntry> ReadJournalAsync(
        JournalQuery query, CancellationToken cancellationToken = default) =>
        StreamAsync((database, _) => JournalReader.Read(database, query, Window.Of(query.Period, time)), cancellationToken);

    public override async Task<IReadOnlyList<DeviceAvailability>> ReadAvailabilityAsync(
        HistoryPeriod period, CancellationToken cancellationToken = default) =>
        await StreamAsync((database, _) => AvailabilityReport.Of(database, Window.Of(period, time)), cancellationToken)
            .ToListAsync(cancellationToken).ConfigureAwait(false);

    public override Task<byte[]?> ReadCaptureAsync(long capture, CancellationToken cancellationToken = default) =>
        QueryAsync(database => database.Blob("SELECT pcapng FROM captures WHERE id = ?1", capture), cancellationToken);

    public override Task<HistoryCursor> OpenCursorAsync(string name, CancellationToken cancellationToken = default) =>
        Task.FromException<HistoryCursor>(MultidropException.Invalid("Only the history of a running plant has cursors."));

    /// <exception cref="MultidropException">It cannot be read.</exception>
    public void Verify() => Query<object>(_ => null);

    /// <summary>Runs before each query.</summary>
    protected virtual Task PrepareAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Whom a query that begins now tells of damage.</summary>
    protected virtual Action<Exception> WatchForDamage() => _ => { };

    protected Task<T?> QueryAsync<T>(Func<Database, T?> query, CancellationToken cancellation)
        where T : class => disk.ReadAsync(() => Query(query), cancellation);

    private T? Query<T>(Func<Database, T?> query)
        where T : class => Guard(WatchForDamage(), () =>
    {
        using var database = Database.OpenToRead(path);
        return Schema.IsHistory(database, path) ? query(database) : null;
    });

    private async IAsyncEnumerable<T> StreamAsync<T>(
        Func<Database, Action<Exception>, IEnumerable<T>> query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await PrepareAsync(cancellation).ConfigureAwait(false);
        var onDamage = WatchForDamage();
        using var chunks = Results(database => query(database, onDamage)).Chunk(ResultsInStep).GetEnumerator();
        while (await disk.ReadAsync(() => Guard(onDamage, chunks.MoveNext), cancellation).ConfigureAwait(false))
        {
            foreach (var result in chunks.Current)
                yield return result;
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private IEnumerable<T> Results<T>(Func<Database, IEnumerable<T>> query)
    {
        using var database = Database.OpenToRead(path);
        foreach (var result in Schema.IsHistory(database, path) ? query(database) : [])
            yield return result;
    }

    private T Guard<T>(Action<Exception> onDamage, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception cause) when (Database.IsDamage(cause))
        {
            onDamage(cause);
            throw new MultidropException(ErrorKind.Invalid, $"{path} is damaged, or is no history. {cause.Message}", cause);
        }
        catch (Exception cause) when (Database.IsFailure(cause))
        {
            throw new MultidropException(ErrorKind.LinkDown, $"{path} cannot be read. {cause.Message}", cause);
        }
    }
}
