namespace Multidrop.History.Storage;

/// <summary>
/// The file's own age in milliseconds, which no setting of the clock changes. While a plant runs it follows the monotonic clock,
/// and between two runs it grows by as much as the calendar has gone beyond every recorded time.
/// </summary>
internal sealed class FileAge(TimeProvider time)
{
    private readonly long began = time.GetTimestamp();
    private readonly long beganAt = time.GetUtcNow().ToUnixTimeMilliseconds();
    private long? atBeginning;

    public TimeSpan OfRun => time.GetElapsedTime(began);

    public long Now => (atBeginning ?? 0) + (long)OfRun.TotalMilliseconds;

    public void Load(Database database) => atBeginning ??= Segment.Last(database) is { } last
        ? last.Elapsed + Math.Max(0, beganAt - database.Number("SELECT max(until) FROM segments"))
        : 0;
}
