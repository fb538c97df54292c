using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

internal enum FieldKind
{
    Number,
    SignedNumber,
    Float,

    /// <summary>A word that is true unless it is 0.</summary>
    Switch,
    Bit,
    InvertedBit,
    Text,

    /// <summary>An index into <see cref="Map.ChartSpeeds"/>, given as that speed.</summary>
    ChartSpeed,
    SystemErrorText,
    RuntimeErrorText,
}

/// <summary>One of the recorder's data that has a name.</summary>
/// <param name="Name">The address that a user types.</param>
/// <param name="Kind">How its words are read.</param>
/// <param name="Address">Its first word; in a block, where the interface's buffer has it.</param>
/// <param name="Words">Its length.</param>
/// <param name="Bit">For a single bit: which.</param>
internal sealed record RecorderField(string Name, FieldKind Kind, int Address, int Words = 1, int Bit = 0)
{
    private static readonly Dictionary<string, RecorderField> ByName =
        ProcessData().Concat(DeviceData()).Concat(BlockData()).ToDictionary(one => one.Name);

    public static IEnumerable<RecorderField> All => ByName.Values;

    /// <summary>Null for data that need no handshake.</summary>
    public DataBlock? Block => Array.Find(Map.Blocks, block => block.Data <= Address && Address < block.End);

    public bool IsNumeric => Kind is FieldKind.Number or FieldKind.SignedNumber or FieldKind.Float or FieldKind.ChartSpeed;

    public static RecorderField Named(string name) => ByName[name];

    /// <summary>The field that an address names; null if it is no name.</summary>
    public static RecorderField? Find(Address address) => ByName.GetValueOrDefault(address.Location.Replace('_', '-')) switch
    {
        null => null,
        var named when address.IsBare => named,

        // It shows no text, but hands any whole number to the maths module.
        { Name: "flag7" } flag => address is { Type: DataType.I16 or DataType.U16, Order: null, Count: null }
            ? flag with { Kind = address.Type == DataType.I16 ? FieldKind.SignedNumber : FieldKind.Number }
            : throw MultidropException.Invalid("Give flag7:i16 or flag7:u16 for its number, or flag7 for whether it is 0."),
        _ => throw MultidropException.Invalid($"'{address.Location}' has its own type. Leave out what follows it."),
    };

    public static MultidropException Unknown(Address address, string text) => MultidropException.Invalid(
        $"The recorder has no '{text}'. Give a name, or a Modbus address such as hr:0x31:f32. " +
        Values.Suggest(address.Location, ByName.Keys));

    public Reading Decode(ReadOnlySpan<byte> bytes) => (Kind, Pdu.Word(bytes, 0)) switch
    {
        (FieldKind.Float, _) => Map.Float.Decode(bytes),
        (FieldKind.Text, _) => Reading.Good(Map.TextOf(bytes)),
        (FieldKind.SignedNumber, var word) => Reading.Good((short)word),
        (FieldKind.Switch, var word) => Reading.Good(word != 0),
        (FieldKind.Bit, var word) => Reading.Good(((word >> Bit) & 1) == 1),
        (FieldKind.InvertedBit, var word) => Reading.Good(((word >> Bit) & 1) == 0),
        (FieldKind.SystemErrorText, var word) => Reading.Good(RecorderErrors.System(word)),
        (FieldKind.RuntimeErrorText, var word) => Reading.Good(RecorderErrors.Runtime(word)),
        (FieldKind.ChartSpeed, var index) => index < Map.ChartSpeeds.Length
            ? Reading.Good(Map.ChartSpeeds[index])
            : Reading.Bad(new(
                ErrorKind.BadFrame, Invariant($"The recorder gives chart speed number {index}, but only 0 to 10 exist."))),
        (_, var word) => Reading.Good(word),
    };

    /// <summary>Its words with a new value. A single bit leaves the rest of <paramref name="before"/> as it is.</summary>
    public byte[] Encode(object value, ushort before) => Kind switch
    {
        FieldKind.Float => Map.Float.Encode(value),
        FieldKind.Text => new ValueLayout(DataType.Text, TextLength: (2 * Words) - 1).Encode(value),
        _ => Pdu.ToBytes([WordOf(value, before)]),
    };

