using System.Text.RegularExpressions;
using CsvHelper;

namespace Multidrop.Configuration.Files;

/// <summary>One row of a tag list, numbered from 1. <paramref name="OpenQuote"/> is a cell whose quote is not closed.</summary>
internal sealed record SheetRow(int Number, string[] Cells, int? OpenQuote)
{
    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";
}

/// <summary>The cells of a tag list, and which row of them is the header.</summary>
internal sealed partial record TagSheet(string Text, char Delimiter, SheetRow Header)
{
    private static readonly char[] Delimiters = [';', '\t', ',', '|'];

    public IEnumerable<SheetRow> Rows => Split(Text, Delimiter);

    /// <summary>The header decides the delimiter, since titles and decimal commas mislead any count of signs.</summary>
    public static TagSheet? Find(string text)
    {
        var declared = SeparatorLine().Match(text);
        char[] delimiters = declared.Success ? [declared.Groups[1].Value[0], .. Delimiters] : Delimiters;

        // Nothing beats a first row with both name and address, and judging the rows below it is slow.
        return Likeliest(text, delimiters, rows: 1) is { } plain && TagColumns.HasNameAndAddress(plain.Header)
            ? plain
            : Likeliest(text, delimiters, Limits.RowsAboveHeader + 1);
    }

    private static TagSheet? Likeliest(string text, char[] delimiters, int rows)
    {
        var sheets =
            from delimiter in delimiters
            from row in Split(text, delimiter).Take(rows)
            let score = TagColumns.Likeness(row)
            where score > 0
            select (Score: score, Sheet: new TagSheet(text, delimiter, row));
        return sheets.OrderByDescending(found => found.Score).ThenBy(found => found.Sheet.Header.Number).FirstOrDefault().Sheet;
    }

    private static IEnumerable<SheetRow> Split(string text, char delimiter)
    {
        using var reader = CsvReader.FromText(
            text, new() { Separator = delimiter, HasHeader = false, SkipEmptyLines = false, TrimWhitespace = true });
        for (var number = 1; reader.Read(); number++)
        {
            var (cells, openQuote) = (new string[reader.FieldCount], default(int?));
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = Unwrap(reader.GetString(i));
                if (LeavesQuoteOpen(reader.GetRawSpan(i).Trim(" \t"u8)))
                    openQuote ??= i;
            }

            yield return new(number, cells, openQuote);
        }
    }

    // A quote inside a cell, as in 3/4", is harmless. One at its start swallows rows until the next quote.
    private static bool LeavesQuoteOpen(ReadOnlySpan<byte> cell) =>
        cell is [(byte)'"', ..] && (cell.Count((byte)'"') % 2 == 1 || (cell.Contains((byte)'\n') && cell[^1] != '"'));

    // ="00001" and '00001 are how people keep Excel from making a number of a text.
    private static string Unwrap(string cell) => cell.Trim() switch
    {
        ['=', '"', .. var text, '"'] => text.Trim(),
        [var open, .. var text, var close] when TextDecoder.IsQuote(open) && TextDecoder.IsQuote(close) => text.Trim(),
        [var open, .. var text, var close] when TextDecoder.IsSingleQuote(open) && TextDecoder.IsSingleQuote(close) =>
            text.Trim(),
        ['\'', _, ..] text => text[1..],
        var text => text,
    };

    [GeneratedRegex("""^\s*"?sep=([\t!#-/:-@^|~])""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SeparatorLine();
}
