using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>A query, a command, or a report, which has only the device's line.</summary>
internal sealed record Phrase(string Name, Pattern? Send, Pattern? Reply, Effect Effect)
{
    public bool IsReport => Send is null;

    public bool IsCommand => Effect != Effect.Read;

    public bool IsQuery => !IsReport && !IsCommand;

    /// <summary>The fields that are addresses. A command with several can only be called.</summary>
    public IReadOnlyList<Field> AddressedFields =>
        (IsCommand ? Send?.ValueFields is [var only] ? [only] : null : Reply?.ValueFields) ?? [];
}

/// <summary>All that one device says and understands.</summary>
internal sealed record Vocabulary(
    int? Station, LineFormat ToDevice, LineFormat FromDevice, IReadOnlyList<Phrase> Phrases, Pattern? Error)
{
    /// <summary>The patterns of the lines that answer something.</summary>
    public IEnumerable<Pattern> Answers =>
        Phrases.Where(phrase => !phrase.IsReport).Select(phrase => phrase.Reply).Append(Error).OfType<Pattern>();

    /// <summary>A line that names another station is no match.</summary>
    public LineMatch? Match(Pattern? pattern, string line) =>
        pattern?.Match(line) is { } match && (match.Station is null || match.Station == Station) ? match : null;

    public (Phrase Report, LineMatch Match)? ReportIn(string line)
    {
        foreach (var report in Phrases.Where(phrase => phrase.IsReport))
        {
            if (Match(report.Reply, line) is { } match)
                return (report, match);
        }

        return null;
    }

    public Phrase Sendable(string name)
    {
        var known = Phrases.Where(phrase => !phrase.IsReport).ToList();
        return known.Find(phrase => phrase.Name == name) ?? throw MultidropException.Invalid(
            $"The device has no command or query '{name}'. {Values.Suggest(name, known.Select(phrase => phrase.Name))}");
    }

    public (Phrase Phrase, Field Field) Locate(string address)
    {
        var known = Phrases.SelectMany(phrase => phrase.AddressedFields, (phrase, field) => (phrase, field))
            .ToDictionary(one => $"{one.phrase.Name}.{one.field.Name}", StringComparer.OrdinalIgnoreCase);
        return known.TryGetValue(address.Trim(), out var found)
            ? found
            : throw MultidropException.Invalid(
                $"'{address}' is no field of a query, a report, or a command with one field. " +
                $"{Values.Suggest(address, known.Keys)}");
    }

    public byte[] FrameOf(Phrase phrase, IReadOnlyDictionary<string, string> arguments)
    {
        var send = phrase.Send ?? throw MultidropException.Invalid($"'{phrase.Name}' comes unasked, and cannot be sent.");
        var names = send.ValueFields.Select(field => field.Name).ToList();
        if (arguments.Keys.Except(names).FirstOrDefault() is { } unknown)
            throw MultidropException.Invalid($"'{phrase.Name}' has no argument '{unknown}'. {Values.Suggest(unknown, names)}");
        return ToDevice.Wrap(Format(send, field => arguments.GetValueOrDefault(field.Name) ?? throw MultidropException.Invalid(
            $"'{phrase.Name}' needs {field.Name}={field.Kind.ToString().ToUpperInvariant()}.")));
    }

    public string Format(Pattern pattern, Func<Field, object> valueOf) =>
        pattern.Format(field => field.Name == Field.Station ? Station ?? 0 : valueOf(field));
}
