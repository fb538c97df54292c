namespace Multidrop.Deutschmann;

/// <summary>A controller's limits, from GET_MAXPARA.</summary>
/// <param name="Programs">How many programs it holds.</param>
/// <param name="Outputs">Its highest output.</param>
/// <param name="EncoderLimit">The increments of a turn or, with an incremental encoder, the largest count range.</param>
/// <param name="DeadTimeLimit">The longest dead time, in the controller's units.</param>
/// <param name="Axes">How many axes it has.</param>
/// <param name="Turns">The most turns; 1 on a single-turn unit.</param>
public sealed record LegacyLimits(int Programs, int Outputs, int EncoderLimit, int DeadTimeLimit, int Axes, int Turns);

/// <summary>A controller's set-up, from GET_CONFIG_PARA. Only the constructor's values can be written.</summary>
/// <param name="Encoder">1 absolute, 2 incremental, 3 SSI, 4 DSI or 5 timer.</param>
/// <param name="Resolution">The real increments of a turn, 1 to 65,536.</param>
/// <param name="DeadTimeType">0 none, 1 by block, 2 by output; 3 and 4 are the same with separate times for on and off.</param>
/// <param name="LockedOutputs">How many outputs are locked.</param>
/// <param name="Turns">A power of two; 1 on a single-turn unit.</param>
public sealed record LegacyConfiguration(int Encoder, int Resolution, int DeadTimeType, int LockedOutputs, int Turns = 1)
{
    /// <summary>Its ID on DICNET.</summary>
    public int NetworkId { get; init; }

    /// <summary>Whether outputs can depend on the direction.</summary>
    public bool HasDirectionOutputs { get; init; }

    /// <summary>How many outputs have logic.</summary>
    public int LogicOutputs { get; init; }

    /// <summary>Whether the encoder's value can be scaled.</summary>
    public bool HasGear { get; init; }

    /// <summary>Whether it has an analogue output.</summary>
    public bool HasAnalogOutput { get; init; }
}

/// <summary>The record of GET_SYSTEM_PARA and SET_SYSTEM_PARA.</summary>
/// <param name="AnalogFactor">The speed at which the analogue output gives 10 V.</param>
/// <param name="Offset">The zero offset or, with an incremental encoder, the count range, where 0 is 65,536.</param>
/// <param name="IsReversed">Whether the direction of counting is reversed.</param>
/// <param name="Language">0 German, 1 English, 2 French, 3 Italian or 4 Spanish.</param>
/// <param name="SpeedFactor">What the display shows at one turn a second, 0 to 9999.</param>
public sealed record LegacySystem(int AnalogFactor, int Offset, bool IsReversed, int Language, int SpeedFactor);

/// <summary>The scaling of the encoder's value, from GET_GEAR_PARA.</summary>
/// <param name="Resolution">The scaled increments of a turn.</param>
/// <param name="DecimalPoint">Where the display puts the decimal point.</param>
/// <param name="Unit">Up to three characters.</param>
/// <param name="LargestResolution">The most that <paramref name="Resolution"/> can be.</param>
public sealed record LegacyGear(int Resolution, int DecimalPoint, string Unit, int LargestResolution);

/// <summary>An entry of the controller's log of changes.</summary>
/// <param name="Count">How many entries the log has.</param>
/// <param name="LastEntry">The number of the latest.</param>
/// <param name="Kind">What was changed: 0 a record, 1 a byte, 2 an integer.</param>
/// <param name="Day">The day of the month.</param>
/// <param name="Month">The month.</param>
/// <param name="Hour">The hour.</param>
/// <param name="Minute">The minute.</param>
/// <param name="Before">Eight bytes as they were, whose layout is not published.</param>
/// <param name="After">Eight bytes as they became.</param>
public sealed record ControllerLogEntry(
    int Count, int LastEntry, int Kind, int Day, int Month, int Hour, int Minute, byte[] Before, byte[] After);

/// <summary>One position of a mat switch (Mattenschaltwerk), which stores the outputs of each position instead of cams.</summary>
/// <param name="LastPosition">The last position of the program.</param>
/// <param name="Outputs">The outputs at the position that was asked for; index 0 is output 1.</param>
public sealed record MatRow(int LastPosition, bool[] Outputs);

/// <summary>What to do at a position of a mat switch. The values are those on the wire.</summary>
public enum MatAction
{
    /// <summary>Set its outputs.</summary>
    Change,

    /// <summary>Insert it, which moves the later positions up.</summary>
    Insert,

    /// <summary>Delete it, which moves the later positions down.</summary>
    Delete,

    /// <summary>Rebuild the table, go to this program and position, and enable the outputs. Destructive.</summary>
    Rebuild,

    /// <summary>Disable the outputs. Destructive.</summary>
    Disable,
}
