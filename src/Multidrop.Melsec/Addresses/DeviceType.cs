using System.Globalization;

namespace Multidrop.Melsec;

/// <summary>A kind of relay or register, which Mitsubishi calls a device.</summary>
/// <param name="name">What an engineer types. On the wire it is the code: these two characters, or one and a space.</param>
/// <param name="isBit">Whether each is one bit rather than a word.</param>
/// <param name="radix">The base in which its numbers are written: 8, 10 or 16.</param>
/// <param name="count">How many a CPU has.</param>
internal sealed class DeviceType(string name, bool isBit, int radix, Func<CpuModel, int> count)
{
    /// <summary>
    /// The special relays and registers of M and D. 9000 is no multiple of 16, yet their words count from there.
    /// </summary>
    public const int FirstSpecial = 9000;
    public const int LastSpecial = 9255;

    public static readonly DeviceType X = new("X", isBit: true, radix: 16, cpu => cpu.IoPoints);
    public static readonly DeviceType R = new("R", isBit: false, radix: 10, cpu => cpu.FileRegisters);

    public static readonly DeviceType M =
        new("M", isBit: true, radix: 10, cpu => cpu.IsLarge ? 8192 : 2048) { Specials = (FirstSpecial, LastSpecial) };

    public static readonly DeviceType D =
        new("D", isBit: false, radix: 10, cpu => cpu.IsLarge ? 6144 : 1024) { Specials = (FirstSpecial, LastSpecial) };

    /// <summary>Those of the A and QnA series.</summary>
    public static readonly IReadOnlyList<DeviceType> All =
    [
        D, M, X, R,
        new("Y", isBit: true, radix: 16, cpu => cpu.IoPoints),
        new("B", isBit: true, radix: 16, cpu => cpu.IsLarge ? 0x1000 : 0x400),
        new("W", isBit: false, radix: 16, cpu => cpu.IsLarge ? 0x1000 : 0x400),
        new("F", isBit: true, radix: 10, cpu => cpu.IsLarge ? 2048 : 256),
        .. Family("T", cpu => cpu.IsLarge ? 2048 : 256),
        .. Family("C", cpu => cpu.IsLarge ? 1024 : 256),
    ];

    /// <summary>CN200 to CN255 are left out: each has 32 bits, so a request for them gets a reply of another length.</summary>
    private static readonly IReadOnlyList<DeviceType> OfFx =
    [
        new("D", isBit: false, radix: 10, _ => 8000) { Specials = (8000, 8511) },
        new("M", isBit: true, radix: 10, _ => 7680) { Specials = (8000, 8511) },
        new("X", isBit: true, radix: 8, cpu => cpu.IoPoints),
        new("Y", isBit: true, radix: 8, cpu => cpu.IoPoints),
        R,
        new("S", isBit: true, radix: 10, _ => 4096),
        new("TS", isBit: true, radix: 10, _ => 512),
        new("TN", isBit: false, radix: 10, _ => 512),
        new("CS", isBit: true, radix: 10, _ => 256),
        new("CN", isBit: false, radix: 10, _ => 200),
    ];

    private static readonly Dictionary<int, DeviceType> ByCode = All.ToDictionary(device => device.Code);
    private static readonly Dictionary<int, DeviceType> OfFxByCode = OfFx.ToDictionary(device => device.Code);

    public string Name => name;

    public bool IsBit => isBit;

    public int Code { get; } = (name[0] << 8) | (name.Length > 1 ? name[1] : ' ');

    /// <summary>The numbers of its special relays or registers; null if it has none.</summary>
    public (int First, int Last)? Specials { get; private init; }

    /// <summary>How its numbers are written, for a complaint.</summary>
    public string Notation => radix switch
    {
        8 => $"an octal number, as in {Spell(0x1F)}",
        16 => $"a hexadecimal number, as in {Spell(0x1F)}",
        _ => $"a decimal number, as in {Spell(100)}",
    };

    public static IReadOnlyList<DeviceType> On(CpuModel? cpu) => cpu is { IsFx: true } ? OfFx : All;

    public static DeviceType? WithCode(int code, CpuModel? cpu = null) =>
        (cpu is { IsFx: true } ? OfFxByCode : ByCode).GetValueOrDefault(code);

    public int CountOn(CpuModel cpu) => count(cpu);

    /// <summary><see cref="Specials"/>, if this number is one of them.</summary>
    public (int First, int Last)? SpecialsAround(long number) =>
        Specials is var (first, last) && number >= first && number <= last ? Specials : null;

    public string Spell(uint number) => radix switch
    {
        8 => name + Convert.ToString(number, 8),
        16 => $"{name}{number:X}",
        _ => $"{name}{number}",
    };

    /// <summary>Null if the digits are no number in its notation.</summary>
    public uint? Parse(ReadOnlySpan<char> digits)
    {
        const int MostOctalDigits = 10;
        if (radix == 8)
        {
            var isOctal = digits.Length is > 0 and <= MostOctalDigits && !digits.ContainsAnyExceptInRange('0', '7');
            return isOctal ? Convert.ToUInt32(digits.ToString(), 8) : null;
        }

        var style = radix == 16 ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return uint.TryParse(digits, style, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    /// <summary>The contact, the coil and the current value of a timer or counter.</summary>
    private static DeviceType[] Family(string letter, Func<CpuModel, int> count) =>
    [
        new(letter + "S", isBit: true, radix: 10, count),
        new(letter + "C", isBit: true, radix: 10, count),
        new(letter + "N", isBit: false, radix: 10, count),
    ];
}
