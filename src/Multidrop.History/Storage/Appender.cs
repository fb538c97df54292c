using Multidrop.Drivers;
using Multidrop.History.Codec;

namespace Multidrop.History.Storage;

/// <summary>Where the writing stands. It counts only once its transaction has been committed.</summary>
/// <param name="Position">The id of the last batch.</param>
/// <param name="Segment">The id of the present segment.</param>
/// <param name="Opening">How that began; null before this run's first.</param>
/// <param name="Until">Until when it covers.</param>
internal sealed record Head(long Position, long Segment, SegmentAppend? Opening, long Until);

/// <summary>Writes appends into their tables, within one transaction.</summary>
/// <param name="database">The file.</param>
/// <param name="head">Where the last transaction has ended.</param>
/// <param name="elapsed">The file's age.</param>
internal sealed class Appender(Database database, Head head, long elapsed)
{
    private (byte[]? Bytes, long Id) capture;

    public Head Head { get; private set; } = head;

    public void Write(Append append)
    {
        switch (append)
        {
            case SegmentAppend opening:
                Begin(opening);
                break;
            case BatchAppend batch:
                Head = Head with { Position = Head.Position + 1 };
                database.Execute("INSERT OR REPLACE INTO batches VALUES (?1, ?2, ?3)", Head.Position, batch.Count, batch.Data);
                database.Execute(
                    "UPDATE segments SET last_batch = ?2, earliest = min(earliest, ?3), latest = max(latest, ?4) WHERE id = ?1",
                    Head.Segment, Head.Position, batch.Earliest, batch.Latest);
                break;
            case CoverageAppend coverage:
                Head = Head with { Until = coverage.Until };
                database.Execute(
                    "UPDATE segments SET until = ?2, latest = max(latest, ?2), elapsed = ?3, stopped = ?4 WHERE id = ?1",
                    Head.Segment, coverage.Until, elapsed, coverage.IsStop);
                break;
            case EntryAppend entry:
                Write(entry);
                break;
        }
    }

    private void Begin(SegmentAppend opening)
    {
        var before = Segment.Last(database);
        var gap = opening.Gap != GapCause.Stopped ? opening.Gap
            : before is null ? GapCause.NotRecorded
            : before.IsStopped ? GapCause.Stopped
            : GapCause.Killed;
        if (before is not null && gap is { } cause and not GapCause.Stopped)
            Write(Entries.Gap(before.Until, opening.Start, cause));
        else if (before is not null && before.Until - opening.Start > 1000)
            Write(Entries.Gap(before.Until, opening.Start, GapCause.Clock));
        var id = (before?.Id ?? 0) + 1;
        var tags = before is not null && ReferenceEquals(Head.Opening?.Tags, opening.Tags)
            ? database.Blob("SELECT tags FROM openings WHERE segment = ?1", before.Id)
            : null;
        database.Execute(
            """
            INSERT INTO segments (id, start, until, elapsed, gap, earliest, latest, after_batch, last_batch)
            VALUES (?1, ?2, ?2, ?3, ?4, ?2, ?2, ?5, ?5)
            """,
            id, opening.Start, elapsed, gap is null ? null : Values.Format(gap), Head.Position);
        database.Execute("INSERT INTO openings VALUES (?1, ?2, ?3)", id, tags ?? Save(opening.Tags, id), opening.Held);
        Head = new(Head.Position, id, opening, opening.Start);
    }

    private byte[] Save(IReadOnlyList<TagRow> tags, long segment)
    {
        var ids = new ByteWriter();
        long before = 0;
        foreach (var id in tags.Select(tag => tag.Save(database, segment)))
        {
            ids.WriteSigned(id - before);
            before = id;
        }

        return ids.Seal();
    }

    private void Write(EntryAppend entry)
    {
        // The beginning may be gone, with the file that it was in.
        var isReplaced = entry.Command is { Id: > 0 } begun && database.Execute(
            "UPDATE journal SET text = ?3, line = ?4 WHERE id = ?1 AND time = ?2 AND kind = 'command'",
            begun.Id, entry.Time, entry.Text, entry.Line) > 0;
        if (!isReplaced)
        {
            database.Execute(
                """
                INSERT INTO journal (time, elapsed, kind, device, text, line, until, capture)
                VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
                """,
                entry.Time, elapsed, Values.Format(entry.Kind), entry.Device, entry.Text, entry.Line, entry.Until,
                Save(entry.Capture));
            entry.Command?.Id = database.LastRow;
        }

        if (entry.Command is { Key: not null } command)
        {
            database.Execute(
                "INSERT OR REPLACE INTO command_ids VALUES (?1, ?2, ?3, ?4, ?5)",
                command.Id, elapsed, command.Key, command.Digest, entry.Outcome);
        }
    }

    private long? Save(byte[]? pcapng)
    {
        if (pcapng is null)
            return null;
        if (pcapng != capture.Bytes)
        {
            database.Execute("INSERT INTO captures (elapsed, pcapng) VALUES (?1, ?2)", elapsed, pcapng);
            capture = (pcapng, database.LastRow);
        }

        return capture.Id;
    }
}
