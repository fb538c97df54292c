namespace Multidrop.Deutschmann;

/// <summary>A controller's state.</summary>
/// <param name="Fault">The pending fault, which the controller's own manual explains; 0 for none, 100 for the encoder.</param>
/// <param name="Program">The program that is running, from 0.</param>
/// <param name="Axis">The active axis, from 1.</param>
/// <param name="IsProgrammingEnabled">Whether its programming enable is on.</param>
/// <param name="AsksForPassword">Whether its keypad asks for the password.</param>
public sealed record ControllerStatus(int Fault, int Program, int Axis, bool IsProgrammingEnabled, bool AsksForPassword);

/// <summary>How fast the shaft turns.</summary>
/// <param name="Speed">
/// Averaged over 2 s, in the unit that the parameter <c>speed-scale</c> sets; 60000 there means turns a minute.
/// </param>
/// <param name="IncrementsPer10Ms">The increments in the last 10 ms.</param>
public sealed record ShaftSpeed(int Speed, int IncrementsPer10Ms);

/// <summary>A LOCON 2000's answer to its enables.</summary>
/// <param name="Fault">The pending fault; 0 for none.</param>
/// <param name="Outputs">Outputs 1 to 8; index 0 is output 1.</param>
/// <param name="FaultValue">The detail of the fault.</param>
/// <param name="Status">The status byte, whose bits are not published.</param>
/// <param name="Program">The program that is running, from 0.</param>
public sealed record Locon2000Data(int Fault, bool[] Outputs, int FaultValue, int Status, int Program);

/// <summary>What a controller is. What it does not tell is null.</summary>
/// <param name="Name">Its short name, such as <c>L48</c>.</param>
/// <param name="Type">Its type number; 2 is a LOCON 2.</param>
/// <param name="Software">Its firmware, such as <c>312t</c> for V3.12t.</param>
/// <param name="SerialNumber">Its serial number.</param>
public sealed record ControllerIdentity(string? Name, uint? Type, string? Software, uint? SerialNumber);

/// <summary>An entry of the controller's parameter table.</summary>
/// <param name="Name">Its name, which is also its address.</param>
/// <param name="Number">Its number.</param>
/// <param name="Value">Its 32 bits, unsigned.</param>
public sealed record ControllerParameter(string Name, int Number, uint Value)
{
    /// <summary>The value as characters, for the revisions and the unit's name.</summary>
    public string? Text { get; init; }

    /// <summary>The least that it takes; null if the controller does not say.</summary>
    public uint? Minimum { get; init; }

    /// <summary>The most that it takes; null if the controller does not say.</summary>
    public uint? Maximum { get; init; }

    /// <summary>Whether the controller refuses to change it.</summary>
    public bool IsReadOnly { get; init; }
}

/// <summary>What a controller does with a block for its EEPROM. The values are those on the wire.</summary>
public enum EepromMode
{
    /// <summary>It keeps the block in RAM.</summary>
    Ram,

    /// <summary>It stores its RAM up to the end of this block, and erases the rest of the EEPROM.</summary>
    Burn,

    /// <summary>The same, and then it restarts.</summary>
    BurnAndRestart,
}

/// <summary>What a backup holds.</summary>
/// <param name="Controller">The controller that it was taken from.</param>
/// <param name="Bytes">Its bytes of EEPROM.</param>
public sealed record ControllerBackup(ControllerIdentity Controller, int Bytes);
