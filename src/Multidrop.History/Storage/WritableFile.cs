using System.Globalization;
using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>The file as its one writer sees it: the claim on it, its size on disk, and its setting aside.</summary>
internal sealed class WritableFile(string givenPath, Budget budget) : IDisposable
{
    /// <summary>A larger file would hold up the start. Its damage is found when it is read.</summary>
    private const long LargestChecked = 64_000_000;

    private static readonly string[] Suffixes = ["", "-wal", "-shm"];

    private FileStream? claim;
    private Database? database;
    private bool wasChecked;
    private bool isDurable;

    /// <summary>Where any symbolic link leads, since that is where SQLite keeps its log.</summary>
    public string Path
    {
        get => field ?? givenPath;
        private set;
    }

    public Database Database => database ?? throw new InvalidOperationException("The history is not open.");

    public bool IsOpen => database is not null;

    public long UsedBytes => Length - (Database.Number("PRAGMA freelist_count") * Schema.PageSize);

    public long Length => Database.Number("PRAGMA page_count") * Schema.PageSize;

    private long LogLength => new FileInfo(Path + "-wal") is { Exists: true } log ? log.Length : 0;

    /// <exception cref="MultidropException">Another plant has it, or it must not be written.</exception>
    public void Open()
    {
        if (claim is null || !File.Exists(claim.Name))
            Claim();
        if (new FileInfo(Path) is { Exists: true, Length: > 0 } existing)
            Inspect(existing.Length);
        database = Database.OpenToWrite(Path);
        if (!Schema.IsHistory(database, Path))
            Schema.Create(database);
        database.Execute("PRAGMA journal_mode = WAL");
        database.Execute("PRAGMA wal_autocheckpoint = 0");
        database.Execute("PRAGMA synchronous = NORMAL");
        isDurable = false;
        CapLength();
    }

    /// <param name="work">What to write.</param>
    /// <param name="durable">Whether to wait until the disk has it, and all before it. Any commit survives a kill.</param>
    public T Write<T>(Func<T> work, bool durable = false)
    {
        if (LogLength > budget.Checkpoint && !TryEmptyLog() && LogLength > budget.Log / 2)
            throw new IOException("Another program has been reading it for so long that its write-ahead log is full.");
        if (durable != isDurable)
            Database.Execute(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
        isDurable = durable;
        return Database.InTransaction(work);
    }

    /// <summary>Gives some free pages back to the file system. False if there were none.</summary>
    public bool Shrink()
    {
        if (UsedBytes == Length)
            return false;
        Write(() => Database.Rows(Invariant($"PRAGMA incremental_vacuum({budget.Step / Schema.PageSize})")).Count());
        CapLength();
        return true;
    }

    /// <summary>Moves a damaged file and its log to a name that is free, and returns that.</summary>
    public string SetAside(DateTimeOffset now)
    {
        Close();
        var stem = $"{Path}.damaged-{now.UtcDateTime.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}";
        var aside = stem;
        for (var n = 2; File.Exists(aside); n++)
            aside = Invariant($"{stem}-{n}");
        foreach (var suffix in Suffixes.Where(suffix => File.Exists(Path + suffix)))
            File.Move(Path + suffix, aside + suffix);
        return aside;
    }

    /// <summary>Keeps the claim.</summary>
    public void Close()
    {
        database?.Dispose();
        database = null;
    }

    public void Dispose()
    {
        Close();
        claim?.Dispose();
    }

    private bool TryEmptyLog() => Database.Number("PRAGMA wal_checkpoint(TRUNCATE)") == 0;

    /// <summary>SQLite never sets this below the present length, so a lowered limit takes hold step by step.</summary>
    private void CapLength() => Database.Execute(Invariant($"PRAGMA max_page_count = {budget.File / Schema.PageSize}"));

    /// <summary>The system ends the lock with the process, so a kill leaves nothing to clear away.</summary>
    private void Claim()
    {
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMac = 35;
        const int SharingViolation = unchecked((int)0x80070020);

        claim?.Dispose();
        claim = null;
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(givenPath)!);
        Path = new FileInfo(givenPath).LinkTarget is null ? givenPath : File.ResolveLinkTarget(givenPath, true)!.FullName;
        try
        {
            claim = new(Path + ".lock", FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException cause) when (cause.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolation)
        {
            throw MultidropException.Invalid($"{Path} is in use by another plant. Give each plant a path of its own.");
        }
    }

    /// <summary>A connection that cannot write, so that a file which is refused stays as it is.</summary>
    private void Inspect(long length)
    {
        using var reader = Database.OpenToRead(Path);
        if (Schema.IsHistory(reader, Path) && !wasChecked && length <= LargestChecked
            && reader.Rows("PRAGMA quick_check(1)").Select(row => row.Text(0)).First() != "ok")
        {
            throw new InvalidDataException("SQLite's check of it has failed.");
        }

        wasChecked = true;
    }
}
