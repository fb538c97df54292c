namespace Multidrop;

/// <summary>Why nothing was recorded.</summary>
public enum GapCause
{
    /// <summary>The history does not reach that far, or did not have this tag then.</summary>
    NotRecorded,

    /// <summary>The plant or its history was stopped in good order.</summary>
    Stopped,

    /// <summary>The plant was killed or lost its power, or ended while it could not write.</summary>
    Killed,

    /// <summary>The file could not be written for longer than memory lasted.</summary>
    Disk,

    /// <summary>The file was damaged or removed.</summary>
    Damaged,

    /// <summary>The clock was set, or the machine slept.</summary>
    Clock,

    /// <summary>The process stood still, or could not keep up.</summary>
    Overload,
}

/// <summary>A time of which the history knows nothing. The value before it must not be taken to have held.</summary>
/// <param name="Time">When it began, in UTC.</param>
/// <param name="Until">When it ended, in UTC.</param>
/// <param name="Cause">Why nothing was recorded.</param>
public sealed record HistoryGap(DateTimeOffset Time, DateTimeOffset Until, GapCause Cause) : Update(Time, "");

/// <summary>A tag's good values in one interval. The numbers are null if it had none.</summary>
/// <param name="Time">When the interval begins, in UTC.</param>
/// <param name="Device">The device's name.</param>
/// <param name="Tag">The tag's name.</param>
/// <param name="Min">The least value.</param>
/// <param name="Max">The greatest value.</param>
/// <param name="Mean">The mean, with each value weighted by how long it held.</param>
/// <param name="Covered">For how much of the interval a good value is known. The mean is of that time alone.</param>
public sealed record HistorySummary(
    DateTimeOffset Time, string Device, string Tag, double? Min, double? Max, double? Mean, TimeSpan Covered)
    : Update(Time, Device)
{
    /// <summary>The tag's unit, if it has one.</summary>
    public string? Unit { get; init; }
}

/// <summary>A tag that the history has, or has had, values of.</summary>
/// <param name="Device">The device's name.</param>
/// <param name="Name">The tag's name in its device.</param>
/// <param name="Address">Its address.</param>
/// <param name="Type">Its type as an address spells it, such as <c>f32</c> or <c>u16[4]</c>; empty if that is not known.</param>
/// <param name="Unit">Its unit.</param>
public sealed record RecordedTag(string Device, string Name, string Address, string Type, string? Unit)
{
    /// <summary>Its name in the plant: <c>device/tag</c>.</summary>
    public string Path => $"{Device}/{Name}";
}

/// <summary>A time in which a device could not be reached.</summary>
/// <param name="From">When it began, or the period did.</param>
/// <param name="Until">When it ended, or the period or the recording did.</param>
/// <param name="State">How it began: offline, or with its link down.</param>
/// <param name="Reason">What the plant said of it.</param>
public sealed record DeviceOutage(DateTimeOffset From, DateTimeOffset Until, DeviceState State, string Reason);

/// <summary>How a device spent a period.</summary>
/// <param name="Device">The device's name.</param>
/// <param name="Online">How long it answered.</param>
/// <param name="Down">How long it was offline, or its link was down.</param>
/// <param name="Unknown">The rest: nothing was recorded, or it had not been asked.</param>
/// <param name="Outages">Each time that it was down.</param>
public sealed record DeviceAvailability(
    string Device, TimeSpan Online, TimeSpan Down, TimeSpan Unknown, IReadOnlyList<DeviceOutage> Outages)
{
    /// <summary>The share of the known time in which it was online, from 0 to 1; null if none is known.</summary>
    public double? Share => Online + Down > TimeSpan.Zero ? Online / (Online + Down) : null;
}
