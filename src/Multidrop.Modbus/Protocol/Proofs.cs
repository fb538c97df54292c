namespace Multidrop.Modbus;

/// <summary>A run of one table, by its address on the wire.</summary>
internal readonly record struct TableRun(Function Read, int Address, int Count, bool IsWide = false)
{
    public int DataBytes => Read.DataBytes(Count) * (IsWide && !Read.IsAboutBits() ? 2 : 1);
}

/// <summary>
/// The reads that may be sent to a station although nobody has asked for them just now. A register may clear when it is read,
/// and some devices ignore addresses that they do not know, so these are only ever addresses that the user has named.
/// </summary>
/// <param name="chosen">The setting <c>probe-address</c>.</param>
internal sealed class Proofs(TableRun? chosen)
{
    private const int MostKept = 3;

    // The link reads it from its own thread.
    private volatile TableRun[] answered = [];
    private volatile int longestAnswered;
    private volatile TableRun[] wanted = [];
    private TableRun? lastAsked;
    private bool wasWantedTried;

    /// <summary>Whether the station's driver has the lenient settings, so that a diagnosis may name them.</summary>
    public bool SuggestsSettings { get; init; }

    public bool HasWideRegisters { get; init; }

    /// <summary>The data bytes of the longest read that the station has answered.</summary>
    public int LongestAnswered => longestAnswered;

    /// <summary>What to read to see whether the station is back. Only <c>scan</c> asks one of which nothing is named.</summary>
    public TableRun Probe =>
        chosen ?? (answered is [var latest, ..] ? latest : lastAsked
            ?? new(Function.ReadHoldingRegisters, 0, 1, HasWideRegisters));

    public void NoteAsked(TableRun run) => lastAsked = run;

    /// <summary>
    /// Another master would like this read, though it may never be sent. Without it, a station that has ignored its first
    /// request would be probed with that one for ever. Any thread may call it.
    /// </summary>
    public void NoteWanted(TableRun run)
    {
        if (answered.Length == 0)
            wanted = [run];
    }

    /// <summary>What to read in place of <see cref="Probe"/>. It takes turns with what the plant itself has asked for.</summary>
    public TableRun? TakeWantedProbe()
    {
        if (chosen is not null || answered.Length > 0 || wanted is not [var run])
            return null;
        wasWantedTried = !wasWantedTried || lastAsked is null;
        return wasWantedTried ? run : null;
    }

    /// <summary>Keeps one read of each of the latest few shapes.</summary>
    public void NoteAnswered(TableRun run)
    {
        longestAnswered = Math.Max(longestAnswered, run.DataBytes);
        foreach (var known in answered)
        {
            if (LookAlike(known, run))
                return;
        }

        answered = [run, .. answered.Take(MostKept - 1)];
    }

    /// <summary>The best first. The request's own first address comes early, since it is about to be used anyway.</summary>
    public IEnumerable<TableRun> For(TableRun? own) => [.. new[] { chosen, own }.OfType<TableRun>(), .. answered];

    private static bool LookAlike(TableRun a, TableRun b) => a.Read == b.Read && a.DataBytes == b.DataBytes;
}
