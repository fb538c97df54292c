using Microsoft.Data.Sqlite;

namespace Multidrop.Benchmarks;

/// <summary>
/// The history's peer: a row for each sample, as one would write it first. It has a prepared statement, the write-ahead log, and
/// the same commits.
/// </summary>
internal sealed class PlainSqlite : IDisposable
{
    private readonly SqliteConnection connection;
    private readonly SqliteCommand insert;

    public PlainSqlite(string path)
    {
        connection = new($"Data Source={path};Pooling=false");
        connection.Open();
        Execute("""
            PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
            CREATE TABLE IF NOT EXISTS samples (tag INTEGER NOT NULL, time INTEGER NOT NULL, value REAL)
            """);
        insert = new("INSERT INTO samples VALUES ($tag, $time, $value)", connection);
        insert.Parameters.AddRange([new("$tag", 0), new("$time", 0L), new SqliteParameter("$value", 0.0)]);
    }

    public void Index() => Execute("CREATE INDEX samples_by_tag ON samples (tag, time)");

    public void Execute(string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    public void Insert(int tag, DateTimeOffset time, object? value)
    {
        insert.Parameters[0].Value = tag;
        insert.Parameters[1].Value = time.ToUnixTimeMilliseconds();
        insert.Parameters[2].Value = value ?? DBNull.Value;
        insert.ExecuteNonQuery();
    }

    public List<(long Time, double Value)> Read(int tag)
    {
        using var command = new SqliteCommand($"SELECT time, value FROM samples WHERE tag = {tag} ORDER BY time", connection);
        using var reader = command.ExecuteReader();
        List<(long, double)> rows = [];
        while (reader.Read())
            rows.Add((reader.GetInt64(0), reader.GetDouble(1)));
        return rows;
    }

    public void Dispose()
    {
        insert.Dispose();
        connection.Dispose();
    }
}
