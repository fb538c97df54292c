using Multidrop.Drivers;

namespace Multidrop.Cli.Importing;

/// <summary>The program whose export a list is, where its header shows that. Its conventions then settle what is open.</summary>
internal enum ListOrigin
{
    Unknown,
    Kepware,
    IoBroker,
}

/// <summary>Which column of a foreign list holds what.</summary>
internal sealed class ForeignColumns
{
    private const int MostRowsAboveHeader = 100;

    /// <summary>Our word for each column, and the headers that stand for it, the likeliest first.</summary>
    private static readonly OrderedDictionary<string, string[]> Vocabulary = new(new (string Key, string Headers)[]
    {
        ("address", "address adresse registeraddress registeradresse modbusaddress modbusadresse startaddress " +
            "startadresse addr register registernumber registernummer reg id"),
        ("name", "name tagname pointname registername parametername tag title titel bezeichnung " +
            "parameter variable datenpunkt signal"),
        ("table", "table registertype registertyp registerart objecttype tabelle"),
        ("function", "function functioncode funktionscode fc readfunction"),
        ("type", "datatype modbusdatatype datentyp sizeofvariable type typ dataformat datenformat format size"),
        ("order", "order byteorder bytereihenfolge"),
        ("length", "length len registers words numberofregisters registercount länge anzahl anzahlregister size"),
        ("bit", "bit bits bitnumber"),
        ("scale", "scale multiplier multiplicationfactor multiplikator resolution auflösung"),
        ("divisor", "divisor divider divisionfactor teiler"),
        ("offset", "offset versatz"),
        ("unit", "unit units engunits engineeringunits einheit"),
        ("every", "every scanrate"),
        ("access", "access clientaccess rw readwrite direction zugriff mode"),
        ("min", "min minimum minvalue"),
        ("max", "max maximum maxvalue"),
        ("description", "description beschreibung info comment kommentar"),
        ("labels", "labels"),
        ("no-value", "novalue"),
        ("scale-by", "scaleby"),
    }.Select(entry => KeyValuePair.Create(entry.Key, entry.Headers.Split(' '))));

    /// <summary>Some makers multiply by these, and others divide.</summary>
    private static readonly string[] Factors = ["factor", "faktor", "gain", "scaling", "scalefactor", "scalingfactor",
        "skalierung"];

    private readonly Dictionary<string, int> columns = [];
    private readonly HashSet<int> used = [];
    private readonly HashSet<string> chosen = [];
    private readonly string[] words;

    private ForeignColumns(ForeignSheet sheet, ForeignRow header, List<(string Ours, string Theirs)> choices)
    {
        (Sheet, Header, words) = (sheet, header, Array.ConvertAll(header.Cells, Word));
        Origin = words.Contains("respectdatatype") ? ListOrigin.Kepware
            : header.Cells.Contains("_address") || (words.Contains("role") && words.Contains("poll")) ? ListOrigin.IoBroker
            : ListOrigin.Unknown;
        foreach (var (ours, theirs) in choices)
        {
            chosen.Add(ours);
            Take(ours, theirs.Length == 0 ? -1 : IndexOf(theirs));
        }

        foreach (var (key, headers) in Vocabulary.Where(known => !chosen.Contains(known.Key)))
            Take(key, headers.Select(Free).FirstOrDefault(column => column >= 0, -1));
        if (Origin == ListOrigin.IoBroker && !chosen.Contains("scale"))
            Take("scale", Free("factor"));
    }

    public static string Known => $"Ours are {string.Join(", ", Vocabulary.Keys)}";

    public ForeignSheet Sheet { get; }

    public ForeignRow Header { get; }

    public ListOrigin Origin { get; }

    /// <summary>A column that may be a multiplier or a divisor; -1 if there is none, or a flag has settled it.</summary>
    public int OpenFactor => Origin == ListOrigin.Kepware || chosen.Contains("scale") || chosen.Contains("divisor")
        ? -1
        : Factors.Select(Free).FirstOrDefault(column => column >= 0, -1);

    public IEnumerable<string> Taken => columns.OrderBy(pair => pair.Value).Select(pair => $"{pair.Key}={Header[pair.Value]}");

    public IEnumerable<string> Ignored => Header.Cells.Where((cell, column) => cell.Length > 0 && !used.Contains(column));

    /// <summary>The column's index, or -1.</summary>
    public int this[string key] => columns.GetValueOrDefault(key, -1);

    /// <summary>The header is the row that names the most columns, which also decides the delimiter.</summary>
    public static ForeignColumns Find(List<ForeignSheet> sheets, string? sheetName, List<(string Ours, string Theirs)> choices)
    {
        if (choices.Find(choice => !Vocabulary.ContainsKey(choice.Ours)).Ours is { } unknown)
        {
            throw MultidropException.Invalid(
                $"--column: we have no column '{unknown}'. {Values.Suggest(unknown, Vocabulary.Keys)}");
        }

        var names = sheets.Select(sheet => sheet.Name).OfType<string>().ToList();
        if (sheetName is not null && !names.Contains(sheetName))
            throw MultidropException.Invalid($"The file has no sheet '{sheetName}'. {Values.Suggest(sheetName, names)}");
        var found = sheets.Where(sheet => sheetName is null || sheet.Name == sheetName)
            .SelectMany(sheet => sheet.Rows.Take(MostRowsAboveHeader + 1),
                (sheet, row) => new ForeignColumns(sheet, row, choices))
            .Where(candidate => candidate["address"] >= 0)
            .OrderByDescending(candidate => candidate.columns.Count).ToList();
        var lists = found.Where(one => one.columns.Count > 1).Select(one => one.Sheet.Name).Distinct().ToList();
        if (lists.Count > 1)
            throw MultidropException.Invalid($"Several sheets hold a list: {string.Join(", ", lists)}. Choose one with --sheet.");
        var best = found.FirstOrDefault() ?? throw MultidropException.Invalid(
            "No row of the file names a column of addresses. Say which it is, as in --column \"address=Reg. no.\".");
        return choices.Find(choice => choice.Theirs.Length > 0 && best[choice.Ours] < 0).Theirs is { } missing
            ? throw MultidropException.Invalid(
                $"The file has no column '{missing}'. {Values.Suggest(missing, best.Header.Cells)}")
            : best;
    }

    /// <summary>A header or a cell without its case, its punctuation and any remark in brackets.</summary>
    public static string Word(string cell) => string.Concat(
        cell[..(cell.IndexOfAny(['(', '[']) is var bracket and > 0 ? bracket : cell.Length)].ToLowerInvariant()
            .Where(char.IsLetterOrDigit));

    /// <summary>Whether a flag has named this column.</summary>
    public bool IsChosen(string key) => chosen.Contains(key);

    /// <summary>A cell of a column that only one program's export has.</summary>
    public string Special(ForeignRow row, string word)
    {
        var column = Array.IndexOf(words, word);
        used.Add(column);
        return row[column];
    }

    private int IndexOf(string header) =>
        Array.FindIndex(Header.Cells, cell => cell.Equals(header, StringComparison.OrdinalIgnoreCase)) is var exact and >= 0
            ? exact
            : Array.IndexOf(words, Word(header));

    private int Free(string word) =>
        Enumerable.Range(0, words.Length).FirstOrDefault(i => words[i] == word && !used.Contains(i), -1);

    private void Take(string key, int column)
    {
        if (column < 0)
            return;
        columns[key] = column;
        used.Add(column);
    }
}
