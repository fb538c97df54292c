namespace Multidrop.OmronNt;

internal enum Notation
{
    Hex,
    Decimal,

    /// <summary>A plus or minus, then the decimal digits.</summary>
    Signed,

    /// <summary>
    /// One raw byte from F0 up, whose top bit a line with 7 data bits loses. The German manual has two hex digits instead.
    /// </summary>
    Raw,
}

/// <summary>What follows the fields. Its size is in the first of them.</summary>
internal enum Payload
{
    None,
    Text,
    Dots,
    HexBytes,
}

internal enum Ending
{
    None,
    Return,

    /// <summary>A CR that the English manual has, and the German one lacks.</summary>
    OptionalReturn,
    Checksum,
}

internal sealed record Field(string Name, Notation Notation, int Digits, int Least, int Most)
{
    public int Width => Notation == Notation.Signed ? Digits + 1 : Digits;

    /// <summary>Values between the limits that mean nothing.</summary>
    public int[] Unused { get; init; } = [];

    public bool Allows(int value) => value >= Least && value <= Most && !Unused.Contains(value);
}

/// <summary>The shape of one message. The same table encodes, parses and explains it.</summary>
internal sealed record EscLayout(Esc Code, string Meaning, params Field[] Fields)
{
    public Payload Payload { get; init; }

    public Ending Ending { get; init; }

    public static Field[] Dot(Model model) => [Decimal("x", 3, model.Width - 1), Decimal("y", 3, model.Height - 1)];

    public static IEnumerable<EscLayout> FromHost(Model model) =>
    [
        new(Esc.Select, "select a terminal", Decimal("station", 2, 15)),
        new(Esc.Release, "release the terminal"),
        new(Esc.Show, "show a screen", Screen(model)),
        new(Esc.Overlay, "overlay a screen", Screen(model)),
        new(Esc.AskScreen, "ask for the screen"),
        new(Esc.WriteString, "write a string", Hex("length", model.StringBytes, 1), Hex("entry", model.Strings - 1))
        {
            Payload = Payload.Text,
        },
        new(Esc.WriteShortNumeral, "write a numeral", Numeral(model, 4)),
        new(Esc.WriteNumeral, "write a numeral", Numeral(model, 8)),
        new(Esc.Lock, "lock inputs", Decimal("inputs", 1, 2)),
        new(Esc.Unlock, "unlock inputs", Decimal("inputs", 1, 2)),
        new(Esc.WriteLamp, "write a lamp", Decimal("state", 1, 2), Hex("lamp", 255)),
        new(Esc.AskLamp, "ask for a lamp", Hex("lamp", 255)),
        new(Esc.Backlight, "set the backlight", Decimal("on", 1, 1)),
        new(Esc.Buzzer, "set the buzzer", Decimal("mode", 1, 2)),
        new(Esc.Alarm, "set the alarm output", Decimal("on", 1, 1)),
        new(Esc.EraseHistory, "erase the history"),
        new(Esc.AskBattery, "ask for the battery"),
        new(Esc.ForbidModeChange, "forbid mode changes", Decimal("on", 1, 1)),
        .. model.IsLarge ? new EscLayout[] { new(Esc.InvertDisplay, "invert the display", Decimal("on", 1, 1)) } : [],

        new(Esc.Cursor, "move the cursor", Dot(model)),
        new(Esc.Clear, "clear the display"),
        new(Esc.Size, "set the character size", Decimal("size", 1, 1)),
        new(Esc.Enlarge, "set the enlargement", Decimal("enlargement", 1, model.IsLarge ? 9 : 5) with { Unused = [6, 7, 8] }),
        new(Esc.PlainText, "plain text"),
        new(Esc.InverseOn, "inverse text on"),
        new(Esc.InverseOff, "inverse text off"),
        new(Esc.FlashingOn, "flashing text on"),
        new(Esc.FlashingOff, "flashing text off"),
        new(Esc.Print, "print", Hex("length", model.PrintBytes, 1)) { Payload = Payload.Text },
        new(Esc.Polyline, "draw a polyline", Hex("segments", 40, 1)) { Payload = Payload.Dots },
        new(Esc.Circle, "draw a circle", [.. Dot(model), Decimal("radius", 3, model.Radius) with { Least = 1 }]),

        new(Esc.BeginTransfer, "begin a transfer"),
        Checked(Esc.RequestScreen, "request screens", Screen(model)),
        Checked(Esc.RequestData, "request data", AnyKind()),
        Checked(Esc.DataFollows, "data follows", Decimal("kind", 1, 2)),
        .. BothWays(model),
    ];

    public static IEnumerable<EscLayout> FromTerminal(Model model) =>
    [
        Report(Esc.Screen, "screen shown", Screen(model)),
        Report(Esc.ShortNumeralEntered, "numeral entered", Numeral(model, 4)),
        Report(Esc.NumeralEntered, "numeral entered", Numeral(model, 8)),
        Report(Esc.KeyPressed, "key pressed", Hex("key", Model.MostKeys - 1)),
        Report(Esc.SwitchPressed, "switch pressed", Hex("switch", 255)),
        Report(Esc.KeysDown, "keys down", Bitmap()),
        Report(Esc.SwitchesDown, "switches down", Bitmap()),
        new(Esc.Battery, "battery state", Hex("low", 1)) { Ending = Ending.OptionalReturn },
        new(Esc.Lamp, "lamp state", Decimal("state", 1, 2), Hex("lamp", 255)),
        Checked(Esc.DataFollows, "data follows", AnyKind()),
        Checked(Esc.Nak, "NAK", new Field("code", Notation.Raw, 1, 0xF0, 0xFF)),
        .. BothWays(model),
    ];

    private static IEnumerable<EscLayout> BothWays(Model model) =>
    [
        Checked(Esc.EndTransfer, "end of the transfer"),
        Checked(
            Esc.ScreenFollows, "a screen follows", Screen(model) with { Least = 1 }, new("bytes", Notation.Hex, 4, 1, 0xFFFF)),
        Checked(Esc.Block, "block", Hex("length", Transfers.BlockBytes, 2)) with { Payload = Payload.HexBytes },
        Checked(Esc.Ack, "ACK"),
    ];

    private static EscLayout Report(Esc code, string meaning, params Field[] fields) =>
        new(code, meaning, fields) { Ending = Ending.Return };

    private static EscLayout Checked(Esc code, string meaning, params Field[] fields) =>
        new(code, meaning, fields) { Ending = Ending.Checksum };

    private static Field Hex(string name, int most, int least = 0) => new(name, Notation.Hex, 2, least, most);

    private static Field Decimal(string name, int digits, int most) => new(name, Notation.Decimal, digits, 0, most);

    private static Field Screen(Model model) => new("screen", Notation.Hex, model.IsLarge ? 4 : 2, 0, model.Screens);

    private static Field AnyKind() => Decimal("kind", 1, 5) with { Unused = [3] };

    private static Field[] Bitmap() =>
        [Hex("bits 0-7", 255), Hex("bits 8-15", 255), Hex("bits 16-23", 255), Hex("bits 24-31", 255)];

    private static Field[] Numeral(Model model, int digits)
    {
        var largest = digits == 4 ? 9999 : Model.LargestNumeral;
        return [Hex("entry", model.Numerals - 1), new("value", Notation.Signed, digits, -largest, largest)];
    }
}
