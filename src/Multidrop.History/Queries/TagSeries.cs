using Multidrop.Drivers;
using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>A tag's values in one segment, or a gap.</summary>
internal readonly record struct Stretch(HistoryGap? Gap, Segment Segment, TagRow Tag, ValueReader Values);

/// <summary>
/// Walks through the segments of one tag. It holds no transaction between two of them, so it never holds up the writer.
/// </summary>
internal sealed class TagSeries
{
    private readonly Database database;
    private readonly Window window;
    private readonly Action<Exception> onDamage;
    private readonly Dictionary<long, TagRow> rows;

    /// <exception cref="MultidropException">The history has never had this tag.</exception>
    public TagSeries(Database database, string path, Window window, Action<Exception> onDamage)
    {
        (this.database, this.window, this.onDamage) = (database, window, onDamage);
        rows = path.Split('/', 2) is [var device, var name and not ""]
            ? TagRow.Select(database, "WHERE device = ?1 AND name = ?2", device, name).ToDictionary()
            : [];
        if (rows.Count > 0)
            return;
        var known = database.Rows("SELECT DISTINCT device || '/' || name FROM tags WHERE name <> '' LIMIT 10000");
        throw MultidropException.Invalid(
            $"The history has no tag '{Values.Printable(path)}'. {Values.Suggest(path, known.Select(row => row.Text(0)))}");
    }

    /// <summary>Each change, and each gap.</summary>
    public IEnumerable<Update> Samples()
    {
        var isKnown = false;
        foreach (var (gap, segment, tag, values) in Stretches())
        {
            if (gap is not null)
            {
                yield return gap;
                isKnown = false;
                continue;
            }

            isKnown &= segment.Gap is null;
            var maker = new SampleMaker(tag);
            StoredValue? holding = null;
            while (values.HasMore)
            {
                var value = values.Read();
                if ((value.IsHeld && isKnown) || value.Time >= window.To)
                    continue;
                if (value.Time < window.From)
                {
                    holding = value;
                    continue;
                }

                if (holding is { } before && value.Time > window.From && HoldsInWindow(segment))
                    yield return maker.ToUpdate(before);
                yield return maker.ToUpdate(value);
                holding = null;
                isKnown = true;
            }

            // Values from after the clock was set back can stand at the end of a segment. They did not hold in it.
            if (holding is { } last && !isKnown && HoldsInWindow(segment))
            {
                yield return maker.ToUpdate(last);
                isKnown = true;
            }
        }
    }

    public IEnumerable<Stretch> Stretches()
    {
        var ids = rows.Keys.ToHashSet();
        var reached = window.HasStart ? window.From : (long?)null;
        GapCause? missing = null;
        foreach (var segment in window.Segments(database))
        {
            if (Read(segment, ids, ref missing) is not { } stretch)
                continue;
            if (GapBetween(reached, Math.Min(segment.Start, window.To), missing ?? CauseBefore(segment)) is { } gap)
                yield return new() { Gap = gap };
            yield return stretch;
            reached = Math.Max(segment.Until, window.From);
            missing = null;
        }

        if (FinalGap(reached, missing) is { } final)
            yield return new() { Gap = final };
    }

    private static HistoryGap? GapBetween(long? from, long until, GapCause cause) =>
        from < until ? new(Window.TimeOf(from.Value), Window.TimeOf(until), cause) : null;

    private bool HoldsInWindow(Segment segment) => segment.Until >= window.From && segment.Start < window.To;

    private Stretch? Read(Segment segment, HashSet<long> ids, ref GapCause? missing)
    {
        try
        {
            foreach (var (id, chunk) in database.InTransaction(() => segment.ReadChunks(database, ids), writes: false))
                return new(null, segment, rows[id], new(chunk));
            missing ??= segment.Gap ?? GapCause.NotRecorded;
        }
        catch (Exception cause) when (Database.IsDamage(cause))
        {
            // The other segments are still good, also in a file that has been set aside.
            onDamage(cause);
            missing = GapCause.Damaged;
        }

        return null;
    }

    private GapCause CauseBefore(Segment segment) =>
        segment.Gap is { } cause && (cause == GapCause.Damaged || database.Number("SELECT min(id) FROM segments") < segment.Id)
            ? cause
            : GapCause.NotRecorded;

    private HistoryGap? FinalGap(long? reached, GapCause? missing)
    {
        var next = Segment.Select(database, "WHERE start >= ?1 ORDER BY id LIMIT 1", window.End).FirstOrDefault();
        var last = Segment.Last(database);
        if (missing is null && last is { IsStopped: false } && window.IsPresent(last.Until) && window.IsPresent(reached))
            return null;
        var cause = next is not null ? CauseBefore(next) : last is { IsStopped: true } ? GapCause.Stopped : GapCause.NotRecorded;
        return GapBetween(reached, window.End, missing ?? cause);
    }
}
