using System.Text.RegularExpressions;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Importing;

/// <summary>Gives a row's location the type, order, bits and count that its other columns name.</summary>
internal sealed partial class ForeignTypes(ForeignColumns columns, ImportNotes notes)
{
    public string AddressOf(ForeignRow row, string location)
    {
        var (spelling, bit) = (row[columns["type"]], row[columns["bit"]]);
        int? words = row[columns["length"]] is [_, ..] length and not "0" ? Values.ToInteger(length, 1, ushort.MaxValue) : null;
        var parsed = Address.Parse(location);
        if (!parsed.IsBare)
            return location;
        if (bit is not ("" or "-"))
            return $"{location}.{bit.Replace("..", "-", StringComparison.Ordinal)}";
        if (parsed.Location.Contains('.', StringComparison.Ordinal) || parsed.Location.Split(':')[0] is "coil" or "di")
            return location;
        if (spelling.Length == 0 || (columns.Origin == ListOrigin.Kepware && spelling == "Default"))
        {
            notes.Assume("Rows without a type have the driver's usual one, which for a register is u16.");
            return words > 1 ? throw MultidropException.Invalid(Invariant($"It has {words} words, but no type.")) : location;
        }

        var (name, order) = WithoutOrder(spelling, row[columns["order"]].ToLowerInvariant());
        if (OneByte().Match(ForeignColumns.Word(name)) is { Success: true } small)
            return Byte(location, isSigned: small.Groups["signed"].Success, isHigh: order == "dcba");
        var type = ForeignColumns.Word(name) is "string" or "ascii" or "text" or "str" or "zeichenkette" && words is { } size
            ? Invariant($"text({2 * size})")
            : Address.TypeNamed(name) ?? throw MultidropException.Invalid($"The type '{spelling}' is unknown, or its size is.");
        if (ForeignColumns.Word(name) is "int" or "uint")
            notes.Assume("INT and UINT are taken for 16 bits, as in IEC 61131.");
        return $"{location}:{type}{Ending(type, order, words)}";
    }

    [GeneratedRegex(@"^(u8|uint8|usint|byte|(?<signed>[si]8|s?int8|sint))\z")]
    private static partial Regex OneByte();

    [GeneratedRegex(@"^(?<name>.+?)(?<order>be|le|sw|sb)\z")]
    private static partial Regex WithOrder();

    private (string Name, string Order) WithoutOrder(string spelling, string order)
    {
        if (columns.Origin != ListOrigin.IoBroker || spelling == "double"
            || WithOrder().Match(spelling) is not { Success: true } match)
        {
            return (spelling, order);
        }

        return (match.Groups["name"].Value, match.Groups["order"].Value switch
        {
            "be" => "abcd",
            "sw" => "cdab",
            "sb" => "badc",
            _ => "dcba",
        });
    }

    private string Byte(string location, bool isSigned, bool isHigh)
    {
        notes.Assume("A value of 8 bits is taken to be the low byte of its register" +
            (columns.Origin == ListOrigin.IoBroker ? ", or the high one if its type ends in le." : "."));
        return $"{location}.{(isHigh ? "8-15" : "0-7")}{(isSigned ? ":i16" : "")}";
    }

    private string Ending(string type, string order, int? words)
    {
        var layout = Address.Parse($"x:{type}").Layout(DataType.U16, ByteOrder.Abcd);
        var each = Math.Max(1, layout.ElementBytes / 2);
        if (words is { } given && given != each && layout.Type != DataType.Text)
        {
            throw MultidropException.Invalid(Invariant(
                $"Its length is {given}, but {type} takes {each} word(s). ") +
                "If the lengths are not in words, give --column length=.");
        }

        if (layout.IsNumeric && each > 1 && order.Length == 0)
        {
            if (columns.Origin == ListOrigin.Kepware)
            {
                notes.Assume("The export has no word order, so Kepware's usual one is assumed: low word first, which is cdab. " +
                    "Try it with 'multidrop read --explore'.");
                return ":cdab";
            }

            notes.Assume("The file names no word order, so the device's 'order' counts. Try it with 'multidrop read --explore'.");
        }

        return order.Length == 0 || (each == 1 && order == "abcd") ? "" : $":{order}";
    }
}
