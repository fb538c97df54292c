namespace Multidrop.History.Storage;

/// <summary>
/// Packs finished segments into chunks, in steps between which the recording goes on. A kill only makes it start over.
/// </summary>
internal sealed class Packer(WritableFile file, Budget budget, Retention retention, CursorBook cursors)
{
    private readonly Queue<(long Tag, byte[] Chunk)> chunks = new();
    private long segment;

    private Database Database => file.Database;

    /// <summary>Does a step, and says whether there was one to do.</summary>
    /// <param name="present">The segment that is still being written.</param>
    public bool Step(long present) => chunks.Count > 0 ? WriteChunks() : DeleteBatches() || Begin(present);

    private bool Begin(long present)
    {
        if (Segment.Select(Database, "WHERE NOT packed AND id < ?1 ORDER BY id LIMIT 1", present) is not [var next])
            return false;
        segment = next.Id;
        next.Transpose(Database, null).ForEach(chunks.Enqueue);
        return chunks.Count > 0 || WriteChunks();
    }

    private bool WriteChunks()
    {
        const int RowOverhead = 16;
        List<(long Tag, byte[] Chunk)> some = [];
        var size = 0;
        while (size < budget.Step && chunks.TryDequeue(out var next))
        {
            some.Add(next);
            size += next.Chunk.Length + RowOverhead;
        }

        // Making room may drop this very segment.
        retention.MakeRoom(size);
        if (Database.Number("SELECT 1 FROM segments WHERE id = ?1", segment) == 0)
        {
            chunks.Clear();
            return true;
        }

        return file.Write(() =>
        {
            foreach (var (tag, chunk) in some)
                Database.Execute("INSERT OR REPLACE INTO chunks VALUES (?1, ?2)", Schema.ChunkId(segment, tag), chunk);
            if (chunks.Count == 0)
            {
                Database.Execute("UPDATE segments SET packed = 1 WHERE id = ?1", segment);
                Database.Execute("UPDATE openings SET held = NULL WHERE segment = ?1", segment);
            }

            return true;
        });
    }

    /// <summary>The batches of a packed segment stay until every cursor has passed them all.</summary>
    private bool DeleteBatches()
    {
        var first = Database.Number("SELECT min(id) FROM batches");
        if (first == 0 || first > cursors.Floor)
            return false;
        var last = Database.Number("SELECT last_batch * packed FROM segments WHERE last_batch >= ?1 ORDER BY id LIMIT 1", first);

        // With the cursors in the same commit, none can want these batches after a kill.
        return last > 0 && last <= cursors.Floor && file.Write(() =>
        {
            cursors.Save(Database);
            return Database.Execute("DELETE FROM batches WHERE id <= ?1", last) > 0;
        });
    }
}
