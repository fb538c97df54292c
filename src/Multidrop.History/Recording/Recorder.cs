using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Recording;

/// <summary>
/// Turns changes into batches and segments, and knows until when the record is whole. It never waits for the disk: while the
/// outbox is full it only remembers what each tag holds, and goes on after a gap.
/// </summary>
internal sealed class Recorder
{
    private const int MostInBatch = 2000;

    /// <summary>The present segment is searched from end to end for each query, which has to be quick.</summary>
    private const int UsualValuesInSegment = 1_000_000;
    private const int MostBatchesInSegment = 10_000;

    /// <summary>Each tag costs a segment some twenty bytes, which so many values outweigh.</summary>
    private const int LeastValuesForEachTag = 32;

    private static readonly TimeSpan LeastClockStep = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LeastStandstill = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Outbox outbox;
    private readonly Budget budget;
    private readonly TimeProvider time;
    private TagNumbers tags;
    private ValueWriter batch = new();
    private (long Earliest, long Latest) batchTimes;
    private (MultidropException? Error, byte[]? Bytes) lastError;
    private (long Began, int Values, int Batches, long Bytes) segment;
    private (long Timestamp, long Time) lastLook;
    private long until;
    private GapCause? gap;
    private bool wantsNewSegment;

    public Recorder(TagNumbers tags, Outbox outbox, Budget budget, TimeProvider time)
    {
        (this.tags, this.outbox, this.budget, this.time) = (tags, outbox, budget, time);
        lastLook = (time.GetTimestamp(), time.GetUtcNow().ToUnixTimeMilliseconds());
        gap = GapCause.Stopped;
        BeginSegment();
    }

    private bool IsPaused => gap == GapCause.Disk;

    private bool IsSegmentFull => segment.Bytes >= budget.Segment || segment.Batches >= MostBatchesInSegment
        || segment.Values >= Math.Max(UsualValuesInSegment, LeastValuesForEachTag * tags.Rows.Count);

    public void Add(Sample sample)
    {
        lock (gate)
        {
            if (tags.Find(sample.Device, sample.Tag) is not { } number)
                return;
            var at = sample.Time.ToUnixTimeMilliseconds();
            if (sample.Error is { } error && error != lastError.Error)
                lastError = (error, StoredValue.Encode(error));
            Add(number, sample.Error is null ? StoredValue.Of(at, sample.Value) : new(at, ValueKind.Bad, 0, lastError.Bytes));
        }
    }

    /// <summary>A state or an event.</summary>
    public void Add(Update news, ValueKind kind)
    {
        var value = Lines.Store(news, kind);
        lock (gate)
        {
            if (tags.Find(news.Device, "") is { } number)
                Add(number, value);
        }
    }

    /// <summary>Takes on a changed catalogue.</summary>
    public void Adopt(PlantCatalogue catalogue, HistorySettings settings)
    {
        lock (gate)
        {
            var next = new TagNumbers(catalogue, settings, tags);
            if (next.Rows.SequenceEqual(tags.Rows))
                return;
            Cover(isStop: false);
            tags = next;
            if (!IsPaused)
                BeginSegment();
        }
    }

    /// <summary>Updates were lost on their way here, since the last tick.</summary>
    public void NoteLoss()
    {
        lock (gate)
            gap ??= GapCause.Overload;
    }

    /// <summary>Has the next tick record what each tag holds.</summary>
    public void RestartSegment()
    {
        lock (gate)
            wantsNewSegment = true;
    }

    /// <summary>Hands what it has to the outbox.</summary>
    public void Flush()
    {
        lock (gate)
            EndBatch();
    }

    /// <summary>Does that, and vouches that nothing else has changed until now.</summary>
    public void Tick()
    {
        lock (gate)
        {
            Cover(isStop: false);
            var isDue = gap is not null || wantsNewSegment || IsSegmentFull
                || time.GetElapsedTime(segment.Began) >= budget.SegmentAge;
            if (IsPaused ? outbox.HasRoomAgain : isDue)
                BeginSegment();
        }
    }

    public void Stop()
    {
        lock (gate)
        {
            Cover(isStop: false);
            if (gap is not null)
                BeginSegment();
            Cover(isStop: true);
        }
    }

    private void Add(int number, in StoredValue value)
    {
        if (value.Kind != ValueKind.Notice)
            tags.Latest[number] = value;
        if (IsPaused)
            return;
        batchTimes = batch.Count == 0
            ? (value.Time, value.Time)
            : (Math.Min(batchTimes.Earliest, value.Time), Math.Max(batchTimes.Latest, value.Time));
        batch.Write(number, value);

        // A batch has an error once for all tags, but each tag's chunk will have its own copy.
        segment.Bytes += value.Bytes?.Length ?? 0;
        if (batch.Count < MostInBatch && batch.Length < budget.Step && segment.Bytes < budget.Segment)
            return;
        EndBatch();
        if (IsSegmentFull || outbox.IsFull)
            Tick();
    }

    private void EndBatch()
    {
        if (batch.Count == 0)
            return;
        var append = new BatchAppend(batch.Seal(), batch.Count, batchTimes.Earliest, batchTimes.Latest);
        outbox.Add(append);
        segment.Values += batch.Count;
        segment.Batches++;
        segment.Bytes += append.Size;
        batch = new();
    }

    /// <summary>Extends the segment to the present, unless something has broken it.</summary>
    private void Cover(bool isStop)
    {
        EndBatch();
        var now = (Timestamp: time.GetTimestamp(), Time: time.GetUtcNow().ToUnixTimeMilliseconds());
        var passed = time.GetElapsedTime(lastLook.Timestamp, now.Timestamp);
        var expected = lastLook.Time + (long)passed.TotalMilliseconds;
        lastLook = now;
        if (passed >= LeastStandstill)
            gap ??= GapCause.Overload;
        if (gap is null)
        {
            if (Math.Abs(now.Time - expected) >= LeastClockStep.TotalMilliseconds)
                gap = GapCause.Clock;
            until = Math.Max(until, gap is null ? now.Time : expected);
            outbox.Add(new CoverageAppend(until, isStop));
        }

        if (outbox.IsFull)
            gap = GapCause.Disk;
    }

    private void BeginSegment()
    {
        until = gap is null ? until : lastLook.Time;
        outbox.Add(new SegmentAppend(until, gap, tags.Rows, tags.EncodeHeld(confirmedAt: gap is null ? null : until)));
        segment = (lastLook.Timestamp, 0, 0, 0);
        gap = null;
        wantsNewSegment = false;
    }
}
