namespace Multidrop.GrafSyteco;

/// <summary>What a CANopen master can tell a node.</summary>
public enum NmtCommand
{
    /// <summary>Go operational.</summary>
    Start = 0x01,

    /// <summary>Answer only NMT and guarding.</summary>
    Stop = 0x02,

    /// <summary>Answer SDO too, but no telegrams.</summary>
    EnterPreOperational = 0x80,

    /// <summary>Restart.</summary>
    ResetNode = 0x81,

    /// <summary>Start the CANopen side anew.</summary>
    ResetCommunication = 0x82,
}

/// <summary>The state of a CANopen slave.</summary>
public enum NodeState
{
    /// <summary>It answers only NMT and guarding.</summary>
    Stopped = 0x04,

    /// <summary>It takes and sends telegrams.</summary>
    Operational = 0x05,

    /// <summary>It answers SDO, but no telegrams.</summary>
    PreOperational = 0x7F,
}

/// <summary>An entry of a panel's CANopen dictionary.</summary>
/// <param name="Value">Its bytes as a number, low byte first.</param>
/// <param name="Size">Its bytes, 1 to 4.</param>
public sealed record ObjectValue(uint Value, int Size)
{
    /// <summary>Its bytes as characters, for the names in 1008, 1009 and 100A.</summary>
    public string ToText() => string.Concat(Enumerable.Range(0, Size).Select(index => (char)(byte)(Value >> (8 * index))));
}
