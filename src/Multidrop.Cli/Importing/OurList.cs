namespace Multidrop.Cli.Importing;

/// <summary>Writes a tag list, with the columns that any row needs.</summary>
internal static class OurList
{
    private static readonly string[] Columns =
        ["name", "address", "every", "scale", "offset", "unit", "access", "min", "max", "no-value", "scale-by", "labels",
            "description"];

    private static readonly string[] Numbers = ["scale", "offset", "min", "max", "no-value"];

    public static IEnumerable<string> Lines(List<Dictionary<string, string>> rows)
    {
        var used = Array.FindAll(Columns, key => rows.Exists(row => row.ContainsKey(key)));
        return rows.Select(row => string.Join(',', used.Select(key => Cell(key, row.GetValueOrDefault(key, "")))))
            .Prepend(string.Join(',', used));
    }

    private static string Cell(string key, string text) => CsvCell.Of(text, mayBeNumber: Numbers.Contains(key));
}
