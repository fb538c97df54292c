using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Importing;

/// <summary>Turns each row of a foreign list into one of ours, or says why not.</summary>
internal sealed partial class ListImport(ForeignColumns columns, ModbusPlaces? places, RowCheck check, ImportNotes notes)
{
    private const int LongestName = 100;

    private readonly ForeignTypes types = new(columns, notes);
    private readonly ForeignScaling scaling = new(columns, notes);
    private readonly HashSet<string> names = [];
    private readonly Dictionary<string, int> repeats = [];

    /// <summary>Each row's cells, by our words for them.</summary>
    public List<Dictionary<string, string>> Convert()
    {
        notes.Assume($"Columns: {string.Join(", ", columns.Taken)}.");
        List<Dictionary<string, string>> tags = [];
        foreach (var row in columns.Sheet.Rows.Skip(columns.Header.Number).Where(HoldsSomething))
        {
            try
            {
                tags.Add(Convert(row));
            }
            catch (MultidropException mistake)
            {
                notes.Skip(row.Number, Title(row) is [_, ..] title ? title[..Math.Min(title.Length, LongestName)] : row[0],
                    mistake.Reason);
            }
            catch (OpenQuestionException open)
            {
                throw MultidropException.Invalid(open.Message);
            }
        }

        if (columns.Ignored.Any())
            notes.Assume($"Ignored columns: {string.Join(", ", columns.Ignored)}.");
        return tags.Count > 0
            ? tags
            : throw MultidropException.Invalid(
                $"No row could be taken. {notes.Skipped.FirstOrDefault() ?? "None follows the header."}");
    }

    // Superscripts and the like are no part of a name that someone has to type.
    [GeneratedRegex(@"[^\p{L}\p{Nd}_.]+")]
    private static partial Regex NotOfNames();

    [GeneratedRegex(@"[\s\p{C}]+")]
    private static partial Regex Spacing();

    private static string Spell(double number) => number.ToString("G15", CultureInfo.InvariantCulture);

    private bool HoldsSomething(ForeignRow row) =>
        Array.Exists(row.Cells, cell => cell.Length > 0) && !row.Cells.SequenceEqual(columns.Header.Cells)
        && !(row[0] is ['#' or ';', ..] && row[columns["address"]].Length == 0);

    private string Title(ForeignRow row) => row[columns["name"]] is [_, ..] name ? name : row[columns["description"]];

    private Dictionary<string, string> Convert(ForeignRow row)
    {
        if (row.HasOpenQuote)
            throw MultidropException.Invalid("A quote opens in it and is not closed, so the rows after it may be lost too.");
        if (row.Cells.Skip(columns.Header.Cells.Length).Any(cell => cell.Length > 0))
            throw MultidropException.Invalid("It has more cells than the header, so they may have shifted.");
        if (row[columns["address"]].Length == 0)
            throw MultidropException.Invalid("It has no address.");
        if (columns.Origin == ListOrigin.IoBroker && columns.Special(row, "deviceid") is [_, ..] station)
            notes.Assume($"Rows of station {station} are in the list. Each station needs a device, and a list, of its own.");

        var address = types.AddressOf(row, places?.Locate(row, columns) ?? row[columns["address"]]);
        var cells = scaling.Of(row).ToDictionary(setting => setting.Key, setting => Spell(setting.Value));
        foreach (var (key, text) in Texts(row).Where(cell => cell.Text is not ("" or "-")))
            cells[key] = Spacing().Replace(text, " ");
        var tag = new TagOptions("row", address);
        if (check.Mistake(tag with { Values = tag.Values.AddRange(cells.Where(cell => cell.Key != "labels")) }) is { } mistake)
            throw MultidropException.Invalid(mistake);
        cells["name"] = NameOf(row, address);
        cells["address"] = address;
        return cells;
    }

    private IEnumerable<(string Key, string Text)> Texts(ForeignRow row)
    {
        foreach (var key in (string[])["unit", "description", "labels", "no-value", "scale-by"])
            yield return (key, row[columns[key]]);
        var every = row[columns["every"]];
        var isMilliseconds = columns.Origin == ListOrigin.Kepware
            || columns.Header[columns["every"]].Contains("ms", StringComparison.OrdinalIgnoreCase);
        yield return ("every", every.Length > 0 && isMilliseconds && every.All(char.IsAsciiDigit) ? every + "ms" : every);
        yield return ("access", Access(row));
    }

    /// <summary>What a device can do is not yet what the plant allows, so no row is opened to the network.</summary>
    private string Access(ForeignRow row)
    {
        var word = ForeignColumns.Word(row[columns["access"]]);
        if (word is "r" or "ro" or "read" or "readonly" or "l" or "lesen" or "nurlesen")
            return "read";
        if (word is "w" or "wo" or "write" or "writeonly")
            notes.Assume("Rows that can only be written are polled, until you give them access = write.");
        if (word.Length > 0)
        {
            notes.Assume(
                "Writable rows have no access, so only this machine can write them. Set read-write where a network may.");
        }

        return "";
    }

    private string NameOf(ForeignRow row, string address)
    {
        static string Tidy(string text) => NotOfNames().Replace(text.ToLowerInvariant(), "-").Trim('-', '.');

        var stem = Tidy(Title(row)) is [_, ..] own
            ? own[..Math.Min(own.Length, LongestName)] : Tidy(Address.Parse(address).Location);
        var name = stem;
        while (!names.Add(name))
        {
            repeats[stem] = repeats.GetValueOrDefault(stem, 1) + 1;
            name = Invariant($"{stem}-{repeats[stem]}");
        }

        if (name != stem)
            notes.Assume(Invariant($"Row {row.Number} repeats the name '{stem}', and is called '{name}'."));
        return name;
    }
}
