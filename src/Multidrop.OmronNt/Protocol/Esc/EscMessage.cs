using System.Buffers.Binary;

namespace Multidrop.OmronNt;

/// <summary>The byte after ESC.</summary>
internal enum Esc : byte
{
    PlainText = (byte)'!',
    InverseOn = (byte)'"',
    InverseOff = (byte)'#',
    FlashingOn = (byte)'$',
    FlashingOff = (byte)'%',
    Clear = (byte)'&',
    Size = (byte)')',
    Enlarge = (byte)'*',
    Cursor = (byte)'+',
    Show = (byte)'0',
    Overlay = (byte)'1',
    Print = (byte)'4',
    Polyline = (byte)'7',
    Circle = (byte)'8',
    Select = (byte)'@',
    Release = (byte)'A',
    WriteString = (byte)'B',
    WriteShortNumeral = (byte)'C',
    WriteNumeral = (byte)'D',
    ShortNumeralEntered = (byte)'E',
    NumeralEntered = (byte)'F',
    KeyPressed = (byte)'G',
    SwitchPressed = (byte)'H',
    KeysDown = (byte)'I',
    SwitchesDown = (byte)'J',
    Backlight = (byte)'P',
    WriteLamp = (byte)'Q',
    AskLamp = (byte)'R',
    Lamp = (byte)'S',
    Buzzer = (byte)'T',
    Lock = (byte)'U',
    Unlock = (byte)'V',
    ForbidModeChange = (byte)'W',
    AskScreen = (byte)'X',
    Screen = (byte)'Y',
    AskBattery = (byte)'Z',
    Battery = (byte)'[',
    EraseHistory = (byte)']',
    Alarm = (byte)'^',
    InvertDisplay = (byte)'_',
    ScreenFollows = (byte)'r',
    RequestScreen = (byte)'s',
    DataFollows = (byte)'t',
    RequestData = (byte)'u',
    BeginTransfer = (byte)'x',
    EndTransfer = (byte)'y',
    Block = (byte)'z',
    Ack = (byte)'}',
    Nak = (byte)'~',
}

/// <summary>
/// One message of the RS-232C and RS-422 interfaces: its code, its numbers in wire order, and its text or data.
/// </summary>
internal sealed class EscMessage(Esc code, params int[] numbers)
{
    public Esc Code => code;

    public IReadOnlyList<int> Numbers => numbers;

    public byte[] Data { get; init; } = [];

    public bool IsTransfer => code >= Esc.ScreenFollows;

    public int this[int index] => numbers[index];

    public static EscMessage Block(byte[] data) => new(Esc.Block, data.Length) { Data = data };

    public static EscMessage Of(Input input) => input.Kind switch
    {
        InputKind.Key => new(Esc.KeyPressed, input.Number),
        InputKind.Switch => new(Esc.SwitchPressed, input.Number),
        InputKind.Numeral => new(Esc.NumeralEntered, input.Number, (int)input.Value),
        InputKind.ShortNumeral => new(Esc.ShortNumeralEntered, input.Number, (int)input.Value),
        InputKind.Screen => new(Esc.Screen, input.Number),
        _ => new(
            input.Kind == InputKind.KeysDown ? Esc.KeysDown : Esc.SwitchesDown,
            [.. Enumerable.Range(0, 4).Select(index => (int)(input.Value >> (8 * index)) & 0xFF)]),
    };

    /// <summary>What the operator did; null if this is no such report.</summary>
    public Input? ToInput() => code switch
    {
        Esc.KeyPressed => new(InputKind.Key, numbers[0]),
        Esc.SwitchPressed => new(InputKind.Switch, numbers[0]),
        Esc.NumeralEntered => new(InputKind.Numeral, numbers[0], numbers[1]),
        Esc.ShortNumeralEntered => new(InputKind.ShortNumeral, numbers[0], numbers[1]),
        Esc.Screen => new(InputKind.Screen, numbers[0]),
        Esc.KeysDown => new(InputKind.KeysDown, Value: Bitmap()),
        Esc.SwitchesDown => new(InputKind.SwitchesDown, Value: Bitmap()),
        _ => null,
    };

    private uint Bitmap() => BinaryPrimitives.ReadUInt32LittleEndian([.. numbers.Select(number => (byte)number)]);
}
