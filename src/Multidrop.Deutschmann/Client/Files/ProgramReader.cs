using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// Reads a program file as editors and spreadsheets leave it. What it cannot be sure of, it refuses with the line.
/// </summary>
internal sealed partial class ProgramReader(string source)
{
    private const int MostCharacters = 4_000_000;
    private const int LongestLine = 20_000;

    private static readonly string[] Kinds = ["format", "program", "range", "cam", "analog", "dead-time", "logic", "name", "end"];

    private readonly List<Cam> cams = [];
    private readonly List<DeadTime> deadTimes = [];
    private readonly List<LogicRule> logic = [];
    private readonly List<OutputName> names = [];
    private readonly Dictionary<string, int> firstLines = [];
    private int? number;
    private int? range;
    private int line;

    private bool HasBegun => firstLines.ContainsKey("format row");

    private bool HasEnded => firstLines.ContainsKey("end row");

    public CamProgram Read(string text)
    {
        try
        {
            Values.Require("The number of characters", text.Length, 0, MostCharacters);
            foreach (var (index, row) in text.ReplaceLineEndings("\n").Split('\n').Index())
            {
                line = index + 1;
                Take(Cells(row));
            }

            line = 0;
            return Finish();
        }
        catch (MultidropException mistake)
        {
            throw MultidropException.Invalid($"{source}{(line > 0 ? $", line {line}" : "")}: {mistake.Reason}");
        }
    }

    /// <summary>Each line stands alone, so that an open quote cannot swallow the cams below it.</summary>
    private static string[] Cells(string row)
    {
        Values.Require("The length of a line", row.Length, 0, LongestLine);
        if (Blank().IsMatch(row))
            return [];
        var separator = row.Trim().FirstOrDefault(letter => letter is ',' or ';' or '\t' or '|', ',');
        using var csv = CsvReader.FromText(row.Trim(), new() { Separator = separator, HasHeader = false, TrimWhitespace = true });
        var cells = Enumerable.Range(0, csv.Read() ? csv.FieldCount : 0)
            .Select(index => csv.GetString(index).Trim()).SkipWhile(cell => cell.Length == 0).ToList();

        // A remark at a row's end needs the space, so that Excel's #VALUE! is not passed over. A name may be anything.
        var isName = cells is [var first, ..] && first.Equals("name", StringComparison.OrdinalIgnoreCase);
        var given = cells.TakeWhile((cell, index) => (isName && index == 2) || !cell.StartsWith("# ", StringComparison.Ordinal));
        return [.. given.Reverse().SkipWhile(cell => cell.Length == 0).Reverse()];
    }

    private static int Integer(string what, string cell) => WholeNumber().Match(cell) is { Success: true } match
        ? int.Parse(match.Groups["digits"].Value, CultureInfo.InvariantCulture)
        : throw MultidropException.Invalid(
            $"{what} is '{cell}'. Give a whole number in plain digits, without thousands separators.");

    private static TimeSpan Time(string what, string cell)
    {
        if (cell == "0")
            return TimeSpan.Zero;
        if (TimeWithUnit().Match(cell) is not { Success: true, Groups: var groups })
            throw MultidropException.Invalid($"{what} is '{cell}'. Give a time with its unit, as in 9 ms or 1500 us.");
        if (groups["fraction"].Length == 3 && groups["whole"].Value != "0")
        {
            throw MultidropException.Invalid(
                $"{what} is '{cell}', which may mean thousands or decimals. Write it in a smaller unit.");
        }

        var unit = groups["unit"].Value.ToLowerInvariant() switch { "s" => 1_000_000, "ms" => 1000, _ => 1 };
        var microseconds = decimal.Parse($"{groups["whole"]}.{groups["fraction"]}0", CultureInfo.InvariantCulture) * unit;
        return decimal.IsInteger(microseconds)
            ? TimeSpan.FromMicroseconds((long)microseconds)
            : throw MultidropException.Invalid($"{what} is '{cell}', which is finer than a microsecond.");
    }

    private static UpdateDirection Direction(string cell) => cell.ToLowerInvariant() switch
    {
        "" or "always" => UpdateDirection.Always,
        "positive" => UpdateDirection.Positive,
        "negative" => UpdateDirection.Negative,
        _ => throw MultidropException.Invalid($"The direction is '{cell}'. Give always, positive or negative."),
    };

    private static MultidropException Misshapen(string kind) =>
        MultidropException.Invalid($"A row '{kind}' has this form: {FormOf(kind)}");

