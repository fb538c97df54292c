using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>What one type of CPU has.</summary>
/// <param name="Name">As on its front, without "CPU".</param>
/// <param name="TypeCode">Its answer to command 15, which several types share.</param>
/// <param name="IoPoints">How many X, and how many Y.</param>
/// <param name="FileRegisters">How many R.</param>
/// <param name="LastMicrocomputerByte">The highest address of a microcomputer program.</param>
internal sealed record CpuModel(string Name, int TypeCode, int IoPoints, int FileRegisters, int LastMicrocomputerByte)
{
    private const int Fx3U = 0xF3;
    private const int Fx3G = 0xF4;

    public static readonly IReadOnlyList<CpuModel> All =
    [
        .. Alike(0xA1, 0x100, 0, 0x27FE, "A1", "A1N"),
        .. Alike(0x98, 0x100, 0, 0x37FE, "A1S", "A1SJ"),
        .. Alike(0x98, 0x200, 4096, 0x37FE, "A0J2H"),
        .. Alike(0x9A, 0x200, 4096, 0x37FE, "A2C", "A2CJ"),
        .. Alike(0xA2, 0x200, 4096, 0x67FE, "A2", "A2N", "A2S"),
        .. Alike(0xA2, 0x400, 4096, 0x67FE, "A2-S1", "A2N-S1"),
        .. Alike(0xA3, 0x800, 8192, 0xE7FE, "A3", "A3N"),
        .. Alike(0x92, 0x200, 8192, 0x67FE, "A2A", "A2U", "A2AS"),
        .. Alike(0x93, 0x400, 8192, 0x67FE, "A2A-S1", "A2U-S1", "A2AS-S1"),
        .. Alike(0x94, 0x800, 8192, 0xE7FE, "A3A", "A3U", "A4U"),
        .. Alike(0x92, 0x200, 0, 0, "Q2A", "Q2AS", "Q2ASH"),
        .. Alike(0x93, 0x400, 0, 0, "Q2A-S1", "Q2AS-S1", "Q2ASH-S1"),
        .. Alike(0x94, 0x800, 0, 0, "Q3A", "Q4A"),
        .. Alike(Fx3U, 0x100, 32768, 0, "FX"),
    ];

    /// <summary>AnA, AnU and QnA, which have the wider device ranges.</summary>
    public bool IsLarge => TypeCode is 0x92 or 0x93 or 0x94;

    public bool IsFx => TypeCode == Fx3U;

    private bool IsQna => Name[0] == 'Q';

    public static CpuModel Named(string name)
    {
        var typed = name.Trim().Replace("CPU", "", StringComparison.OrdinalIgnoreCase);
        return All.FirstOrDefault(model => model.Name.Equals(typed, StringComparison.OrdinalIgnoreCase))
            ?? throw MultidropException.Invalid(
                $"There is no CPU type '{name}'. {Values.Suggest(typed, All.Select(model => model.Name))}");
    }

    /// <summary>Whatever answers command 15 with this code, remote I/O stations included.</summary>
    public static string[] Matching(int typeCode) =>
    [
        .. All.Where(model => model.TypeCode == typeCode).Select(model => model.Name),
        .. typeCode switch
        {
            0x94 => ["AJ72LP25", "AJ72BR15", "AJ72QLP25", "AJ72QBR15"],
            Fx3G => ["FX"],
            0xAB => ["AJ72P25", "AJ72R25"],
            _ => Array.Empty<string>(),
        },
    ];

    public static string NamesOf(int typeCode) =>
        Matching(typeCode) is { Length: > 0 } names ? string.Join(", ", names) : "unknown";

    public bool Has(Target target) => target switch
    {
        _ when IsFx => target is Target.Devices or Target.FixedBuffer or Target.Cpu,
        Target.ExtensionRegisters => !IsQna && TypeCode != 0xA1,
        Target.DirectRegisters or Target.ExtensionComments => !IsQna && IsLarge,
        Target.MainProgram or Target.MainMicrocomputerProgram => !IsQna,
        Target.SubProgram => Name is "A3" or "A3N" or "A3A" or "A3U" or "A4U",
        Target.SubMicrocomputerProgram => Name is "A3" or "A3N" or "A3A",
        _ => true,
    };

    /// <summary>What a list takes of the monitor's limit. The smaller CPUs spend two entries on each input.</summary>
    public int MonitorWeight(ReadOnlySpan<Place> entries) =>
        entries.Length + (IsLarge ? 0 : entries.ToArray().Count(entry => entry.Code == DeviceType.X.Code));

    private static IEnumerable<CpuModel> Alike(
        int typeCode, int ioPoints, int fileRegisters, int lastByte, params string[] names) =>
        names.Select(name => new CpuModel(name, typeCode, ioPoints, fileRegisters, lastByte));
}
