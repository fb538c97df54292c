namespace Multidrop.Melsec;

/// <summary>What a CPU says it is.</summary>
/// <param name="TypeCode">The type code on the wire, such as 0x94.</param>
/// <param name="Models">The models that answer with that code; empty if the manual lists none.</param>
public sealed record MelsecIdentity(int TypeCode, IReadOnlyList<string> Models);

/// <summary>Which of a CPU's two programs is meant.</summary>
public enum MelsecProgram
{
    /// <summary>The main program.</summary>
    Main,

    /// <summary>The sub program of an A3, A3N, A3A or A3U, or the first one of an A4U.</summary>
    Sub,
}

/// <summary>What a backup holds.</summary>
/// <param name="Cpu">The CPU that it was taken from.</param>
/// <param name="Memories">Those that the CPU had.</param>
public sealed record MelsecBackup(MelsecIdentity Cpu, IReadOnlyList<MelsecBackupPart> Memories);

/// <summary>One memory in a backup.</summary>
/// <param name="Name">Its name in the file, such as <c>main-program</c>.</param>
/// <param name="Bytes">Its size. A step takes two.</param>
public sealed record MelsecBackupPart(string Name, int Bytes);
