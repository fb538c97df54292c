using System.Globalization;

namespace Multidrop.Configuration.Files;

/// <summary>Which column of a tag list holds what.</summary>
internal sealed class TagColumns
{
    public const string Known = "name, address, and optionally type, every, scale, offset, unit and a tag's other settings";

    public static readonly IReadOnlyList<string> Numeric = ["every", "scale", "offset", "deadband"];

    // A column that is ignored though it was meant would give unscaled values, so other words for ours are refused.
    private static readonly (string Key, string[] OtherWords)[] Vocabulary =
    [
        ("name", ["tag", "tagname", "bezeichnung"]),
        ("address", ["addr", "register"]),
        ("every", ["interval", "intervall", "period", "pollinterval", "pollrate", "scanrate", "zyklus"]),
        ("scale", ["scaling", "scalefactor", "factor", "gain", "multiplier", "faktor", "skalierung"]),
        ("offset", ["versatz"]),
        ("unit", ["einheit"]),
        ("deadband", ["totband"]),
    ];

    private readonly string path;
    private readonly SheetRow header;
    private readonly OrderedDictionary<string, int> columns = [];

    private TagColumns(string path, SheetRow header) => (this.path, this.header) = (path, header);

    /// <summary>The unit that a header such as <c>every (ms)</c> gives to bare numbers.</summary>
    public string TimeUnit => Split(header[this["every"]]).Note;

    /// <summary>The columns in which a mistake makes the list invalid.</summary>
    public static IEnumerable<string> Strict => Vocabulary.Select(known => known.Key);

    public IEnumerable<string> Keys => columns.Keys;

    public bool HasExtras { get; private set; }

    /// <summary>The column's index, or -1.</summary>
    public int this[string key] => columns.GetValueOrDefault(key, -1);

    /// <summary>How much a row looks like the header: 0 for not at all, most with both name and address.</summary>
    public static int Likeness(SheetRow row)
    {
        if (HasNameAndAddress(row))
            return Vocabulary.Length + 1;
        var words = Array.ConvertAll(row.Cells, cell => Split(cell).Word);
        return Vocabulary.Count(known => words.Any(word => Resembles(word, known))) is var count and > 1 ? count : 0;
    }

    public static bool HasNameAndAddress(SheetRow row) =>
        Array.ConvertAll(row.Cells, cell => Split(cell).Word) is var words && words.Contains("name") && words.Contains("address");

    /// <summary>The columns, or null if no tag can be read with them.</summary>
    public static TagColumns? Read(string path, SheetRow header, Reading reading)
    {
        var found = new TagColumns(path, header);
        var words = Array.ConvertAll(header.Cells, cell => Split(cell).Word);
        foreach (var known in Vocabulary)
        {
            var (key, first, last) = (known.Key, Array.IndexOf(words, known.Key), Array.LastIndexOf(words, known.Key));
            if (first >= 0)
                found.columns[key] = first;
            if (last > first)
                Report(last, $"The column '{key}' is there twice, here and as column {first + 1}. Remove or rename one.");
            else if (first < 0 && Array.FindIndex(words, word => Resembles(word, known)) is var near and >= 0)
                Report(near, $"This column would be ignored. Did you mean '{key}'? If not, put 'note' before its name.");
            else if (first < 0 && key is "name" or "address")
                reading.Report(found.Place(header.Number), $"The header has no column '{key}'. The columns are {Known}.");
            else if (key is "scale" or "offset" or "deadband" && header[first].Contains('%', StringComparison.Ordinal))
                Report(first, $"The {key} cannot be a percentage. Convert the column, and take the % out of its name.");
        }

        found.FindExtras(words, reading);
        return found["name"] >= 0 && found["address"] >= 0 ? found : null;

        void Report(int column, string message) => reading.Report(found.Place(header.Number, column), message);
    }

    public bool IsNamedAsOurs(string key) => Split(header[this[key]]).Word == key;

    public string Place(int row) => string.Create(CultureInfo.InvariantCulture, $"{path}, row {row}");

    public string Place(int row, int column) => header[column] is { Length: > 0 and <= Limits.NameLength } name
        ? string.Create(CultureInfo.InvariantCulture, $"{Place(row)}, column {column + 1} ({name})")
        : string.Create(CultureInfo.InvariantCulture, $"{Place(row)}, column {column + 1}");

    public LazyPlaces Places(int row) => new RowPlaces(this, row);

    private static bool Resembles(string word, (string Key, string[] OtherWords) known) =>
        Typos.IsNear(word, known.Key) || known.OtherWords.Contains(word);

    // "Every (ms)", "every [ms]", "every/ms", "every in ms" and "every_ms" are the word "every" with the note "ms".
    private static (string Word, string Note) Split(string cell)
    {
        if (cell.Length is 0 or > Limits.NameLength)
            return ("", "");
        var text = cell.ToLowerInvariant();
        var cut = text.AsSpan().IndexOfAny('(', '[') is var bracket and > 0 ? bracket : text.Length;
        if (text.StartsWith("every", StringComparison.Ordinal))
            cut = "every".Length;
        var note = text[cut..].Trim(" ([])/_-:*.,".ToCharArray());
        var word = string.Concat(text[..cut].Where(char.IsLetterOrDigit));
        return (word, note.StartsWith("in ", StringComparison.Ordinal) ? note[3..] : note);
    }

    private void FindExtras(string[] words, Reading reading)
    {
        foreach (var (key, otherWords) in ExtraColumns.Vocabulary)
        {
            // Beside "Data type", a bare "Type" is more likely the kind of register.
            var bare = key.Replace("-", "", StringComparison.Ordinal);
            string[] spellings = key == ExtraColumns.Type ? ["datatype", "datentyp", bare, .. otherWords] : [bare, .. otherWords];
            if (spellings.Select(word => Array.IndexOf(words, word))
                .FirstOrDefault(index => index >= 0, -1) is var column and >= 0)
            {
                columns[key] = column;
                HasExtras = true;
            }
        }

        var ignored = Enumerable.Range(0, words.Length).Except(columns.Values)
            .Where(column => header[column].Length > 0 && !words[column].StartsWith("note", StringComparison.Ordinal))
            .Select(column => Reading.Quote(header[column])).ToList();
        if (ignored.Count > 0)
        {
            reading.Warn(
                Place(header.Number), $"These columns are ignored: {string.Join(", ", ignored)}. If one changes what a " +
                "value means, convert the list with 'multidrop import'. If not, put 'note' before its name.");
        }
    }

    private sealed class RowPlaces(TagColumns columns, int row) : LazyPlaces
    {
        public override IEnumerable<string> Keys => columns.Keys.Prepend("");

        protected override string? Find(string key) =>
            columns[key.Length == 0 ? "name" : key] is var column and >= 0 ? columns.Place(row, column) : null;
    }
}
