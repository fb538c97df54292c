using System.Collections.Specialized;
using System.Globalization;
using System.Web;
using Multidrop.Drivers;

namespace Multidrop.Web.Page;

/// <summary>What a browser wants to see: the plant or one device, a filter, and the page of each list.</summary>
internal sealed class PageQuery
{
    private const int MostWords = 8;

    private static readonly Dictionary<ErrorKind, string> Kinds = NamesOf<ErrorKind>();
    private static readonly Dictionary<Health, string> Healths = NamesOf<Health>();

    private readonly NameValueCollection values;
    private readonly string[] words;

    public PageQuery(string query, PlantCatalogue catalogue)
    {
        values = HttpUtility.ParseQueryString(query);
        var filter = values["filter"] ?? "";

        // A name may hold spaces, so the whole filter is tried as one first.
        var typed = filter.Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(MostWords);
        words = Exactly(filter, catalogue) ??
        [
            .. typed.SelectMany(word => Exactly(word, catalogue) ?? word.Split('/', StringSplitOptions.RemoveEmptyEntries))
                .Take(2 * MostWords),
        ];
    }

    /// <summary>The one device that is looked at; null for the whole plant.</summary>
    public string? Device => values["device"];

    public static bool Meets(TagInfo tag, Sample? latest, string[] words)
    {
        foreach (var word in words)
        {
            var isMet = word.StartsWith("tag:", StringComparison.Ordinal)
                ? word.AsSpan("tag:".Length).SequenceEqual(tag.Name)
                : Holds(tag.Name, word) || Holds(tag.Address, word) || Holds(tag.Unit, word) || Holds(tag.Description, word)
                    || (latest?.Error is { } error && (Is("bad", word) || Is(Kinds[error.Kind], word)));
            if (!isMet)
                return false;
        }

        return true;
    }

    /// <summary>The page of a list, from 0; the nearest one if the list has no such page.</summary>
    public int Page(string list, int pages) =>
        Math.Clamp(int.TryParse(values[list], CultureInfo.InvariantCulture, out var page) ? page : 0, 0, Math.Max(0, pages - 1));

    /// <summary>The filter's words that the station does not meet; its tags still may.</summary>
    public string[] Unmet(Station station) => [.. words.Where(word => !Meets(station, word))];

    /// <summary>A whole path means that tag alone, and not also those whose names merely hold its parts.</summary>
    private static string[]? Exactly(string text, PlantCatalogue catalogue) => text.Split(':', 2) switch
    {
        _ when catalogue.FindTag(text) is { } tag => [$"device:{tag.Device.Name}", $"tag:{tag.Name}"],
        ["device", var name] when catalogue.FindDevice(name) is not null => [text],
        ["link", var name] when catalogue.Links.Any(link => link.Name == name) => [text],
        _ => null,
    };

    private static Dictionary<T, string> NamesOf<T>()
        where T : struct, Enum => Enum.GetValues<T>().ToDictionary(one => one, one => Values.Format(one));

    private static bool Meets(Station station, string word)
    {
        var device = station.Device;
        return word == $"device:{device.Name}" || word == $"link:{device.Link.Name}"
            || Holds(device.Name, word) || Holds(device.Link.Name, word) || Holds(device.Driver.Name, word)
            || Is(Healths[station.Health], word) || (station.IsSick && Is("sick", word))
            || (station.Symptom is { } kind && Is(Kinds[kind], word));
    }

    private static bool Is(string text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static bool Holds(string? text, string word) => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;
}
