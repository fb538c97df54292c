using System.Text.RegularExpressions;

namespace Multidrop.Cli.Importing;

/// <summary>Text as a cell of a CSV file that a spreadsheet may open.</summary>
internal static partial class CsvCell
{
    /// <summary>
    /// An apostrophe keeps a spreadsheet from running a maker's text as a formula. Our reader takes it off again.
    /// </summary>
    public static string Of(string text, bool mayBeNumber)
    {
        var isNumber = mayBeNumber && Number().IsMatch(text);
        var safe = !isNumber && text is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return safe.AsSpan().ContainsAny(",;\"|") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    [GeneratedRegex(@"^-?[0-9.]+(E[-+][0-9]+)?\z")]
    private static partial Regex Number();
}
