namespace Multidrop.Mqtt;

/// <summary>The settings <c>tags</c> and <c>exclude</c>. It goes by names, so it also judges tags that are gone.</summary>
internal sealed class TagFilter(string include, string exclude)
{
    private readonly Pattern[] included = [.. Split(include).Select(Pattern.Parse)];
    private readonly Pattern[] excluded = [.. Split(exclude).Select(Pattern.Parse)];

    public bool IsEverything { get; } = include == "*" && exclude.Length == 0;

    public static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public bool Includes(string device, string tag) => AnyMatches(included, device, tag) && !AnyMatches(excluded, device, tag);

    /// <summary>Whether a device is named as a whole. Only a pattern for all tags matches the tag without a name.</summary>
    public bool IncludesWhole(string device) => Includes(device, "");

    public bool Includes(DeviceInfo device) =>
        IncludesWhole(device.Name) || device.Tags.Any(tag => Includes(device.Name, tag.Name));

    private static bool AnyMatches(Pattern[] patterns, string device, string tag)
    {
        foreach (var pattern in patterns)
        {
            if (Matches(pattern.Device, device) && Matches(pattern.Tag, tag))
                return true;
        }

        return false;
    }

    /// <summary>Whether a name is these pieces with any text between them.</summary>
    private static bool Matches(string[] pieces, ReadOnlySpan<char> name)
    {
        if (pieces is [var whole])
            return name.SequenceEqual(whole);
        if (!name.StartsWith(pieces[0]))
            return false;
        name = name[pieces[0].Length..];
        foreach (var piece in pieces.AsSpan(1..^1))
        {
            var at = name.IndexOf(piece);
            if (at < 0)
                return false;
            name = name[(at + piece.Length)..];
        }

        return name.EndsWith(pieces[^1]);
    }

    private sealed record Pattern(string[] Device, string[] Tag)
    {
        public static Pattern Parse(string text)
        {
            var parts = text.Split('/', 2);
            return new(parts[0].Split('*'), (parts.ElementAtOrDefault(1) ?? "*").Split('*'));
        }
    }
}
