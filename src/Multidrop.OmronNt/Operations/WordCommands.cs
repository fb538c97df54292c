using Multidrop.Drivers;
using static System.FormattableString;
using static Multidrop.OmronNt.WordBytes;

namespace Multidrop.OmronNt;

/// <summary>New bits for the words from <paramref name="Offset"/> on. The bits outside the masks stay as they are.</summary>
internal sealed record Patch(int Offset, ushort[] Words, ushort[]? Masks = null)
{
    /// <summary>The words that result, given those that stood there.</summary>
    public ushort[] Over(ushort[] old) =>
        Masks is { } masks ? [.. Words.Select((word, i) => (ushort)(word | (old[i] & ~masks[i])))] : Words;
}

/// <summary>
/// Commands for the word interfaces. What has words of its own is written there, since those would undo a command.
/// </summary>
internal sealed class WordCommands(WordMap map, TerminalText characters)
{
    private Model Model => map.Model;

    /// <summary>The change to a table or to the lamp bits; null if it takes command words.</summary>
    public Patch? PatchFor(Command command) => command switch
    {
        WriteNumeral write when Model.Checked(Item.Numeral, write.Entry) < map.Numerals => TableNumeral(write),
        WriteLamp write when Model.Checked(Item.Lamp, write.Lamp) < map.Lamps => LampBit(write),
        _ when TextOf(command) is var (entry, position, text) && entry < map.Strings => new(
            map.StringAt(entry) + (position / 2),
            ToWords([.. new byte[position % 2], .. text]),
            command is WriteStringAt ? ToWords([.. new byte[position % 2], .. text.Select(_ => byte.MaxValue)]) : null),
        _ => null,
    };

    /// <summary>The command words, each set to be held until the terminal has seen it.</summary>
    /// <param name="command">What to do.</param>
    /// <param name="known">Gives the outputs that the system command has to repeat.</param>
    public ushort[][] StepsFor(Command command, Recollection known) => command switch
    {
        ShowScreen show => [map.Command(CommandCode.Screen, ToBcd(Within("screen", show.Screen, 0, Model.Screens)))],
        WriteNumeral write =>
            Numeral(
                Model.Checked(Item.Numeral, write.Entry),
                Within("value", write.Value, -Model.LargestNumeral, Model.LargestNumeral)),
        WriteDigits write when map.IsBus =>
        [
            map.Command(CommandCode.SelectNumeral, ToBcd(Model.Checked(Item.Numeral, write.Entry))),
            map.Command(Sign(write.Value), Within("digit", write.Digit, 1, 8), Digits(write)),
        ],
        WriteLamp write =>
            [map.Command(
                CommandCode.Lamp, Within("state", (int)write.State, 0, 2) << 8, ToBcd(Model.Checked(Item.Lamp, write.Lamp)))],
        WriteLamps write when map.IsBus => [LampBitmap(write.Lit)],
        CopyNumeral copy when map.Interface == WordInterface.C200H => [Copy(Item.Numeral, copy.From, copy.To, map.Numerals)],
        CopyString copy when map.Interface == WordInterface.C200H => [Copy(Item.String, copy.From, copy.To, map.Strings)],
        WriteOutputs or WriteBacklight or WriteAlarmOutput or WriteBuzzer => [System(known.OutputsAfter(command), default)],
        EraseHistory => [System(known.OutputsAfter(command), SystemBits.EraseHistory)],
        _ when TextOf(command) is var (entry, position, text) => Text(entry, position, text),
        _ => throw command.Unsupported(),
    };

    private static int Within(string name, int value, int least, int most)
    {
        Values.Require(name, value, least, most);
        return value;
    }

    private static CommandCode Sign(int value) => value < 0 ? CommandCode.Negative : CommandCode.Positive;

    // Digits beyond the eighth would be dropped.
    private static ushort Digits(WriteDigits write)
    {
        var most = (int)Math.Pow(10, Math.Min(4, 9 - write.Digit)) - 1;
        return ToBcd(Math.Abs(Within("value", write.Value, -most, most)));
    }

