using System.Collections.Immutable;
using System.Text.RegularExpressions;

namespace Multidrop.Configuration.Files;

/// <summary>Reads tags from a list that a spreadsheet has saved as text.</summary>
internal sealed partial class TagList(TagSheet sheet, TagColumns columns, Reading reading)
{
    private static readonly string[] Numeric = ["every", "scale", "offset", "deadband"];
    private static readonly string[] Settings = [.. Numeric, "unit"];

    private readonly SheetNumbers numbers = new(sheet.Delimiter == ',');

    // Most rows repeat the settings of another, and can share them.
    private readonly Dictionary<string, ImmutableDictionary<string, string>> shared = [];

    public static IReadOnlyList<TagOptions> Read(string path, Place namedAt, Reading reading)
    {
        if (reading.Load(path, namedAt.ToString()) is not { } text || HasOverlongLine(text, path, reading))
            return [];
        if (TagSheet.Find(text) is not { } sheet)
        {
            reading.Report(path, $"The tag list has no header. Begin it with a row that names the columns: {TagColumns.Known}. " +
                "Part the cells with commas, semicolons or tabs.");
            return [];
        }

        return TagColumns.Read(path, sheet.Header, reading) is { } columns ? new TagList(sheet, columns, reading).Tags() : [];
    }

    private static bool HasOverlongLine(string text, string path, Reading reading)
    {
        foreach (var line in text.AsSpan().Split('\n'))
        {
            if (line.End.Value - line.Start.Value <= Limits.TagListLineLength)
                continue;
            reading.Report(
                Place.At(path, text, line.Start.Value),
                $"The line is longer than {Reading.Count(Limits.TagListLineLength)} characters. A tag list has one tag a line.");
            return true;
        }

        return false;
    }

    [GeneratedRegex(@"^[-+]?[0-9]+\z")]
    private static partial Regex Whole();

    [GeneratedRegex(@"^[0-9]+([eE][-+]?[0-9]+| ?(us|ms|s|min|h))?\z")]
    private static partial Regex Decimals();

    private List<TagOptions> Tags()
    {
        var (rows, refused) = (new List<SheetRow>(), false);
        foreach (var row in sheet.Rows.Where(HoldsTag))
        {
            if (Fault(row) is var (column, message))
            {
                reading.Report(columns.Place(row.Number, column), message);
                refused = true;
                continue;
            }

            if (rows.Count == Limits.Tags)
                throw reading.Stop(columns.Place(row.Number), $"The list has more than {Reading.Count(Limits.Tags)} tags. Split the plant.");
            rows.Add(row);
        }

        if (rows.Count == 0 && !refused)
            reading.Report(columns.Place(sheet.Header.Number), "No tags follow the header; the list may be half saved. Add a tag.");
        else if (!refused && IsCutOff(rows))
            reading.Report(columns.Place(rows[^1].Number), "The last row stops short; the list may be half saved. Complete it, or end its line.");

        foreach (var cell in rows.SelectMany(row => Numeric.Select(key => row[columns[key]])).Distinct())
            numbers.Observe(cell);
        return [.. rows.Select(Tag).OfType<TagOptions>()];
    }

    private bool HoldsTag(SheetRow row)
    {
        var address = row[columns["address"]];
        if (row.OpenQuote is not null)
            return true;
        if (row.Number <= sheet.Header.Number)
            return row[columns["name"]].Length > 0 && SheetAddress.IsLikely(address);
        if (row[0] is ['#', ' ', ..] || (row[0] is ['#', ..] && address.Length == 0) || row.Cells.SequenceEqual(sheet.Header.Cells))
            return false;

        // A row with another delimiter lands in the first column, which may be one that is ignored.
        return address.Length > 0 || columns.Keys.Any(key => row[columns[key]].Length > 0) || HasOtherDelimiter(row);
    }

    private static bool HasOtherDelimiter(SheetRow row) => row.Cells is [var only] && only.AsSpan().ContainsAny(",;\t");

