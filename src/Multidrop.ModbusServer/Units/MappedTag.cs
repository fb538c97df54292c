using Multidrop.Drivers;

namespace Multidrop.ModbusServer;

/// <summary>An entry of a map with the cells that it holds now.</summary>
internal sealed class Slot(MapEntry entry, MappedTag tag)
{
    public MapEntry Entry { get; } = entry;

    public MappedTag Tag { get; } = tag;

    /// <summary>The value; null if it does not fit. For a quality, the cells that say good.</summary>
    public byte[]? Cells { get; set; } = entry.IsQuality ? entry.Encode(true) : null;

    public byte[] Blank { get; } = entry.Blank();

    public bool HasBeenTooSmall { get; set; }
}

/// <summary>What one map knows of one tag. Its <see cref="RegisterMap"/> guards it.</summary>
internal sealed class MappedTag(TagInfo info, TimeProvider time)
{
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(5);

    private readonly long lifetime = LifetimeOf(info, time);
    private ErrorKind? failure = ErrorKind.Timeout;
    private long goodUntil;
    private DateTimeOffset? readBackAt;
    private int writesConfirmed;

    public TagInfo Info => info;

    public bool IsReadable { get; } = info.IsReadable;

    /// <summary>Where its value stands in the map.</summary>
    public List<Slot> Slots { get; } = [];

    public bool FitsEverywhere { get; private set; }

    public int Writes { get; private set; }

    /// <summary>Whether it has been written through the server since it was last read back.</summary>
    public bool IsUnconfirmed => Writes != writesConfirmed;

    /// <summary>Why it has no value at this timestamp; null if it has one.</summary>
    public ErrorKind? FailureAt(long now) => failure ?? (now > goodUntil ? ErrorKind.Timeout : null);

    /// <summary>A tag with a deadband may get no sample again, so nothing would ever replace what was read back.</summary>
    public void NoteWritten() => Writes += info.Deadband is null ? 1 : 0;

    /// <summary>Takes a poll's sample, unless it was still on its way while the tag was read back.</summary>
    public void Accept(Sample sample)
    {
        if (sample.Error is null && sample.Time < readBackAt)
            return;
        readBackAt = null;
        Set(sample);
    }

    /// <summary>Takes a sample that was asked for after so many writes.</summary>
    public void Confirm(Sample sample, int writes)
    {
        if (writes - writesConfirmed <= 0)
            return;
        writesConfirmed = writes;
        readBackAt = sample.Time;
        Set(sample);
    }

    public void Abandon() => failure = ErrorKind.LinkDown;

    /// <summary>
    /// The plant turns an overdue tag bad by this same rule, but it cannot while it is frozen or starved, and a register carries
    /// no time by which its reader could tell. Within a deadband no samples come, so there the plant's word must do.
    /// </summary>
    private static long LifetimeOf(TagInfo tag, TimeProvider time)
    {
        if (tag is not { Deadband: null, Every: { } period })
            return long.MaxValue / 2;
        var patience = tag.Device.Settings.TryGetValue("stale-after", out var text)
            ? Values.ToDuration(text)
            : TimeSpan.FromTicks(Math.Max(2 * period.Ticks, LeastPatience.Ticks));
        return (long)((period + patience).TotalSeconds * time.TimestampFrequency);
    }

    private void Set(Sample sample)
    {
        failure = sample.Error?.Kind;
        goodUntil = time.GetTimestamp() + lifetime;
        foreach (var slot in Slots)
            slot.Cells = sample.Value is { } value ? slot.Entry.Encode(value) : null;
        FitsEverywhere = Slots.TrueForAll(slot => slot.Cells is not null);
    }
}
