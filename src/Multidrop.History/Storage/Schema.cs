using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>
/// The tables. A value is first appended to <c>batches</c> with its neighbours in time, which is cheap to write. When its segment
/// ends, it is packed into <c>chunks</c> with the other values of its tag, which is small and quick to read.
/// </summary>
internal static class Schema
{
    public const int Version = 1;

    /// <summary>Each commit writes whole pages, so small ones spare an SD card.</summary>
    public const int PageSize = 1024;

    /// <summary>"MDRH".</summary>
    private const int ApplicationId = 0x4D445248;

    private const string Tables = """
        CREATE TABLE tags (
          id INTEGER PRIMARY KEY, device TEXT NOT NULL, name TEXT NOT NULL, address TEXT NOT NULL, type TEXT NOT NULL,
          unit TEXT, labels TEXT, segment INTEGER NOT NULL);
        CREATE INDEX tags_by_name ON tags (device, name);
        CREATE TABLE segments (
          id INTEGER PRIMARY KEY, start INTEGER NOT NULL, until INTEGER NOT NULL, elapsed INTEGER NOT NULL, gap TEXT,
          earliest INTEGER NOT NULL, latest INTEGER NOT NULL, after_batch INTEGER NOT NULL, last_batch INTEGER NOT NULL,
          stopped INTEGER NOT NULL DEFAULT 0, packed INTEGER NOT NULL DEFAULT 0);
        CREATE TABLE openings (segment INTEGER PRIMARY KEY, tags BLOB NOT NULL, held BLOB);
        CREATE TABLE batches (id INTEGER PRIMARY KEY, count INTEGER NOT NULL, data BLOB NOT NULL);
        CREATE TABLE chunks (id INTEGER PRIMARY KEY, data BLOB NOT NULL);
        CREATE TABLE journal (
          id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL, elapsed INTEGER NOT NULL, kind TEXT NOT NULL,
          device TEXT NOT NULL, text TEXT NOT NULL, line TEXT NOT NULL, until INTEGER, capture INTEGER);
        CREATE INDEX journal_by_time ON journal (time);
        CREATE INDEX journal_gaps ON journal (until) WHERE until IS NOT NULL;
        CREATE TABLE captures (id INTEGER PRIMARY KEY AUTOINCREMENT, elapsed INTEGER NOT NULL, pcapng BLOB NOT NULL);
        CREATE TABLE command_ids (
          id INTEGER PRIMARY KEY, elapsed INTEGER NOT NULL, key TEXT NOT NULL, digest TEXT NOT NULL, outcome TEXT NOT NULL);
        CREATE TABLE cursors (name TEXT PRIMARY KEY, acknowledged TEXT NOT NULL, untold INTEGER) WITHOUT ROWID;
        """;

    /// <summary>A chunk's id is its segment's and its tag's, so a segment's chunks lie together and need no index.</summary>
    public static long ChunkId(long segment, long tag) => (segment << 32) + tag;

    /// <summary>False for a file that has no tables yet.</summary>
    /// <exception cref="MultidropException">It is another program's, or of a later version.</exception>
    public static bool IsHistory(Database database, string path)
    {
        var (application, version) = (database.Number("PRAGMA application_id"), database.Number("PRAGMA user_version"));
        if (application == 0 && version == 0 && database.Number("SELECT count(*) FROM sqlite_schema") == 0)
            return false;
        if (application != ApplicationId)
            throw MultidropException.Invalid($"{path} is another program's database, and was left as it is. Name another file.");
        return version <= Version ? true : throw MultidropException.Invalid(
            Invariant($"{path} is a history of format version {version}, and this release knows version {Version}. ") +
            "It was left as it is. Use the newer release, or name another file.");
    }

    public static void Create(Database database)
    {
        // A journal on disk, left by a kill during these steps, would keep every reader out until the next start.
        database.Execute(Invariant($"PRAGMA page_size = {PageSize}"));
        database.Execute("PRAGMA journal_mode = MEMORY");
        database.Execute("PRAGMA auto_vacuum = INCREMENTAL");
        database.Execute("PRAGMA journal_mode = WAL");
        database.InTransaction(() => database.Execute(
            Invariant($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}; {Tables}")));
    }
}
