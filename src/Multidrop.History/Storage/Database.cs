using Microsoft.Data.Sqlite;
using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>One connection, for one thread at a time. Statements name their arguments ?1, ?2 and so on.</summary>
internal sealed class Database : IDisposable
{
    private const int Generic = 1;
    private const int ReadOnly = 8;
    private const int InputOutput = 10;
    private const int Corrupt = 11;
    private const int CannotOpen = 14;
    private const int Constraint = 19;
    private const int NotADatabase = 26;
    private const long EarliestTime = -62_000_000_000_000;
    private const long LatestTime = 253_000_000_000_000;

    private static readonly string[] MissingParts = ["no such ", "has no column"];

    private readonly Dictionary<string, SqliteCommand> statements = [];
    private readonly SqliteConnection connection;

    private Database(string source, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Pooling = false,
            DefaultTimeout = 2,
        };
        connection = new(settings.ConnectionString);
        try
        {
            connection.Open();
            Execute("PRAGMA busy_timeout = 100");
            Number("PRAGMA schema_version");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long LastRow => Number("SELECT last_insert_rowid()");

    public static Database OpenToWrite(string path) => new(path, SqliteOpenMode.ReadWriteCreate);

    public static Database OpenToRead(string path)
    {
        try
        {
            return new(path, SqliteOpenMode.ReadOnly);
        }
        catch (SqliteException cause) when (cause.SqliteErrorCode is ReadOnly or CannotOpen or InputOutput
            && new FileInfo(path + "-wal") is not { Exists: true, Length: > 0 })
        {
            // A reader makes files beside the database. Where it cannot, and no plant has left a log, it does without them.
            var escaped = string.Join('/', path.Split('/', Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
            return new($"file:///{escaped.TrimStart('/')}?immutable=1", SqliteOpenMode.ReadOnly);
        }
    }

    /// <summary>Whether the disk or the file is at fault, and not this program.</summary>
    public static bool IsFailure(Exception cause) =>
        cause is SqliteException or IOException or UnauthorizedAccessException or InvalidDataException;

    /// <summary>The statements are fixed, so one that does not fit the tables shows that those have changed.</summary>
    public static bool IsDamage(Exception cause) =>
        cause is SqliteException { SqliteErrorCode: Corrupt or NotADatabase or Constraint } or InvalidDataException
        || (cause is SqliteException { SqliteErrorCode: Generic } && MissingParts.Any(cause.Message.Contains));

    public static T Choice<T>(string stored)
        where T : struct, Enum =>
            Enum.TryParse<T>(stored.Replace("-", "", StringComparison.Ordinal), ignoreCase: true, out var choice)
                ? choice
                : throw new InvalidDataException($"A row has an unknown {typeof(T).Name}.");

    /// <summary>Returns the number of rows that it has changed.</summary>
    public int Execute(string sql, params ReadOnlySpan<object?> arguments) => Prepare(sql, arguments).ExecuteNonQuery();

    /// <summary>The first column of the first row; 0 if there is none.</summary>
    public long Number(string sql, params ReadOnlySpan<object?> arguments) =>
        Prepare(sql, arguments).ExecuteScalar() as long? ?? 0;

    public byte[]? Blob(string sql, params ReadOnlySpan<object?> arguments) => Prepare(sql, arguments).ExecuteScalar() as byte[];

    /// <summary>Each row is valid until the next is asked for.</summary>
    public IEnumerable<Row> Rows(string sql, params object?[] arguments)
    {
        using var reader = Prepare(sql, arguments).ExecuteReader();
        while (reader.Read())
            yield return new(reader);
    }

    /// <summary>All that the work reads is of one moment, and all that it writes is kept or none of it.</summary>
    public T InTransaction<T>(Func<T> work, bool writes = true)
    {
        Execute(writes ? "BEGIN IMMEDIATE" : "BEGIN");
        try
        {
            var result = work();
            Execute("COMMIT");
            return result;
        }
        catch when (SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0)
        {
            Execute("ROLLBACK");
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var statement in statements.Values)
            statement.Dispose();
        connection.Dispose();
    }

    private SqliteCommand Prepare(string sql, ReadOnlySpan<object?> arguments)
    {
        // Some pragmas act when they are compiled, and not when they run.
        if (sql.StartsWith("PRAGMA", StringComparison.Ordinal) && statements.Remove(sql, out var used))
            used.Dispose();
        if (!statements.TryGetValue(sql, out var statement))
        {
            statement = statements[sql] = new(sql, connection);
            for (var i = 1; i <= arguments.Length; i++)
                statement.Parameters.Add(new() { ParameterName = Invariant($"?{i}") });
        }

        for (var i = 0; i < arguments.Length; i++)
            statement.Parameters[i].Value = arguments[i] ?? DBNull.Value;
        return statement;
    }

    /// <summary>A column that holds another type than was written to it is damage.</summary>
    internal readonly struct Row(SqliteDataReader reader)
    {
        public long Number(int column) => Column<long>(column);

        public long Time(int column) => Number(column) is var time and > EarliestTime and < LatestTime
            ? time
            : throw new InvalidDataException("A row has a time that cannot be.");

        public string Text(int column) => Column<string>(column);

        public byte[] Blob(int column) => Column<byte[]>(column);

        public long? NumberOrNull(int column) => reader.GetValue(column) as long?;

        public string? TextOrNull(int column) => reader.GetValue(column) as string;

        private T Column<T>(int column) => reader.GetValue(column) is T value
            ? value
            : throw new InvalidDataException($"The column '{reader.GetName(column)}' holds something else than it should.");
    }
}
