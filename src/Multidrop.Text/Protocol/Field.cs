using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Text;

internal enum FieldKind
{
    Number,
    Integer,
    Hex,
    Text,
}

/// <summary>
/// A value in a pattern: <c>{name:kind}</c>, <c>{name:kind(width)}</c> or <c>{name:number(width.decimals)}</c>.
/// </summary>
internal sealed partial record Field(string Name, FieldKind Kind, int? Width, int? Decimals)
{
    public const string Station = "station";
    public const string Ignored = "_";

    private const int MostWidth = 64;

    /// <summary>NUL and FF are what a line makes of a glitch, so no text holds them.</summary>
    private const string TextCharacter = @"[\x01-\xFE]";

    /// <summary>What it matches. Instruments pad with spaces, also between the sign and the digits.</summary>
    public string Expression => (Kind, Width) switch
    {
        (FieldKind.Number, null) => @" *[+-]? *(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)? *",
        (FieldKind.Integer, null) => " *[+-]? *[0-9]+ *",
        (FieldKind.Hex, null) => "[0-9A-Fa-f]+",
        (_, null) => TextCharacter + "*?",
        (FieldKind.Number, _) => Invariant($"[-+ .0-9eE]{{{Width}}}"),
        (FieldKind.Integer, _) => Invariant($"[-+ 0-9]{{{Width}}}"),
        (FieldKind.Hex, _) => Invariant($"[0-9A-Fa-f]{{{Width}}}"),
        _ => Invariant($"{TextCharacter}{{{Width}}}"),
    };

    public static bool IsName(string name) => name is [>= 'a' and <= 'z', ..]
        && name.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-');

    /// <summary>Reads what stands between the braces.</summary>
    public static Field Parse(string text)
    {
        var parts = Grammar().Match(text).Groups;
        var name = parts["name"].Value;
        if (!IsName(name) && name != Ignored)
        {
            throw MultidropException.Invalid(
                $"'{{{text}}}' is not a field. Write {{name:KIND}} or {{name:KIND(WIDTH)}}, with a name in lower case " +
                "and the kind number, integer, hex or text. For a brace itself, write two.");
        }

        int? Size(string part, int least) => parts[part].Success ? Values.ToInteger(parts[part].Value, least, MostWidth) : null;
        var field = new Field(name, Values.ToChoice<FieldKind>(parts["kind"].Value), Size("width", 1), Size("decimals", 0));
        if (field is { Decimals: not null, Kind: not FieldKind.Number })
            throw MultidropException.Invalid($"Only a number has decimals, so '{{{text}}}' cannot.");
        return field is { Name: Station, Kind: FieldKind.Number or FieldKind.Text }
            ? throw MultidropException.Invalid("The station is an integer or hex field, as in {station:hex(2)}.")
            : field;
    }

    /// <summary>
    /// The value of what <see cref="Expression"/> has matched; null if it is none after all, as in <c>1.2.3</c>.
    /// </summary>
    public object? Read(string text)
    {
        var invariant = CultureInfo.InvariantCulture;
        var trimmed = text.Trim(' ');
        var signed = trimmed is ['+' or '-', .. var digits] ? trimmed[0] + digits.TrimStart(' ') : trimmed;
        return Kind switch
        {
            FieldKind.Number =>
                double.TryParse(signed, NumberStyles.Float, invariant, out var real) && double.IsFinite(real) ? real : null,
            FieldKind.Integer => long.TryParse(signed, NumberStyles.Integer, invariant, out var whole) ? whole : null,
            FieldKind.Hex => long.TryParse(text, NumberStyles.HexNumber, invariant, out var bits) && bits >= 0 ? bits : null,
            _ => Width is null ? text : trimmed,
        };
    }

    /// <summary>A value as it goes on the wire. One that does not fit is refused, and never rounded or cut.</summary>
    public string Format(object value)
    {
        var text = Kind switch
        {
            FieldKind.Number => PadWithZeros(Spell(Values.ToDouble(value))),
            FieldKind.Integer => PadWithZeros(Invariant($"{Values.ToInteger(value, long.MinValue, long.MaxValue)}")),
            FieldKind.Hex => PadWithZeros(Invariant($"{Values.ToInteger(value, 0, long.MaxValue):X}")),
            _ => Values.Format(value).PadRight(Width ?? 0),
        };
        if (text.Any(letter => char.IsControl(letter) || letter > '\xFE'))
            throw MultidropException.Invalid($"The value of '{Name}' holds a control character, or one outside Latin-1.");
        return text.Length > Width
            ? throw MultidropException.Invalid(Invariant($"'{text}' is longer than the {Width} characters of '{Name}'."))
            : text;
    }

    [GeneratedRegex(@"^(?<name>[^:]+):(?<kind>[a-z]+)(\((?<width>[0-9]+)?(\.(?<decimals>[0-9]+))?\))?\z")]
    private static partial Regex Grammar();

    private string Spell(double number)
    {
        // Devices do not read exponents.
        var format = Decimals is { } decimals ? Invariant($"F{decimals}") : "0.############################";
        var text = number.ToString(format, CultureInfo.InvariantCulture);
        return double.IsFinite(number) && double.Parse(text, CultureInfo.InvariantCulture) == number
            ? text
            : throw MultidropException.Invalid($"'{Name}' cannot hold {Values.Format(number)} without rounding it.");
    }

    private string PadWithZeros(string number) =>
        number is ['-', .. var digits] ? "-" + digits.PadLeft((Width ?? 1) - 1, '0') : number.PadLeft(Width ?? 0, '0');
}
