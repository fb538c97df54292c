using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>Reads updates in the order of their recording, for a cursor.</summary>
internal sealed class BatchReader
{
    private const int EnoughUpdates = 2000;

    private readonly Lock gate = new();
    private (long Id, long Start) segment;
    private long[] ids = [];
    private SampleMaker?[] makers = [];

    /// <summary>The first batches between two positions; null if none is left there.</summary>
    public HistoryBatch? Read(Database database, long after, long before)
    {
        lock (gate)
            return database.InTransaction(() => ReadBatches(database, after, before), writes: false);
    }

    private HistoryBatch? ReadBatches(Database database, long after, long before)
    {
        var first = database.Number("SELECT min(id) FROM batches WHERE id > ?1 AND id <= ?2", after, before);
        if (first == 0 || Segment.Select(database, "WHERE last_batch >= ?1 ORDER BY id LIMIT 1", first) is not [var owner])
            return null;
        if (segment != (owner.Id, owner.Start))
        {
            ids = owner.ReadTagIds(database);
            makers = new SampleMaker?[ids.Length];
            segment = (owner.Id, owner.Start);
        }

        List<Update> updates = [];
        var last = first;
        var rows = database.Rows(
            "SELECT id, data FROM batches WHERE id >= ?1 AND id <= ?2 ORDER BY id", first, Math.Min(before, owner.LastBatch));
        foreach (var row in rows.TakeWhile(_ => updates.Count < EnoughUpdates))
        {
            last = row.Number(0);
            for (var reader = new ValueReader(row.Blob(1)); reader.HasMore;)
                updates.Add(MakerOf(database, reader.ReadTagNumber()).ToUpdate(reader.Read()));
        }

        return new(after, last, updates);
    }

    private SampleMaker MakerOf(Database database, int number) => makers[number] ??=
        TagRow.Select(database, "WHERE id = ?1", ids[number]) is [var (_, tag)]
            ? new(tag)
            : throw new InvalidDataException("A tag is missing.");
}
