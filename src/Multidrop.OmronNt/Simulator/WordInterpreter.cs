using static Multidrop.OmronNt.WordBytes;

namespace Multidrop.OmronNt;

/// <summary>What words do to a simulated terminal, and the words that it reports with.</summary>
internal sealed class WordInterpreter(WordMap map, Panel panel)
{
    /// <summary>How long a terminal is out of RUN after a power cycle.</summary>
    public static readonly TimeSpan StartUpTime = TimeSpan.FromSeconds(2);

    private ushort[] last = [];
    private int selectedNumeral;
    private int selectedString;
    private long keysDown;
    private long switchesDown;

    /// <summary>Keys 0 to 11 share their bits with the switches.</summary>
    public ushort[] InputBits => FromBits(keysDown | switchesDown);

    public ushort[] WithStatus(ushort[] report, bool strobe)
    {
        var status = (panel.IsRunning ? Status.Running : 0) | (strobe ? Status.Strobe : 0)
            | (panel.IsBatteryLow ? Status.BatteryLow : 0) | (panel.IsBusy ? Status.Busy : 0);
        return [(ushort)(report[0] | (int)status), .. report[1..], .. map.IsBus ? [] : InputBits];
    }

    /// <summary>Runs the command words if they have changed, and returns whether that showed a screen.</summary>
    public bool Scan(ushort[] words)
    {
        if (panel.IsBusy || !panel.IsRunning || words.SequenceEqual(last))
            return false;
        last = words;
        if (words[0] >= 0x2000)
        {
            Run((CommandCode)(words[0] >> 12), FromBcd(words[0] & 0xFFF), words);
            return false;
        }

        if (FromBcd(words[0]) is not { } screen || screen > map.Model.Screens)
            return false;
        panel.Show(screen);
        return true;
    }

    /// <summary>Takes the lamps and table entries that lie wholly in these words. They win over what a command wrote.</summary>
    public void Mirror(int offset, ushort[] words)
    {
        ushort[]? At(int start, int count) =>
            start >= offset && start + count <= offset + words.Length ? words[(start - offset)..(start - offset + count)] : null;

        if (!map.IsBus && At(WordMap.LampsAt, 4) is { } lamps)
            Light(ToBits(lamps), among: -1);
        for (var entry = 0; entry < map.Numerals; entry++)
        {
            if (At(WordMap.NumeralAt(entry), 2) is { } pair && map.ReadTable(pair[0], pair[1]) is { } value)
                panel.Numerals[entry] = value;
        }

        for (var entry = 0; entry < map.Strings; entry++)
            panel.Strings[entry] = At(map.StringAt(entry), map.StringWords) is { } text ? ToBytes(text) : panel.Strings[entry];
    }

    /// <summary>Notes an input that is only a bit, and returns whether it needs a strobed report instead.</summary>
    public bool NeedsReport(Input input)
    {
        if (map.IsBus || input.Kind is not (InputKind.KeysDown or InputKind.SwitchesDown))
            return input.Kind != InputKind.Screen;
        (keysDown, switchesDown) = input.Kind == InputKind.KeysDown
            ? (input.Value & 0xFFF, switchesDown)
            : (keysDown, input.Value);
        return false;
    }

    /// <summary>The table words that an entry changes; null if it has none, or they cannot hold the value.</summary>
    public Patch? TableWordsOf(Input input) =>
        input.Kind is InputKind.Numeral or InputKind.ShortNumeral && input.Number < map.Numerals
            && input.Value >= map.LeastInTable
            ? new(WordMap.NumeralAt(input.Number), map.WriteTable((int)input.Value))
            : null;

    /// <summary>The words that a change made at the terminal goes to; null if there are none.</summary>
    public Patch? WordsOf(Command command)
    {
        var patch = new WordCommands(map, panel.Text).PatchFor(command);
        if (patch is null || command is not WriteLamp)
            return patch;
        var lamps = FromBits(Input.BitsOf(Enumerable.Range(0, map.Lamps).Where(lamp => panel.Lamps[lamp] != LampState.Off)));
        var at = patch.Offset - WordMap.LampsAt;
        patch.Over(lamps[at..]).CopyTo(lamps, at);
        return new(WordMap.LampsAt, lamps);
    }

