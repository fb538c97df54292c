namespace Multidrop.Melsec;

/// <summary>The memories of a CPU that hold no devices.</summary>
public enum MelsecMemory
{
    /// <summary>The parameters.</summary>
    Parameters,

    /// <summary>The main sequence program: two bytes a step, low byte first, with the set values from step 0xFE00.</summary>
    MainProgram,

    /// <summary>The sub sequence program, laid out like the main one.</summary>
    SubProgram,

    /// <summary>The main microcomputer program.</summary>
    MainMicrocomputerProgram,

    /// <summary>The sub microcomputer program.</summary>
    SubMicrocomputerProgram,

    /// <summary>The comments.</summary>
    Comments,

    /// <summary>The extension comments.</summary>
    ExtensionComments,
}

/// <summary>What can be wrong with a <see cref="MelsecCpuSimulator"/>.</summary>
public enum MelsecCpuFault
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>Requests wait until this ends, or until their timer runs out with end code 60.</summary>
    Silent,

    /// <summary>The module cannot talk to it: abnormal code 11.</summary>
    Unreachable,

    /// <summary>It has dropped off MELSECNET: abnormal code 20.</summary>
    OffTheLink,

    /// <summary>Its special modules cannot be reached: abnormal code 21.</summary>
    BusFault,

    /// <summary>Another module has stopped it, so that remote RUN and STOP get abnormal code 18.</summary>
    StoppedElsewhere,
}

/// <summary>A write that a <see cref="MelsecSimulator"/> has carried out. A random write gives one for each entry.</summary>
/// <param name="Station">The PC number.</param>
/// <param name="Command">The command, such as 0x03.</param>
/// <param name="Address">The first address, such as <c>D100</c>.</param>
/// <param name="Values">Each word, each byte, or each bit as 0 or 1.</param>
public sealed record MelsecWrite(int Station, int Command, string Address, ushort[] Values);
