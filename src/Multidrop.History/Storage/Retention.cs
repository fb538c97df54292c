using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>
/// Drops the oldest records, as <c>keep</c> and <c>limit</c> demand. It goes by the order of recording and by the file's own age,
/// never by a record's time, so a clock that is set drops nothing.
/// </summary>
internal sealed class Retention(WritableFile file, Budget budget, CursorBook cursors, IStoreListener listener, FileAge age)
{
    /// <summary>How long a command's id is remembered.</summary>
    public const long IdMilliseconds = 24 * 3600 * 1000;

    /// <summary>The time that extensions have to open their cursors, before one that loses updates counts as abandoned.</summary>
    private static readonly TimeSpan CursorGrace = TimeSpan.FromMinutes(10);

    private bool hasToldOfLimit;

    private Database Database => file.Database;

    /// <summary>Drops something that is too old or beyond a lowered limit, and says whether there was any.</summary>
    public bool Step()
    {
        var cutoff = age.Now - budget.KeepMilliseconds;
        if (Oldest() is { } oldest && oldest.Elapsed < cutoff)
            return Drop(oldest, "keep");
        if (file.Length > budget.File)
            return file.Shrink() || DropForRoom();
        return Expire("journal", cutoff) || Expire("captures", cutoff) || Expire("command_ids", age.Now - IdMilliseconds);
    }

    /// <summary>A lowered limit is reached in steps, with the recording going on between them.</summary>
    public void MakeRoom(int bytes)
    {
        var needed = (2 * bytes) + budget.Step;
        var hasDropped = true;
        while (hasDropped && file.UsedBytes + needed > Math.Max(budget.File, file.Length))
            hasDropped = DropForRoom();
    }

    private bool DropForRoom()
    {
        if (Trim("captures", budget.Captures) || Trim("journal", budget.JournalEntries)
            || Trim("command_ids", budget.JournalEntries))
        {
            return true;
        }

        if (Oldest() is not { } oldest)
            return Trim("captures", 0) || Trim("journal", 0) || Trim("command_ids", 0);
        if (!hasToldOfLimit)
        {
            var span = Json.HistoryLines.Length(TimeSpan.FromMilliseconds(age.Now - oldest.Elapsed));
            listener.Tell("history-full", $"The history has reached its limit, and now holds about {span} of values.");
        }

        hasToldOfLimit = true;
        return Drop(oldest, "limit");
    }

    /// <summary>The last segment always stays, since it has the position and the file's age.</summary>
    private Segment? Oldest() => Segment.Select(Database, "ORDER BY id LIMIT 2") is [var oldest, _] ? oldest : null;

    private bool Drop(Segment segment, string setting)
    {
        var batches = Database.Rows("SELECT id, count FROM batches WHERE id <= ?1", segment.LastBatch)
            .Select(row => (row.Number(0), row.Number(1))).ToList();
        file.Write(() =>
        {
            Database.Execute("DELETE FROM batches WHERE id <= ?1", segment.LastBatch);
            Database.Execute("DELETE FROM chunks WHERE id < ?1", Schema.ChunkId(segment.Id + 1, 0));
            Database.Execute("DELETE FROM openings WHERE segment = ?1", segment.Id);
            return Database.Execute("DELETE FROM segments WHERE id = ?1", segment.Id);
        });
        foreach (var (cursor, lost) in cursors.Drop(batches, segment.LastBatch, forgetsUnopened: age.OfRun > CursorGrace))
        {
            listener.Tell(
                "history-dropped",
                Invariant($"The history's {setting} has dropped {lost} updates that '{cursor}' had not passed on. ") +
                "Further losses are told when it goes on.",
                ("cursor", cursor), ("count", lost));
        }

        return true;
    }

    /// <summary>Waits until the oldest row is well overdue, so that rows go in hundreds and not one by one.</summary>
    private bool Expire(string table, long cutoff)
    {
        var overdue = cutoff - (long)Math.Min(budget.SegmentAge.TotalMilliseconds, 60_000);
        return Database.Number($"SELECT elapsed < ?1 FROM {table} ORDER BY id LIMIT 1", overdue) != 0 && file.Write(() =>
            Database.Execute(
                $"DELETE FROM {table} WHERE id IN (SELECT id FROM {table} ORDER BY id LIMIT ?1) AND elapsed < ?2",
                RowsInStep(table), cutoff) > 0);
    }

    private bool Trim(string table, long kept) =>
        Database.Number($"SELECT (SELECT max(id) FROM {table}) - (SELECT min(id) FROM {table}) + 1") > kept && file.Write(() =>
            Database.Execute(
                $"DELETE FROM {table} WHERE id IN (SELECT id FROM {table} ORDER BY id LIMIT ?1)", RowsInStep(table)) > 0);

    private int RowsInStep(string table) => budget.Step / (table == "captures" ? 5000 : 1000);
}
