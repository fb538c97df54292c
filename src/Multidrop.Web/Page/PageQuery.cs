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
        // A whole path means that tag alone, and not also those whose names merely hold its parts.
        IEnumerable<string> Parts(string word) => catalogue.FindTag(word) is { } tag
            ? [$"device:{tag.Device.Name}", $"tag:{tag.Name}"]
            : word.Split('/', StringSplitOptions.RemoveEmptyEntries);

        values = HttpUtility.ParseQueryString(query);
        var typed = (values["filter"] ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(MostWords);
        words = [.. typed.SelectMany(Parts).Take(2 * MostWords)];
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