    private static Patch LampBit(WriteLamp write)
    {
        var bit = (ushort)(1 << (write.Lamp % 16));
        return write.State is LampState.Off or LampState.Lit
            ? new(WordMap.LampsAt + (write.Lamp / 16), [write.State == LampState.Lit ? bit : default], [bit])
            : throw MultidropException.Invalid(
                "Lamps 0 to 63 are single bits here, and only off or lit. Lamps from 64 up can flash.");
    }

    private Patch TableNumeral(WriteNumeral write) => write.Value >= map.LeastInTable && write.Value <= Model.LargestNumeral
        ? new(WordMap.NumeralAt(write.Entry), map.WriteTable(write.Value))
        : throw MultidropException.Invalid(
            Invariant($"Entry {write.Entry} has words of its own, which hold ") +
            Invariant($"{map.LeastInTable} to {Model.LargestNumeral}, but not {write.Value}. ") +
            Invariant($"Entries from {map.Numerals} up take eight digits with a sign."));

    /// <summary>
    /// A text command's entry, its position from 0, and its bytes. A whole entry is padded, since the rest would stay.
    /// </summary>
    private (int Entry, int Position, byte[] Text)? TextOf(Command command)
    {
        var room = Model.StringBytes;
        return command switch
        {
            WriteString write =>
                (Model.Checked(Item.String, write.Entry), 0, TerminalText.Pad(characters.Encode(write.Text, room), room)),
            WriteStringBytes write =>
                (Model.Checked(Item.String, write.Entry), 0, TerminalText.Pad(characters.Check(write.Bytes, room), room)),
            WriteStringAt { Text: "" } => throw MultidropException.Invalid("The text is empty. Write spaces to erase."),
            WriteStringAt write => (
                Model.Checked(Item.String, write.Entry), Within("position", write.Position, 1, room) - 1,
                characters.Encode(write.Text, room + 1 - write.Position)),
            _ => null,
        };
    }

    private ushort[][] Text(int entry, int position, byte[] text)
    {
        var size = 2 * (map.CommandWords - 1);
        return
        [
            map.Command(CommandCode.SelectString, ToBcd(entry)),
            .. text.Chunk(size).Select(
                (piece, i) => map.Command(CommandCode.Text, ToBcd(position + 1 + (i * size)), ToWords(piece))),
        ];
    }

    private ushort[][] Numeral(int entry, int value)
    {
        var digits = map.WriteDigits(value);
        return map.IsBus
            ? [map.Command(CommandCode.SelectNumeral, ToBcd(entry)), map.Command(Sign(value), 1, digits[1]),
                map.Command(Sign(value), 5, digits[0])]
            : [map.Command(Sign(value), ToBcd(entry), digits)];
    }

    private ushort[] LampBitmap(IReadOnlyList<int> lit)
    {
        if (lit.Except(Input.NumbersIn(WordMap.BusLamps)).Any())
            throw MultidropException.Invalid("The bitmap holds lamps 0 to 11 and 16 to 31 only. Use write-lamp for the others.");
        var words = FromBits(Input.BitsOf(lit));
        return map.Command(CommandCode.LampBitmap, words[0], words[1]);
    }

    private ushort[] Copy(Item item, int from, int to, int mapped) => Model.Checked(item, to) >= mapped
        ? map.Command(
            CommandCode.Copy, ToBcd(Model.Checked(item, from)), (ushort)((item == Item.Numeral ? 0x1000 : 0) | ToBcd(to)))
        : throw MultidropException.Invalid(
            Invariant($"Entry {to} has words of its own, which would undo the copy. Write the entry instead."));

    private ushort[] System(WriteOutputs outputs, SystemBits bits)
    {
        bits |= (outputs.Backlight ? SystemBits.Backlight : 0) | (outputs.Alarm ? SystemBits.Alarm : 0);
        bits |= (BuzzerMode)Within("mode", (int)outputs.Buzzer, 0, 2) switch
        {
            BuzzerMode.Continuous => SystemBits.Continuous,
            BuzzerMode.Intermittent => SystemBits.Intermittent,
            _ => SystemBits.None,
        };
        return map.Command(CommandCode.System, 0, (ushort)bits);
    }
}
