namespace Multidrop.GrafSyteco;

/// <summary>What a CANopen master can tell a node. The values are those on the wire.</summary>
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

/// <summary>The state of a CANopen slave. The values are those on the wire.</summary>
public enum CanOpenState
{
    /// <summary>It answers only NMT and guarding.</summary>
    Stopped = 0x04,

    /// <summary>It takes and sends telegrams.</summary>
    Operational = 0x05,

    /// <summary>It answers SDO, but no telegrams.</summary>
    PreOperational = 0x7F,
}
