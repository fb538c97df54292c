using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Importing;

/// <summary>Turns a list's register numbers into wire addresses. A guess would read the neighbour, so none is made.</summary>
internal sealed partial class ModbusPlaces(string? usualTable, string? numberingText, ImportNotes notes)
{
    private static readonly Dictionary<char, string> ByDigit = new() { ['0'] = "coil", ['1'] = "di", ['3'] = "ir", ['4'] = "hr" };

    private readonly Numbering? given = numberingText is null ? null : Values.ToChoice<Numbering>(numberingText);
    private readonly string? fallback = usualTable is null || ByDigit.ContainsValue(usualTable)
        ? usualTable
        : throw MultidropException.Invalid($"--table: '{usualTable}' is not one of hr, ir, coil, di.");

    private enum Numbering
    {
        Wire,
        OneBased,
        Conventional,
    }

    /// <summary>The row's location, such as <c>hr:99</c>. A cell that is no number may be one of our addresses already.</summary>
    public string Locate(ForeignRow row, ForeignColumns columns)
    {
        var cell = row[columns["address"]];
        if (Register().Match(cell) is not { Success: true } match)
            return cell;
        var isHex = match.Groups["hex"].Success
            || columns.Header[columns["address"]].Contains("hex", StringComparison.OrdinalIgnoreCase);
        var digits = match.Groups["hex"].Success ? match.Groups["hex"].Value : match.Groups["digits"].Value;
        var number = Values.ToInteger(isHex ? "0x" + digits : digits, 0, int.MaxValue);
        var own = TableOf(row, columns);
        var (table, address) = NumberingOf(columns, cell) switch
        {
            Numbering.Conventional when !isHex => Conventional(digits, own, columns.Origin),
            Numbering.Conventional =>
                throw MultidropException.Invalid($"'{cell}' is hexadecimal, which conventional numbers are not."),
            var counted => (own ?? fallback ?? throw AskForTable(cell), counted == Numbering.Wire ? number : number - 1),
        };
        return address is >= 0 and <= ushort.MaxValue
            ? Invariant($"{table}:{address}{match.Groups["bit"].Value}")
            : throw MultidropException.Invalid($"'{cell}' lies outside the table with this --numbering.");
    }

    private static OpenQuestionException AskForTable(string cell) =>
        new($"The file does not say which table '{cell}' lies in. Give --table hr, ir, coil or di.");

    private static string? TableOf(ForeignRow row, ForeignColumns columns)
    {
        var (table, function) = (row[columns["table"]], row[columns["function"]]);
        var named = table.Length == 0 ? null : TableNamed(table);
        var implied = function.Length == 0 ? null : TableOfFunction(function);
        return named is null || implied is null || named == implied
            ? named ?? implied
            : throw MultidropException.Invalid($"'{table}' and the function '{function}' are of different tables.");
    }

    private static string TableNamed(string cell) =>
        ForeignColumns.Word(cell).Replace("modbus", "", StringComparison.Ordinal) switch
        {
            "hr" or "4x" or "holding" or "holdingregister" or "holdingregisters" or "halteregister" => "hr",
            "ir" or "3x" or "inputregister" or "inputregisters" or "eingangsregister" => "ir",
            "coil" or "coils" or "0x" or "coilstatus" or "spule" => "coil",
            "di" or "1x" or "discreteinput" or "discreteinputs" or "inputstatus" => "di",
            _ => throw MultidropException.Invalid($"'{cell}' does not name one Modbus table."),
        };

    private static string TableOfFunction(string cell)
    {
        var tables = FunctionCode().Matches(cell).Select(code => Values.ToInteger(code.Value, 0, byte.MaxValue) switch
        {
            1 or 5 or 15 => "coil",
            2 => "di",
            3 or 6 or 16 or 22 or 23 => "hr",
            4 => "ir",
            _ => null,
        }).OfType<string>().Distinct().ToList();

        // "3, 4" says that either function reads it.
        return tables switch
        {
            [var only] => only,
            ["hr", "ir"] or ["ir", "hr"] => "hr",
            [] when !cell.Any(char.IsAsciiDigit) => TableNamed(cell),
            _ => throw MultidropException.Invalid($"The function '{cell}' does not name one Modbus table."),
        };
    }

    [GeneratedRegex(
        @"^(0x(?<hex>[0-9a-f]+)|(?<hex>[0-9a-f]+)h|(?<digits>[0-9][0-9a-f]*|[a-f][0-9a-f]{3}))" +
        @"(?<bit>\.[0-9]{1,2}(-[0-9]{1,2})?)?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Register();

    [GeneratedRegex("0[xX][0-9a-fA-F]{1,2}|[0-9]{1,2}")]
    private static partial Regex FunctionCode();

    private Numbering NumberingOf(ForeignColumns columns, string cell)
    {
        if (given is { } numbering)
            return numbering;
        if (columns.Origin != ListOrigin.Kepware)
        {
            throw new OpenQuestionException(
                $"The file does not say how '{cell}' is counted. Give --numbering wire (the first register is 0), " +
                "one-based (1) or conventional (40001)." + (fallback is null && columns["table"] < 0 && columns["function"] < 0
                    ? " The first two also need --table hr, ir, coil or di."
                    : "") + " 'multidrop read --explore' shows which is right.");
        }

        notes.Assume("Kepware's usual numbering is assumed, in which 40001 is hr:0.");
        return Numbering.Conventional;
    }

    private (string Table, int Address) Conventional(string digits, string? own, ListOrigin origin)
    {
        // A spreadsheet drops the zeros of 00001, and Kepware takes 401 for 40001.
        var stated = own ?? fallback;
        if (digits.Length < 5 && stated == "coil")
            digits = digits.PadLeft(5, '0');
        var isWhole = digits.Length is 5 or 6 || (origin == ListOrigin.Kepware && digits.Length is > 1 and < 5);
        var table = isWhole ? ByDigit.GetValueOrDefault(digits[0]) : null;
        if (table is null)
            throw MultidropException.Invalid($"'{digits}' is not a conventional number such as 40001. Is --numbering right?");
        return (own ?? table) == table
            ? (table, int.Parse(digits.AsSpan(1), CultureInfo.InvariantCulture) - 1)
            : throw MultidropException.Invalid($"'{digits}' is a number of the table {table}, but its row says {own}.");
    }
}
