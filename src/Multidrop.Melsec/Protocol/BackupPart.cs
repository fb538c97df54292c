namespace Multidrop.Melsec;

/// <summary>One memory of a CPU, as a backup holds it.</summary>
/// <param name="Name">Its name in the file, which is fixed for ever.</param>
/// <param name="Target">The commands that reach it.</param>
/// <param name="First">Its first address.</param>
/// <param name="Most">The most steps or bytes that it has on any CPU.</param>
internal sealed record BackupPart(string Name, Target Target, int First, int Most)
{
    private const int MostMicrocomputerBytes = 0xE7FF;

    public static readonly BackupPart Parameters = new("parameters", Target.Parameters, 0, AddressMap.ParameterBytes);
    public static readonly BackupPart MainProgram = new("main-program", Target.MainProgram, 0, AddressMap.LastStep + 1);
    public static readonly BackupPart SubProgram = new("sub-program", Target.SubProgram, 0, AddressMap.LastStep + 1);

    /// <summary>In the order of a restore. The parameters come first, since they lay out the rest.</summary>
    public static readonly IReadOnlyList<BackupPart> All =
    [
        Parameters,
        MainProgram,
        new("main-timers", Target.MainProgram, SetValues.Timers, SetValues.Last + 1),
        new("main-counters", Target.MainProgram, SetValues.Counters, SetValues.Last + 1),
        new("main-microcomputer-program", Target.MainMicrocomputerProgram, 0, MostMicrocomputerBytes),
        SubProgram,
        new("sub-timers", Target.SubProgram, SetValues.Timers, SetValues.Last + 1),
        new("sub-counters", Target.SubProgram, SetValues.Counters, SetValues.Last + 1),
        new("sub-microcomputer-program", Target.SubMicrocomputerProgram, 0, MostMicrocomputerBytes),
        new("comments", Target.Comments, 0, 64 * 1024),
        new("extension-comments", Target.ExtensionComments, 0, 63 * 1024),
    ];

    public Region Region { get; } = Region.Of(Target, First, First + Most - 1);

    public int Width => Region.Unit.Width();
}
