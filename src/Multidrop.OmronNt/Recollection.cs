namespace Multidrop.OmronNt;

/// <summary>
/// What was last written to a terminal or entered on it, for the values that cannot be asked for. In doubt it forgets.
/// </summary>
internal sealed class Recollection(TerminalText text)
{
    private readonly Dictionary<(Item Item, int Number), object> values = [];
    private readonly Dictionary<int, TimeSpan> numeralWrittenAt = [];

    /// <summary>The numerals that were entered, or may have been, since the running command began to leave.</summary>
    private readonly HashSet<int> crossed = [];

    /// <summary>How the outputs may stand: in several ways after a write of unknown outcome.</summary>
    private HashSet<WriteOutputs> outputs = [AtPowerOn];
    private bool isSending;
    private bool mayHaveMissedInput;

    public static WriteOutputs AtPowerOn => new(Backlight: true, Alarm: false, BuzzerMode.Off);

    public object? this[Item item, int number = 0]
    {
        get => values.GetValueOrDefault((item, number));
        set
        {
            if (value is null)
                values.Remove((item, number));
            else
                values[(item, number)] = value;
        }
    }

    public static WriteOutputs Change(WriteOutputs outputs, Command command) => command switch
    {
        WriteOutputs all => all,
        WriteBacklight backlight => outputs with { Backlight = backlight.On },
        WriteAlarmOutput alarm => outputs with { Alarm = alarm.On },
        WriteBuzzer buzzer => outputs with { Buzzer = buzzer.Mode },
        _ => outputs,
    };

    /// <summary>
    /// All three outputs as a command leaves them. A guess could switch the alarm output behind the caller's back.
    /// </summary>
    public WriteOutputs OutputsAfter(Command command) =>
        outputs.Select(one => Change(one, command)).Distinct().ToList() is [var certain]
            ? certain
            : throw MultidropException.Invalid(
                "This interface writes backlight, alarm output and buzzer together, and the outcome of an earlier write of " +
                "them is unknown. Repeat that write, or use write-outputs.");

    public void Forget()
    {
        values.Clear();
        mayHaveMissedInput = true;
    }

    public void ForgetNumerals()
    {
        foreach (var key in values.Keys.Where(key => key.Item == Item.Numeral).ToList())
            values.Remove(key);
        mayHaveMissedInput = true;
    }

    /// <summary>The operator has changed a numeral, whose value is still to come.</summary>
    public void NoteEntering(int entry) => crossed.Add(entry);

    /// <summary>A report that began before a write had ended does not tell which of the two came last.</summary>
    public void NoteEntered(int entry, int value, TimeSpan reportBegan)
    {
        NoteEntering(entry);
        this[Item.Numeral, entry] = numeralWrittenAt.TryGetValue(entry, out var written) && reportBegan < written ? null : value;
    }

    /// <summary>From now on, the running command may take effect.</summary>
    public void NoteSending()
    {
        if (isSending)
            return;
        (isSending, mayHaveMissedInput) = (true, false);
        crossed.Clear();
    }

    public void NoteEnded(Command command, bool isDone, TimeSpan now)
    {
        if (!isSending)
            return;
        isSending = false;
        foreach (var (item, number, value) in ChangesOf(command))
        {
            var isCrossed = item == Item.Numeral && (mayHaveMissedInput || crossed.Contains(number));
            this[item, number] = isDone && !isCrossed ? value : null;
            if (item == Item.Numeral)
                numeralWrittenAt[number] = now;
        }

        outputs = [.. outputs.Select(one => Change(one, command)), .. isDone ? [] : outputs];
    }

    private IEnumerable<(Item Item, int Number, object? Value)> ChangesOf(Command command) => command switch
    {
        ShowScreen show => [(Item.Screen, 0, show.Screen)],
        OverlayScreen overlay => [(Item.Screen, 0, overlay.Screen)],
        WriteNumeral write => [(Item.Numeral, write.Entry, write.Value)],
        WriteDigits write when this[Item.Numeral, write.Entry] is int old =>
            [(Item.Numeral, write.Entry, Model.ReplaceDigits(old, write.Digit, Math.Abs(write.Value), write.Value < 0))],
        WriteDigits write => [(Item.Numeral, write.Entry, null)],
        WriteString write => [(Item.String, write.Entry, text.Decode(text.Encode(write.Text, int.MaxValue)))],
        WriteStringBytes write => [(Item.String, write.Entry, text.Decode(write.Bytes))],
        WriteStringAt write => [(Item.String, write.Entry, null)],
        CopyNumeral copy => [(Item.Numeral, copy.To, null)],
        CopyString copy => [(Item.String, copy.To, null)],
        WriteLamp write => [(Item.Lamp, write.Lamp, (int)write.State)],
        WriteLamps write =>
            Input.NumbersIn(WordMap.BusLamps).Select(lamp => (Item.Lamp, lamp, (object?)(write.Lit.Contains(lamp) ? 1 : 0))),
        _ => [],
    };
}
