namespace Multidrop.OmronNt;

/// <summary>The host interfaces that exchange words with a PLC.</summary>
internal enum WordInterface
{
    SysmacWay,
    SysmacBus,
    C200H,
}

/// <summary>The top four bits of the first command word.</summary>
internal enum CommandCode
{
    Screen = 0,
    Screen1000 = 1,
    SelectNumeral = 2,
    Positive = 3,
    Negative = 4,
    SelectString = 5,
    Text = 6,
    Lamp = 7,
    LampBitmap = 8,
    Copy = 0xC,
    System = 0xD,

    /// <summary>A code that no interface uses. All zeros would not do: that blanks the screen.</summary>
    Idle = 0xF,
}

/// <summary>Bits 8 to 11 of the first report word.</summary>
internal enum ReportCode
{
    NumeralFollows = 2,
    Positive = 3,
    Negative = 4,
    Switch = 9,
    SwitchBitmap = 0xA,
    Key = 0xB,
    KeyBitmap = 0xC,
}

/// <summary>The top four bits of the first report word.</summary>
[Flags]
internal enum Status
{
    None = 0,
    Strobe = 0x1000,
    BatteryLow = 0x2000,
    Busy = 0x4000,
    Running = 0x8000,
}

/// <summary>The second word of the system command, which sets all of them at once.</summary>
[Flags]
internal enum SystemBits
{
    None = 0,
    EraseHistory = 0x0800,
    Intermittent = 0x1000,
    Continuous = 0x2000,
    Alarm = 0x4000,
    Backlight = 0x8000,
}

/// <summary>Where things lie in a terminal's words, counted from the first, and how numerals are written there.</summary>
/// <param name="Interface">The host interface.</param>
/// <param name="Model">The terminal.</param>
/// <param name="Numerals">How many numeral entries have words of their own.</param>
/// <param name="Strings">How many string entries have.</param>
/// <param name="LowWordFirst">The C200H unit's SW2-2.</param>
internal sealed record WordMap(WordInterface Interface, Model Model, int Numerals, int Strings, bool LowWordFirst)
{
    public const int LampsAt = 4;
    public const int TablesAt = 16;

    /// <summary>SYSMAC BUS has no room for lamps 12 to 15 in its bitmap.</summary>
    public const long BusLamps = 0xFFFF_0FFF;

    private const int MinusMark = 0xF000;

    public bool IsBus => Interface == WordInterface.SysmacBus;

    public int CommandWords => IsBus ? 2 : 4;

    public int ReportAt => IsBus ? 2 : 8;

    /// <summary>The status and report, and behind them the input bits where there are any.</summary>
    public int ReportWords => IsBus ? 2 : 8;

    /// <summary>How many lamps have a bit of their own.</summary>
    public int Lamps => IsBus ? 0 : 64;

    public int StringWords => Model.StringBytes / 2;

    public int Length => IsBus ? 4 : StringAt(Strings);

    /// <summary>A table spends the top digit on the minus sign, and with the low word first it has none.</summary>
    public int LeastInTable => LowWordFirst ? 0 : -9_999_999;

    public ushort[] Idle => Command(CommandCode.Idle, 0);

    public static int NumeralAt(int entry) => TablesAt + (2 * entry);

    // SYSMAC WAY always leaves room for 128 numerals. The C200H does not, and spaces the NT20M's strings like the NT600M's.
    public int StringAt(int entry) =>
        Interface == WordInterface.SysmacWay ? NumeralAt(128) + (StringWords * entry) : NumeralAt(Numerals) + (20 * entry);

    public ushort[] Command(CommandCode code, int lowBits, params ushort[] rest) =>
        [(ushort)(((int)code << 12) | lowBits), .. rest, .. new ushort[CommandWords - 1 - rest.Length]];

    /// <summary>Eight digits without their sign.</summary>
    public ushort[] WriteDigits(int value) =>
        InOrder(WordBytes.ToBcd(Math.Abs(value) / 10_000), WordBytes.ToBcd(Math.Abs(value) % 10_000));

    public int? ReadDigits(ushort first, ushort second) =>
        (WordBytes.FromBcd(LowWordFirst ? second : first) * 10_000) + WordBytes.FromBcd(LowWordFirst ? first : second);

    public ushort[] WriteTable(int value) =>
        WriteDigits(value) is var words && value < 0 && !LowWordFirst ? [(ushort)(words[0] | MinusMark), words[1]] : words;

    public int? ReadTable(ushort first, ushort second) =>
        first >= MinusMark && !LowWordFirst ? -ReadDigits((ushort)(first - MinusMark), second) : ReadDigits(first, second);

    private ushort[] InOrder(ushort high, ushort low) => LowWordFirst ? [low, high] : [high, low];
}
