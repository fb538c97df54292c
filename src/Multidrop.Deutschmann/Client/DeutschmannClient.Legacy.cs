namespace Multidrop.Deutschmann;

// The records of firmware from before the parameter table, the log of changes, and mat switches.
public sealed partial class DeutschmannClient
{
    /// <summary>Reads the controller's limits with the legacy command.</summary>
    public Task<LegacyLimits> ReadLimitsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLimits(), cancellationToken);

    /// <summary>Reads the encoder's set-up and the controller's features with the legacy command.</summary>
    public Task<LegacyConfiguration> ReadConfigurationAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadConfiguration(), cancellationToken);

    /// <summary>Sets the encoder's set-up with the legacy command. The axis is 0 on RS-232. Destructive.</summary>
    public Task WriteConfigurationAsync(LegacyConfiguration setup, int axis = 0, CancellationToken cancellationToken = default) =>
        CallAsync(
            new WriteConfiguration(setup.Encoder, setup.Resolution, setup.DeadTimeType, setup.LockedOutputs, setup.Turns, axis),
            cancellationToken);

    /// <summary>Reads the legacy system record.</summary>
    public Task<LegacySystem> ReadSystemAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadSystem(), cancellationToken);

    /// <summary>Sets the legacy system record, which holds the zero point and the direction. Destructive.</summary>
    public Task WriteSystemAsync(LegacySystem system, CancellationToken cancellationToken = default) =>
        CallAsync(
            new WriteSystem(system.AnalogFactor, system.Offset, system.IsReversed, system.Language, system.SpeedFactor),
            cancellationToken);

    /// <summary>Reads the scaling of the encoder's value with the legacy command.</summary>
    public Task<LegacyGear> ReadGearAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadGear(), cancellationToken);

    /// <summary>Sets the scaled increments of a turn, and their unit of up to three characters. Destructive.</summary>
    public Task WriteGearAsync(
        int resolution, int decimalPoint = 0, string unit = "", CancellationToken cancellationToken = default) =>
        CallAsync(new WriteGear(resolution, decimalPoint, unit), cancellationToken);

    /// <summary>Reads an entry, 0 to 4095, of the log of changes.</summary>
    public Task<ControllerLogEntry> ReadLogEntryAsync(int entry, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLogEntry(entry), cancellationToken);

    /// <summary>Erases the log of changes. Destructive.</summary>
    public Task EraseLogAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EraseLog(), cancellationToken);

    /// <summary>
    /// Sets the log's clock, from a zero that the profile does not name, to the 10 ms below. A repeatable write.
    /// </summary>
    public Task WriteLogClockAsync(TimeSpan time, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLogClock(time), cancellationToken);

    /// <summary>Reads the outputs of one position, 0 to 65,535, of a mat switch.</summary>
    public Task<MatRow> ReadMatAsync(int program, int position, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadMat(program, position), cancellationToken);

    /// <summary>
    /// Acts on one position of a mat switch. <paramref name="outputs"/> lists those, 1 to 32, that are on there.
    /// An unrepeatable write, which is refused while a fault is pending; rebuilding and disabling are destructive.
    /// </summary>
    public Task WriteMatAsync(
        int program, int position, IEnumerable<int> outputs, MatAction action = MatAction.Change,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMat(program, position, [.. outputs], action), cancellationToken);
}
