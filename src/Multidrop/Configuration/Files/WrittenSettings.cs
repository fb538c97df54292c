using System.Collections.Immutable;

namespace Multidrop.Configuration.Files;

/// <summary>The settings of one object as flat text: blocks become dotted keys, and lists are joined with commas.</summary>
internal sealed class WrittenSettings(Place whole, HoconResolver resolver, Reading reading)
{
    private readonly OrderedDictionary<string, (string Value, Place Place)> settings = [];
    private readonly List<(string Key, Place Place)> places = [("", whole)];
    private HashSet<string>? spoilt;
    private int visited;

    public IEnumerable<KeyValuePair<string, (string Value, Place Place)>> All => settings;

    public ImmutableDictionary<string, string> Values => settings.ToImmutableDictionary(pair => pair.Key, pair => pair.Value.Value);

    public KeyPlaces Places => new([.. places, .. settings.Select(pair => (pair.Key, pair.Value.Place))]);

    public void Add(HoconEntry entry) => Add(entry.Key, entry, 0);

    /// <summary>Whether the key was written with a mistake that has been reported.</summary>
    public bool IsSpoilt(string key) => spoilt?.Contains(key) ?? false;

    /// <summary>Takes a key out of the settings and keeps its place.</summary>
    public string? Take(string key)
    {
        if (!settings.Remove(key, out var setting))
            return null;
        places.Add((key, setting.Place));
        return setting.Value;
    }

    public void Add(string key, HoconNode value, Place place)
    {
        if (Text(value, place) is not { } text)
            (spoilt ??= []).Add(key);
        else if (!settings.TryAdd(key, (text, place)))
            reading.Report(place, $"'{key}' is also set at {settings[key].Place}, with other quotes. Keep one of them.");
    }

    private void Add(string key, HoconEntry entry, int depth)
    {
        var place = entry[^1].Place;
        if (depth > Limits.Nesting)
            throw reading.Stop(place, $"This is nested more than {Limits.Nesting} deep. Does a substitution name a block that holds it?");
        if (++visited > Limits.SettingsOfOne)
            throw reading.Stop(whole, $"This has more than {Reading.Count(Limits.SettingsOfOne)} settings. Do its templates multiply?");
        switch (resolver.Resolve(entry))
        {
            case null or HoconNull:
                break;
            case HoconObject table:
                foreach (var inner in resolver.Open(table).Values)
                {
                    resolver.Spend(key.Length, place);
                    Add($"{key}.{inner.Key}", inner, depth + 1);
                }

                break;
            case var value:
                // An optional substitution that is not set leaves the value, and so its place, with an earlier field.
                Add(key, value, entry.FindLast(field => resolver.Resolve(field.Value) is not null).Place);
                break;
        }
    }

    private string? Text(HoconNode value, Place place)
    {
        if (value is HoconList list)
        {
            var items = Items(list, place)?.Select(item => item.Value).ToList();
            if (items is null)
                return null;
            if (items.Sum(item => item.Length + 1L) > Limits.ValueLength + 1)
                return TooLong(place);
            var joined = string.Join(',', items);
            resolver.Spend(joined.Length / 16, place);
            return joined;
        }

        return value switch
        {
            HoconText { Value.Length: > Limits.ValueLength } => TooLong(place),
            HoconText text when text.Value.Contains("${", StringComparison.Ordinal) =>
                Refuse(place, "A substitution does not work inside quotes. Put it between them, as in \"tcp://\"${HOST}\":502\"."),
            _ => (value as HoconText)?.Value,
        };
    }

    /// <summary>The texts in a list, or null once a mistake has been reported.</summary>
    public List<HoconText>? Items(HoconList list, Place place)
    {
        resolver.Spend(list.Items.Count, place);
        var items = list.Items.Select(resolver.Resolve).Where(item => item is not null).ToList();
        if (items.Exists(item => item is not (HoconText or HoconBroken)))
            reading.Report(place, "This list can hold only plain values, as in [1, 2]. Take out the blocks, lists and nulls.");
        return items.TrueForAll(item => item is HoconText) ? [.. items.OfType<HoconText>()] : null;
    }

    private string? TooLong(Place place) =>
        Refuse(place, $"The value is longer than {Reading.Count(Limits.ValueLength)} characters. Shorten it.");

    private string? Refuse(Place place, string message)
    {
        reading.Report(place, message);
        return null;
    }
}
