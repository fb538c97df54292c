using Multidrop.Drivers;
using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>Reads the journal a page at a time, so that a slow reader holds no transaction.</summary>
internal static class JournalReader
{
    private const int PageSize = 500;

    private const string Columns = "SELECT id, time, kind, device, text, line, capture FROM journal";
    private const string Filter = "(?3 IS NULL OR device IN (?3, '')) AND (?4 = '' OR instr(?4, kind) > 0)";

    public static IEnumerable<JournalEntry> Read(Database database, JournalQuery query, Window window)
    {
        if (query.Device is { } device && database.Number("SELECT 1 FROM tags WHERE device = ?1", device) == 0
            && database.Number("SELECT 1 FROM journal WHERE device = ?1", device) == 0)
        {
            var known = database.Rows("SELECT DISTINCT device FROM tags").Select(row => row.Text(0));
            throw MultidropException.Invalid(
                $"The history has no device '{Values.Printable(device)}'. {Values.Suggest(device, known)}");
        }

        var kinds = string.Join(',', query.Kinds.Select(kind => Values.Format(kind)));
        var reaching = database
            .Rows($"{Columns} INDEXED BY journal_gaps WHERE until > ?1 AND time < ?1 AND time < ?2 AND {Filter} ORDER BY time",
                window.From, window.To, query.Device, kinds)
            .Select(EntryOf).ToList();
        var within = Pages(database, query, kinds, window);
        return query.NewestFirst ? within.Concat(Enumerable.Reverse(reaching)) : reaching.Concat(within);
    }

    private static IEnumerable<JournalEntry> Pages(Database database, JournalQuery query, string kinds, Window window)
    {
        var (from, to) = (window.From, window.To - 1);
        var lastId = query.NewestFirst ? long.MaxValue : 0;
        var rest = query.NewestFirst
            ? "(time < ?2 OR id < ?5) ORDER BY time DESC, id DESC"
            : "(time > ?1 OR id > ?5) ORDER BY time, id";
        while (true)
        {
            var page = database
                .Rows($"{Columns} WHERE time BETWEEN ?1 AND ?2 AND {Filter} AND {rest} LIMIT ?6", from, to, query.Device, kinds,
                    lastId, PageSize)
                .Select(row => (Id: row.Number(0), Entry: EntryOf(row))).ToList();
            foreach (var (_, entry) in page)
                yield return entry;
            if (page.Count < PageSize)
                yield break;
            lastId = page[^1].Id;
            if (query.NewestFirst)
                to = page[^1].Entry.Time.ToUnixTimeMilliseconds();
            else
                from = page[^1].Entry.Time.ToUnixTimeMilliseconds();
        }
    }

    private static JournalEntry EntryOf(Database.Row row)
    {
        var fields = Lines.Parse(row.Text(5));
        fields.Remove("kind");
        fields.Remove("time");
        return new(Window.TimeOf(row.Time(1)), Database.Choice<JournalKind>(row.Text(2)), row.Text(3), row.Text(4), fields)
        {
            Capture = row.NumberOrNull(6),
        };
    }
}
