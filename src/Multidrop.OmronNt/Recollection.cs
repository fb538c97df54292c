namespace Multidrop.OmronNt;

/// <summary>
/// What was last written to a terminal or entered on it, for the values that cannot be asked for. In doubt it forgets.
/// </summary>
internal sealed class Recollection(TerminalText text)
{
    private readonly Dictionary<(Item Item, int Number), object> values = [];

    /// <summary>As a terminal is after power-on, until told otherwise.</summary>
    public SetOutputs Outputs { get; private set; } = AtPowerOn;

    public static SetOutputs AtPowerOn => new(Backlight: true, Alarm: false, BuzzerMode.Off);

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

    public static SetOutputs Change(SetOutputs outputs, Command command) => command switch
    {
        SetOutputs all => all,
        SetBacklight backlight => outputs with { Backlight = backlight.On },
        SetAlarm alarm => outputs with { Alarm = alarm.On },
        SetBuzzer buzzer => outputs with { Buzzer = buzzer.Mode },
        _ => outputs,
    };

    public void Forget() => values.Clear();

    public void Note(Command command, bool isDone)
    {
        foreach (var (item, number, value) in ChangesOf(command))
            this[item, number] = isDone ? value : null;
        if (isDone)
            Outputs = Change(Outputs, command);
    }

    private IEnumerable<(Item Item, int Number, object? Value)> ChangesOf(Command command) => command switch
    {
        ShowScreen show => [(Item.Screen, 0, show.Screen)],
        OverlayScreen overlay => [(Item.Screen, 0, overlay.Screen)],
        WriteNumeral write => [(Item.Numeral, write.Entry, write.Value)],
        WriteDigits write when this[Item.Numeral, write.Entry] is int old =>
            [(Item.Numeral, write.Entry, Model.ReplaceDigits(old, write.Digit, Math.Abs(write.Value), write.Value < 0))],
        WriteString write => [(Item.String, write.Entry, write.Text.TrimEnd(' '))],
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
