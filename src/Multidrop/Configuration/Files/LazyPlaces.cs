using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Multidrop.Configuration.Files;

/// <summary>Places that are spelled out only when asked for: a large plant has a million, and a message needs one.</summary>
internal abstract class LazyPlaces : IReadOnlyDictionary<string, string>
{
    public abstract IEnumerable<string> Keys { get; }

    public IEnumerable<string> Values => Keys.Select(key => this[key]);

    public int Count => Keys.Count();

    public string this[string key] => Find(key) ?? throw new KeyNotFoundException($"'{key}' has no place.");

    public bool ContainsKey(string key) => Find(key) is not null;

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out string value) => (value = Find(key)) is not null;

    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() =>
        Keys.Select(key => KeyValuePair.Create(key, this[key])).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    protected abstract string? Find(string key);
}

/// <summary>The places of an object's keys in a plant file.</summary>
internal sealed class KeyPlaces((string Key, Place Place)[] places) : LazyPlaces
{
    private const int MostSearched = 16;

    private readonly Dictionary<string, Place>? index =
        places.Length > MostSearched ? places.ToDictionary(pair => pair.Key, pair => pair.Place) : null;

    public override IEnumerable<string> Keys => places.Select(pair => pair.Key);

    protected override string? Find(string key)
    {
        if (index is not null)
            return index.TryGetValue(key, out var found) ? found.ToString() : null;
        foreach (var (name, place) in places)
        {
            if (name == key)
                return place.ToString();
        }

        return null;
    }
}
