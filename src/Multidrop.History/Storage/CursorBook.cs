using System.Globalization;
using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>What each cursor has acknowledged, and what it has lost. Any thread may ask.</summary>
internal sealed class CursorBook
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Cursor> cursors = [];
    private long changes;
    private long saved;

    public bool HasUnsaved
    {
        get
        {
            lock (gate)
                return changes != saved;
        }
    }

    /// <summary>The position up to which no cursor needs the batches.</summary>
    public long Floor
    {
        get
        {
            lock (gate)
                return cursors.Values.Select(cursor => cursor.Done.Floor).DefaultIfEmpty(long.MaxValue).Min();
        }
    }

    /// <summary>What is known already wins, since it may not have reached the file.</summary>
    public void Load(Database database, long position)
    {
        var rows = database.Rows("SELECT name, acknowledged, untold FROM cursors")
            .Select(row => (row.Text(0), new Cursor(Stretches.Parse(row.Text(1))) { Untold = row.NumberOrNull(2) })).ToList();
        var oldest = Segment.Select(database, "ORDER BY id LIMIT 1").FirstOrDefault()?.AfterBatch ?? position;
        lock (gate)
        {
            rows.ForEach(row => cursors.TryAdd(row.Item1, row.Item2));
            foreach (var cursor in cursors.Values)
                cursor.Done.Add(0, oldest);
            changes++;
        }
    }

    /// <summary>Returns what to give to <see cref="MarkSaved"/> after the commit.</summary>
    public long Save(Database database)
    {
        List<(string Name, string Done, long? Untold)> rows;
        long version;
        lock (gate)
        {
            if (changes == saved)
                return saved;
            (rows, version) = ([.. cursors.Select(pair => (pair.Key, pair.Value.Done.ToString(), pair.Value.Untold))], changes);
        }

        database.Execute("DELETE FROM cursors");
        rows.ForEach(row => database.Execute("INSERT INTO cursors VALUES (?1, ?2, ?3)", row.Name, row.Done, row.Untold));
        return version;
    }

    public void MarkSaved(long version)
    {
        lock (gate)
            saved = version;
    }

    public void Open(string name, long position)
    {
        lock (gate)
        {
            if (cursors.TryAdd(name, new(new())))
                cursors[name].Done.Add(0, position);
            cursors[name].IsOpen = true;
            changes++;
        }
    }

    /// <summary>Returns how many updates it has lost since that was last told.</summary>
    public long Acknowledge(string name, long after, long before)
    {
        lock (gate)
        {
            var cursor = cursors[name];
            var untold = cursor.Untold ?? 0;
            cursor.Done.Add(after, before);
            cursor.Untold = null;
            changes++;
            return untold;
        }
    }

    /// <summary>The first stretch between two positions that is not acknowledged.</summary>
    public (long After, long Before)? FirstOpen(string name, long after, long before)
    {
        lock (gate)
            return cursors[name].Done.FirstOpen(after, before);
    }

    /// <summary>
    /// Moves every cursor past batches that have been dropped. Returns the losses to tell: only the first of each cursor until it
    /// acknowledges again, so one whose reader is gone complains once.
    /// </summary>
    /// <param name="batches">Each batch's id and its number of updates.</param>
    /// <param name="position">The position after them.</param>
    /// <param name="forgetsUnopened">Whether a cursor that loses any and has not been opened in this run is removed.</param>
    public List<(string Cursor, long Lost)> Drop(List<(long Id, long Count)> batches, long position, bool forgetsUnopened)
    {
        List<(string, long)> losses = [];
        lock (gate)
        {
            foreach (var (name, cursor) in cursors)
            {
                var lost = batches.Where(batch => cursor.Done.FirstOpen(batch.Id - 1, batch.Id) is not null)
                    .Sum(batch => batch.Count);
                cursor.Done.Add(0, position);
                changes++;
                if (lost == 0)
                    continue;
                if (cursor.Untold is null)
                    losses.Add((name, lost));
                cursor.Untold = cursor.Untold + lost ?? 0;
                if (forgetsUnopened && !cursor.IsOpen)
                    cursors.Remove(name);
            }
        }

        return losses;
    }

    private sealed class Cursor(Stretches done)
    {
        public Stretches Done => done;

        public bool IsOpen { get; set; }

        /// <summary>What it has lost since its first loss was told; null if it has acknowledged something since.</summary>
        public long? Untold { get; set; }
    }

    /// <summary>Stretches between positions, in order, of which no two touch.</summary>
    private sealed class Stretches
    {
        private readonly List<(long After, long Before)> all = [];

        public long Floor => all is [(0, var before), ..] ? before : 0;

        public static Stretches Parse(string text)
        {
            static long Position(string digits) => long.TryParse(digits, CultureInfo.InvariantCulture, out var position)
                ? position
                : throw new InvalidDataException("A cursor cannot be read.");

            var stretches = new Stretches();
            foreach (var ends in text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(one => one.Split('-')))
                stretches.Add(Position(ends[0]), Position(ends[^1]));
            return stretches;
        }

        public void Add(long after, long before)
        {
            if (after >= before)
                return;
            var at = all.Count(stretch => stretch.Before < after);
            while (at < all.Count && all[at].After <= before)
            {
                after = Math.Min(after, all[at].After);
                before = Math.Max(before, all[at].Before);
                all.RemoveAt(at);
            }

            all.Insert(at, (after, before));
        }

        public (long After, long Before)? FirstOpen(long after, long before)
        {
            foreach (var stretch in all)
            {
                if (stretch.After <= after)
                    after = Math.Max(after, stretch.Before);
                else
                    before = Math.Min(before, stretch.After);
            }

            return after < before ? (after, before) : null;
        }

        public override string ToString() =>
            string.Join(' ', all.Select(stretch => Invariant($"{stretch.After}-{stretch.Before}")));
    }
}
