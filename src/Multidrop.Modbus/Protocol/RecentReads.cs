namespace Multidrop.Modbus;

/// <summary>
/// One station's latest replies to reads of its tables, since its last write. A read is answered from a single one of them, so
/// that no number is put together from two moments.
/// </summary>
internal sealed class RecentReads
{
    private const int MostKept = 256;

    // Oldest first.
    private readonly List<(TableRun Run, ReadOnlyMemory<byte> Pdu, TimeSpan Time)> kept = [];
    private long writes;

    public void Clear() => kept.Clear();

    /// <param name="run">What was read, by wire address.</param>
    /// <param name="pdu">The reply.</param>
    /// <param name="time">When it came.</param>
    /// <param name="writeCount">How many writes the station had had by then.</param>
    public void Keep(TableRun run, ReadOnlyMemory<byte> pdu, TimeSpan time, long writeCount)
    {
        ForgetIfWritten(writeCount);
        kept.RemoveAll(older => Covers(run, older.Run));
        if (kept.Count == MostKept)
            kept.RemoveAt(0);
        kept.Add((run, pdu, time));
    }

    /// <summary>The reply that a read would have had at <paramref name="notBefore"/> or later; null if that is unknown.</summary>
    public byte[]? Find(TableRun run, TimeSpan notBefore, long writeCount)
    {
        ForgetIfWritten(writeCount);
        if (kept.FindLastIndex(reply => reply.Time >= notBefore && Covers(reply.Run, run)) is not (>= 0 and var index))
            return null;
        var (whole, pdu, _) = kept[index];
        var skipped = run.Address - whole.Address;
        ReadOnlySpan<byte> data = run.Read.IsAboutBits()
            ? Pdu.PackBits(Pdu.UnpackBits(pdu.Span[2..], whole.Count).AsSpan(skipped, run.Count))
            : pdu.Span.Slice(2 + (run with { Count = skipped }).DataBytes, run.DataBytes);
        return [(byte)run.Read, (byte)data.Length, .. data];
    }

    private static bool Covers(TableRun whole, TableRun part) => (whole.Read, whole.IsWide) == (part.Read, part.IsWide)
        && whole.Address <= part.Address && part.Address + part.Count <= whole.Address + whole.Count;

    private void ForgetIfWritten(long writeCount)
    {
        if (writeCount != writes)
            kept.Clear();
        writes = writeCount;
    }
}
