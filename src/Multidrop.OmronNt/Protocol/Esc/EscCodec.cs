using System.Collections.Frozen;
using System.Globalization;
using System.Text;
using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>The messages that one side sends, to and from bytes.</summary>
internal sealed class EscCodec
{
    public const byte Escape = 0x1B;
    public const byte Return = 0x0D;
    public const byte Xon = 0x11;
    public const byte Xoff = 0x13;

    /// <summary>A full block: ESC, code, length, data, checksum and CR.</summary>
    public const int LongestFrame = 7 + (2 * Transfers.BlockBytes);

    private static readonly EscCodec[] Hosts = [new(Model.Nt20m, EscLayout.FromHost), new(Model.Nt600m, EscLayout.FromHost)];
    private static readonly EscCodec[] Terminals =
        [new(Model.Nt20m, EscLayout.FromTerminal), new(Model.Nt600m, EscLayout.FromTerminal)];

    private readonly FrozenDictionary<Esc, EscLayout> layouts;
    private readonly Field[] dot;

    private EscCodec(Model model, Func<Model, IEnumerable<EscLayout>> table) =>
        (layouts, dot) = (table(model).ToFrozenDictionary(layout => layout.Code), EscLayout.Dot(model));

    public static EscCodec Host(Model model) => Hosts[(int)model.Kind];

    public static EscCodec Terminal(Model model) => Terminals[(int)model.Kind];

    /// <summary>The two's complement of the sum from the code on; ESC does not count.</summary>
    public static byte Checksum(ReadOnlySpan<byte> fromCode)
    {
        var sum = 0;
        foreach (var one in fromCode)
            sum += one;
        return (byte)-sum;
    }

    public EscLayout? LayoutOf(Esc code) => layouts.GetValueOrDefault(code);

    /// <summary>The field at a place in a message. A polyline's dots go on behind the layout's own.</summary>
    public Field FieldAt(EscLayout layout, int index) =>
        index < layout.Fields.Length ? layout.Fields[index] : dot[(index - layout.Fields.Length) % 2];

    /// <summary>The frame, or <see cref="MultidropException.Invalid"/> for what the other side would drop.</summary>
    public byte[] Encode(EscMessage message)
    {
        var layout = LayoutOf(message.Code)
            ?? throw MultidropException.Invalid("Only the NT600M has this command. Check the setting model.");
        List<byte> frame = [Escape, (byte)message.Code];
        for (var i = 0; i < message.Numbers.Count; i++)
            frame.AddRange(Spell(FieldAt(layout, i), message[i]));
        frame.AddRange(
            layout.Payload == Payload.HexBytes ? Encoding.ASCII.GetBytes(Convert.ToHexString(message.Data)) : message.Data);
        if (layout.Ending == Ending.Checksum)
            frame.AddRange(Encoding.ASCII.GetBytes(Convert.ToHexString([Checksum([.. frame.Skip(1)])])));
        if (layout.Ending != Ending.None)
            frame.Add(Return);
        return [.. frame];
    }

    /// <summary>
    /// Reads the message at the start of <paramref name="input"/>. Messages end by their length, never by a CR.
    /// </summary>
    public EscParse Parse(ReadOnlySpan<byte> input) => new EscParser(this, input).Parse();

    private static byte[] Spell(Field field, int value)
    {
        Values.Require(field.Name, value, field.Least, field.Most);
        if (!field.Allows(value))
            throw MultidropException.Invalid(FormattableString.Invariant($"The terminal has no {field.Name} {value}."));
        if (field.Notation == Notation.Raw)
            return [(byte)value];
        var sign = field.Notation != Notation.Signed ? "" : value < 0 ? "-" : "+";
        var digits = Math.Abs(value).ToString(field.Notation == Notation.Hex ? "X" : "D", CultureInfo.InvariantCulture);
        return Encoding.ASCII.GetBytes(sign + digits.PadLeft(field.Digits, '0'));
    }
}