    private static string FormOf(string kind) => kind switch
    {
        "format" => $"format,{ProgramFile.FormatName},{ProgramFile.Version}",
        "cam" or "analog" => $"{kind},OUTPUT,ON,OFF. An angle-time cam has a duration such as 50 ms for OFF.",
        "dead-time" =>
            "dead-time,OUTPUT,ON,OFF and optionally DIRECTION,COUNT. With commas between cells, write 1500 us and not 1,5 ms.",
        "logic" => "logic,RULE",
        "name" => "name,OUTPUT,TEXT. Put a text that holds a comma between quotes.",
        "end" => "end",
        _ => $"{kind},NUMBER",
    };

    [GeneratedRegex(@"^[\s,;|""]*(#.*)?$")]
    private static partial Regex Blank();

    [GeneratedRegex(@"^\+?(?<digits>[0-9]{1,9})([.,]00?)?\z")]
    private static partial Regex WholeNumber();

    [GeneratedRegex(@"^(?<whole>[0-9]{1,9})([.,](?<fraction>[0-9]{1,6}))? *(?<unit>[uµμm]?s)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeWithUnit();

    private void Take(string[] cells)
    {
        // A title or a 'sep=' line may stand above the format.
        if (cells is not [var first, .. var values] || (!HasBegun && !Kinds.Contains(first, StringComparer.OrdinalIgnoreCase)))
            return;
        var kind = first.ToLowerInvariant();
        if (HasEnded)
            throw MultidropException.Invalid("This row stands below 'end'. Move it up, or start it with # to make it a comment.");
        if (!HasBegun && kind != "format")
        {
            throw MultidropException.Invalid(
                $"This row stands above the row format,{ProgramFile.FormatName},1, which must come first.");
        }

        if (!Kinds.Contains(kind))
            throw MultidropException.Invalid($"A row cannot begin with '{first}'. {Values.Suggest(kind, Kinds)}");

        var item = Add(kind, values);
        if (!firstLines.TryAdd(item, line))
            throw MultidropException.Invalid($"The {item} is already given in line {firstLines[item]}. Remove one.");
    }

    /// <summary>Returns the name of what the row gives.</summary>
    private string Add(string kind, string[] values)
    {
        switch (kind, values)
        {
            case ("format", [var name, var version]) when name.Equals(ProgramFile.FormatName, StringComparison.OrdinalIgnoreCase):
                return Integer("The version", version) == ProgramFile.Version ? "format row" : throw MultidropException.Invalid(
                    $"The file has format version {version}, but this release reads only version {ProgramFile.Version}. " +
                    "Update Multidrop.");
            case ("program", [var cell]):
                number = Integer("The program", cell);
                return "program";
            case ("range", [var cell]):
                range = Integer("The range", cell);
                return "range";
            case ("cam" or "analog", [var output, var on, var end]):
                var isTimed = end.EndsWith("s", StringComparison.OrdinalIgnoreCase);
                var off = isTimed ? (int?)null : Integer("The off-point", end);
                var duration = isTimed ? Time("The duration", end) : (TimeSpan?)null;
                var cam = new Cam(Integer("The output", output), Integer("The on-point", on), off, duration);
                cams.Add(cam with { IsAnalog = kind == "analog" });
                CamCodec.Check(cams[^1]);
                return ProgramRules.Item(cams[^1]);
            case ("dead-time", [var output, var on, var offTime, .. { Length: <= 2 } rest]):
                deadTimes.Add(new(
                    Integer("The output", output), Time("The dead time", on), Time("The dead time", offTime),
                    Direction(rest.FirstOrDefault("")), rest is [_, var count] ? Integer("The count", count) : 0));
                return ProgramRules.Item(deadTimes[^1]);
            case ("logic", [var rule]):
                logic.Add(LogicText.Parse(rule));
                return ProgramRules.Item(logic[^1]);
            case ("name", [var output, .. { Length: <= 1 } rest]):
                var text = Accents.Compose(rest.FirstOrDefault(""));
                names.Add(new(Integer("The output", output), text.StartsWith('\'') ? text[1..] : text));
                return ProgramRules.Item(names[^1]);
            case ("end", []):
                return "end row";
            default:
                throw Misshapen(kind);
        }
    }

    private CamProgram Finish()
    {
        if (!HasBegun)
        {
            throw MultidropException.Invalid(
                $"This is no program file: it lacks the row format,{ProgramFile.FormatName},1. Make one with export-program.");
        }

        if (!HasEnded)
        {
            throw MultidropException.Invalid(
                "The last row, 'end', is missing, so the file may have been cut short. Check that it is whole.");
        }

        var program = new CamProgram(number ?? throw MultidropException.Invalid("The row program,NUMBER is missing."))
        {
            Range = range,
            Cams = cams,
            DeadTimes = deadTimes,
            Logic = [.. logic.Select(LogicText.Format)],
            Names = names.ToDictionary(name => name.Output, name => name.Name),
        };
        ProgramRules.Check(program);
        return program;
    }
}
