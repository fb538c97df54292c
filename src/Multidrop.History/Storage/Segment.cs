using Multidrop.History.Codec;

namespace Multidrop.History.Storage;

/// <summary>
/// A time of unbroken recording, with one set of tags and a clock that only goes forward. It begins with the value that each tag
/// held, so it can be read, and dropped, on its own.
/// </summary>
/// <param name="Id">Grows in the order of recording, whatever the clock does.</param>
/// <param name="Start">From when every change is in it.</param>
/// <param name="Until">Until when every change is in it.</param>
/// <param name="Elapsed">The file's age at its end.</param>
/// <param name="Gap">Why it does not follow on from the one before; null if it does.</param>
/// <param name="AfterBatch">The position before its first batch.</param>
/// <param name="LastBatch">The position after its last.</param>
/// <param name="IsStopped">Whether the recording ended with it, in good order.</param>
/// <param name="IsPacked">Whether its values are in chunks.</param>
internal sealed record Segment(
    long Id, long Start, long Until, long Elapsed, GapCause? Gap, long AfterBatch, long LastBatch, bool IsStopped, bool IsPacked)
{
    /// <summary>The segments that the rest of a SELECT chooses.</summary>
    public static List<Segment> Select(Database database, string rest, params object?[] arguments) =>
    [
        .. database
            .Rows($"SELECT id, start, until, elapsed, gap, after_batch, last_batch, stopped, packed FROM segments {rest}",
                arguments)
            .Select(row => new Segment(
                row.Number(0), row.Time(1), row.Time(2), row.Number(3),
                row.TextOrNull(4) is { } gap ? Database.Choice<GapCause>(gap) : null,
                row.Number(5), row.Number(6), row.Number(7) != 0, row.Number(8) != 0)),
    ];

    public static Segment? Last(Database database) => Select(database, "ORDER BY id DESC LIMIT 1").FirstOrDefault();

    /// <summary>The id of the tag for each number that its batches use.</summary>
    public long[] ReadTagIds(Database database)
    {
        var blob = database.Blob("SELECT tags FROM openings WHERE segment = ?1", Id);
        var reader = ByteReader.Unseal(blob ?? throw new InvalidDataException("A segment's list of tags is missing."));
        List<long> ids = [];
        for (long id = 0; reader.HasMore;)
            ids.Add(id += reader.ReadSigned());
        return [.. ids];
    }

    /// <summary>The values of some tags, by their ids. Call it in a transaction, since packing moves them.</summary>
    public Dictionary<long, byte[]> ReadChunks(Database database, IReadOnlySet<long> tags)
    {
        if (database.Number("SELECT 1 FROM segments WHERE id = ?1 AND NOT packed", Id) != 0)
            return Transpose(database, tags).ToDictionary();
        Dictionary<long, byte[]> chunks = [];
        foreach (var tag in tags)
        {
            if (database.Blob("SELECT data FROM chunks WHERE id = ?1", Schema.ChunkId(Id, tag)) is { } chunk)
                chunks[tag] = chunk;
        }

        return chunks;
    }

    /// <summary>Sorts the values of its batches by tag: of these tags, or of all.</summary>
    public List<(long Tag, byte[] Chunk)> Transpose(Database database, IReadOnlySet<long>? tags)
    {
        var ids = ReadTagIds(database);
        var writers = Array.ConvertAll(ids, id => tags?.Contains(id) == false ? null : new ValueWriter());
        if (database.Blob("SELECT held FROM openings WHERE segment = ?1", Id) is { } held)
            Distribute(held, writers);
        foreach (var row in database.Rows(
            "SELECT data FROM batches WHERE id > ?1 AND id <= ?2 ORDER BY id", AfterBatch, LastBatch))
        {
            Distribute(row.Blob(0), writers);
        }

        return
        [
            .. ids.Zip(writers).Where(pair => pair.Second?.Count > 0).OrderBy(pair => pair.First)
                .Select(pair => (pair.First, pair.Second!.Seal())),
        ];
    }

    private static void Distribute(byte[] batch, ValueWriter?[] writers)
    {
        for (var reader = new ValueReader(batch); reader.HasMore;)
        {
            var (number, value) = (reader.ReadTagNumber(), reader.Read());
            if (number >= writers.Length)
                throw new InvalidDataException("A batch does not belong to its segment.");
            if (value.Kind != ValueKind.Notice)
                writers[number]?.Write(value);
        }
    }
}