    private static IEnumerable<RecorderField> Numbered(string name, FieldKind kind, int first, int words, int count) =>
        Enumerable.Range(0, count).Select(i => new RecorderField(Invariant($"{name}{i + 1}"), kind, first + (i * words), words));

    private static IEnumerable<RecorderField> Bits(string name, int address, int count) =>
        Enumerable.Range(0, count).Select(i => new RecorderField(Invariant($"{name}{i + 1}"), FieldKind.Bit, address, Bit: i));

    private static RecorderField Text(string name, int address, int end) => new(name, FieldKind.Text, address, end - address);

    private static RecorderField[] ProcessData() =>
    [
        .. Numbered("input", FieldKind.Float, Map.Inputs, 2, Map.Channels),
        .. Numbered("counter", FieldKind.Float, Map.Counters, 2, 2),
        .. Bits("logic", Map.LogicInputs, 8),
        .. Bits("limit", Map.Comparators, 8),

        // True means conducting for all four; the recorder reports the fourth, its fault signal, the other way round.
        .. Bits("output", Map.Outputs, 3),
        new("output4", FieldKind.InvertedBit, Map.Outputs, Bit: 3),
        new("chart-speed", FieldKind.ChartSpeed, Map.ChartSpeed),
        new("stopped", FieldKind.Switch, Map.Stopped),
        new("paper-out", FieldKind.Switch, Map.PaperOut),
        Text("clock", Map.Clock, Map.LastPowerOff),
        Text("last-power-off", Map.LastPowerOff, Map.LastPowerOn),
        Text("last-power-on", Map.LastPowerOn, Map.PowerOffCount),
        new("power-off-count", FieldKind.Number, Map.PowerOffCount),
        new("operating-hours", FieldKind.Number, Map.OperatingHours),
        new("print-pending", FieldKind.Switch, Map.PrintPending),
        new("runtime-error", FieldKind.Number, Map.RuntimeError),
        new("runtime-error-text", FieldKind.RuntimeErrorText, Map.RuntimeError),
        new("system-error", FieldKind.Number, Map.SystemError),
        new("system-error-text", FieldKind.SystemErrorText, Map.SystemError),
    ];

    private static RecorderField[] DeviceData() =>
    [
        new("group", FieldKind.Number, Map.Group),
        new("type", FieldKind.Number, Map.Type),
        Text("name", Map.Name, Map.Version),
        Text("version", Map.Version, Map.Vdn),
        Text("vdn", Map.Vdn, Map.Serial),
        Text("serial", Map.Serial, Map.ConfiguredAt),
        Text("configured-at", Map.ConfiguredAt, Map.ParametersChangedAt),
        Text("parameters-changed-at", Map.ParametersChangedAt, Map.IdentityEnd),
    ];

    private static RecorderField[] BlockData() =>
    [
        Text("print-text", Map.PrintText.Data, Map.PrintText.End),
        .. Numbered("text", FieldKind.Text, Map.DisplayTexts.Data, Map.TextWords, Map.Channels),
        .. Numbered("flag", FieldKind.Switch, Map.DisplayFlags.Data, 1, Map.Flags),
        .. Numbered("maths", FieldKind.Float, Map.MathsValues.Data, 2, Map.Channels),
    ];

    private ushort WordOf(object value, ushort before) => Kind switch
    {
        FieldKind.SignedNumber => (ushort)Values.ToInteger(value, short.MinValue, short.MaxValue),
        FieldKind.Number => Values.ToInteger(value, ushort.MinValue, ushort.MaxValue),
        FieldKind.Switch => Values.ToBoolean(value) ? (ushort)1 : (ushort)0,
        FieldKind.Bit or FieldKind.InvertedBit =>
            (ushort)(Values.ToBoolean(value) == (Kind == FieldKind.Bit) ? before | (1 << Bit) : before & ~(1 << Bit)),
        FieldKind.ChartSpeed =>
            Array.IndexOf(Map.ChartSpeeds, Values.ToInteger(value, ushort.MinValue, ushort.MaxValue)) is var index and >= 0
                ? (ushort)index
                : throw MultidropException.Invalid($"The chart runs at {string.Join(", ", Map.ChartSpeeds)} mm/h."),
        _ => throw MultidropException.Invalid($"'{Name}' follows from the error's number. Set that instead."),
    };
}