    /// <summary>The reports of one input, without their status.</summary>
    public ushort[][] ReportsOf(Input input)
    {
        ushort[] Report(ReportCode code, int lowBits, params ushort[] rest) =>
            [(ushort)(((int)code << 8) | lowBits), .. rest, .. new ushort[map.CommandWords - 1 - rest.Length]];

        var (number, sign) = (ToBcd(input.Number), input.Value < 0 ? ReportCode.Negative : ReportCode.Positive);
        return input.Kind switch
        {
            InputKind.Key => [Report(ReportCode.Key, 0, number)],
            InputKind.Switch => [Report(ReportCode.Switch, 0, number)],
            InputKind.KeysDown => [Report(ReportCode.KeyBitmap, 0, (ushort)(input.Value & 0xFFF))],
            InputKind.SwitchesDown => [Report(ReportCode.SwitchBitmap, (int)(input.Value & 0xFF), (ushort)(input.Value >> 16))],
            _ when map.IsBus && map.WriteDigits((int)input.Value) is [var high, var low] =>
                [Report(ReportCode.NumeralFollows, 0, number), Report(sign, 1, low), Report(sign, 5, high)],
            _ => [Report(sign, 0, [number, .. map.WriteDigits((int)input.Value)])],
        };
    }

    /// <summary>Bad BCD, numbers out of range and codes that the interface lacks are ignored.</summary>
    private void Run(CommandCode code, int? number, ushort[] words)
    {
        var (isNegative, second) = (code == CommandCode.Negative, FromBcd(words[1] & 0xFFF));
        switch (code)
        {
            case CommandCode.SelectNumeral when map.IsBus && number is { } entry && entry < map.Model.Numerals:
                selectedNumeral = entry;
                break;
            case CommandCode.Positive or CommandCode.Negative when map.IsBus:
                if ((words[0] & 0xF) is var digit and >= 1 and <= 8 && FromBcd(words[1]) is { } digits)
                {
                    panel.WriteNumeral(
                        selectedNumeral, Model.ReplaceDigits(panel.Numerals[selectedNumeral], digit, digits, isNegative));
                }

                break;
            case CommandCode.Positive or CommandCode.Negative
                when number is { } entry && entry < map.Model.Numerals && map.ReadDigits(words[1], words[2]) is { } size:
                panel.WriteNumeral(entry, isNegative ? -size : size);
                break;
            case CommandCode.SelectString when number is { } entry && entry < map.Model.Strings:
                selectedString = entry;
                break;
            case CommandCode.Text when FromBcd(words[0] & 0xFF) is { } position and >= 1 && position <= map.Model.StringBytes:
                var text = ToBytes(words[1..]).TakeWhile(one => one != 0).Take(map.Model.StringBytes + 1 - position);
                text.ToArray().CopyTo(panel.Strings[selectedString], position - 1);
                break;
            case CommandCode.Lamp when ((words[0] >> 8) & 0xF) is var state and <= 2 && second is { } lamp and < Model.Lamps
                && (map.Interface != WordInterface.C200H || lamp >= map.Lamps):
                panel.Lamps[lamp] = (LampState)state;
                break;
            case CommandCode.LampBitmap when map.IsBus:
                Light(ToBits(words), WordMap.BusLamps);
                break;
            case CommandCode.Copy when map.Interface == WordInterface.C200H && number is { } from && second is { } to:
                Copy(words[1] >> 12, from, to);
                break;
            case CommandCode.System:
                WriteOutputs((SystemBits)words[1]);
                break;
        }
    }

    private void Light(long bits, long among)
    {
        foreach (var lamp in Input.NumbersIn(among))
            panel.Lamps[lamp] = (LampState)((bits >> lamp) & 1);
    }

    private void Copy(int kind, int from, int to)
    {
        if (kind == 0 && Math.Max(from, to) < map.Model.Strings)
            panel.Strings[to] = [.. panel.Strings[from]];
        else if (kind == 1 && Math.Max(from, to) < map.Model.Numerals)
            panel.WriteNumeral(to, panel.Numerals[from]);
    }

    private void WriteOutputs(SystemBits bits)
    {
        var buzzer = bits.HasFlag(SystemBits.Continuous) ? BuzzerMode.Continuous
            : bits.HasFlag(SystemBits.Intermittent) ? BuzzerMode.Intermittent
            : BuzzerMode.Off;
        panel.Outputs = new(bits.HasFlag(SystemBits.Backlight), bits.HasFlag(SystemBits.Alarm), buzzer);
        if (bits.HasFlag(SystemBits.EraseHistory))
            panel.History.Clear();
    }
}