    private bool IsCutOff(List<SheetRow> rows) => !sheet.Text.EndsWith('\n') && rows.Count > 1
        && rows[^1].Cells.Length < sheet.Header.Cells.Length && rows.SkipLast(1).All(row => row.Cells.Length >= sheet.Header.Cells.Length);

    private (int Column, string Message)? Fault(SheetRow row)
    {
        var (name, address) = (columns["name"], columns["address"]);
        if (row.OpenQuote is { } open)
            return (open, "A quote opens here and is not closed. Close it; or is the list half saved?");
        if (row.Number < sheet.Header.Number)
            return (address, $"This looks like a tag, but the header comes later, in row {sheet.Header.Number}. Move the header up.");
        if (HasOtherDelimiter(row))
            return (0, "This row does not part its cells as the header does. Use the header's delimiter, or start a comment with #.");
        if (SplitNumber(row) is var split and >= 0)
            return (split, $"'{row[split]},{row[split + 1]}' looks like one number that its comma has split. Write a decimal point, or quote it.");
        if (Array.FindLastIndex(row.Cells, cell => cell.Length > 0) is var last && last >= sheet.Header.Cells.Length)
            return (last, "The row has more cells than the header, so they may have shifted. Quote cells that hold the delimiter, or name this column.");
        foreach (var column in columns.Keys.Select(key => columns[key]))
        {
            if (row[column].Length > Limits.ValueLength)
                return (column, $"The cell is longer than {Reading.Count(Limits.ValueLength)} characters. Shorten it.");
            if (row[column].Contains('\n', StringComparison.Ordinal))
                return (column, "The cell holds a line break. Remove it, or look for a quote that is not closed.");
        }

        if (row[name].Length == 0 || SheetAddress.IsFormulaError(row[name]))
            return (name, "The tag has no name. Give it one, or delete the row.");
        if (row[address].Length == 0)
            return (address, $"The tag {Reading.Quote(row[name])} has no address. Give it one; start a heading or comment with #.");
        return SheetAddress.Damage(row[address]) is { } damage
            ? (address, $"The spreadsheet has turned this address into {damage}: {Reading.Quote(row[address])}. " +
                "Format the column as Text, and type the address again.")
            : null;
    }

    /// <summary>The column where an unquoted decimal comma has pushed the decimals into the next cell, or -1.</summary>
    private int SplitNumber(SheetRow row)
    {
        if (sheet.Delimiter != ',')
            return -1;
        foreach (var key in Numeric)
        {
            var (column, next) = (columns[key], columns[key] + 1);
            var noPlaceForNumber = sheet.Header[next].Length == 0 || (next == columns["unit"] && row[next] != "1");
            if ((noPlaceForNumber || row.Cells.Length > sheet.Header.Cells.Length) && Whole().IsMatch(row[column]) && Decimals().IsMatch(row[next]))
                return column;
        }

        return -1;
    }

    private TagOptions? Tag(SheetRow row)
    {
        var cells = string.Join('\n', Array.ConvertAll(Settings, key => row[columns[key]]));
        if (!shared.TryGetValue(cells, out var values))
        {
            if ((values = Values(row)) is null)
                return null;
            shared[cells] = values;
        }

        return new(row[columns["name"]], SheetAddress.Tidy(row[columns["address"]])) { Values = values, Places = columns.Places(row.Number) };
    }

    private ImmutableDictionary<string, string>? Values(SheetRow row)
    {
        var (values, ambiguous) = (ImmutableDictionary.CreateBuilder<string, string>(), false);
        foreach (var key in Settings)
        {
            if (row[columns[key]] is not [_, ..] cell)
                continue;
            if ((key == "unit" ? cell : numbers.Respell(cell)) is { } text)
            {
                values[key] = key == "every" && char.IsAsciiDigit(text[^1]) ? text + columns.TimeUnit : text;
                continue;
            }

            reading.Report(columns.Place(row.Number, columns[key]), SheetNumbers.Explain(cell));
            ambiguous = true;
        }

        return ambiguous ? null : values.ToImmutable();
    }
}
