using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.History;

/// <summary>The checked settings of one history.</summary>
/// <param name="Path">The file's full path.</param>
/// <param name="Keep">How long a record is kept.</param>
/// <param name="Limit">The most bytes that the file, its write-ahead log and that log's index take together.</param>
/// <param name="Excluded">Patterns of the tags that are not recorded.</param>
internal sealed partial record HistorySettings(string Path, TimeSpan Keep, long Limit, IReadOnlyList<string> Excluded)
{
    private const long LeastLimit = 1_000_000;
    private const long LeastForEachTag = 1000;

    private static readonly Setting<string> File = Setting.Text("path", "history.db", "The file, from the plant file's folder.");

    private static readonly Setting<string> KeepFor = Checked(
        "keep", "30d", "How long values and journal entries are kept.", text => ParseKeep(text));

    private static readonly Setting<string> MostBytes = Checked(
        "limit", "1GB", "The most room that it takes, with its write-ahead log. The oldest values go first.",
        text => ParseSize(text));

    private static readonly Setting<string> Exclude = Setting.Text(
        "exclude", "", "Tags that are not recorded, as in [\"drive/counter\", \"meter-*/raw\"].");

    public static IReadOnlyList<Setting> All { get; } = [File, KeepFor, MostBytes, Exclude];

    public static HistorySettings Of(ExtensionSetup setup) => new(
        setup.FullPath(setup.Get(File)), ParseKeep(setup.Get(KeepFor)), ParseSize(setup.Get(MostBytes)), PatternsOf(setup));

    public static void Check(ExtensionSetup setup)
    {
        // A file that is no database is taken for a damaged one and set aside, which must not happen to a plant file.
        var path = setup.Get(File);
        if (System.IO.Path.GetFileName(path).Trim() is "" or "." or ".." || path.Contains('\0', StringComparison.Ordinal)
            || System.IO.Path.GetExtension(path).ToLowerInvariant() is ".hocon" or ".conf" or ".csv" or ".json")
        {
            setup.Refuse(File.Name, "path: Name a file for the history alone, as in path = \"history.db\".");
            return;
        }

        var (settings, tags) = (Of(setup), setup.Catalogue.Tags);
        foreach (var pattern in settings.Excluded.Where(pattern => !tags.Any(tag => Matches(pattern, tag))))
        {
            setup.Refuse(
                Exclude.Name, $"exclude: No tag is '{pattern}'. {Values.Suggest(pattern, tags.Select(tag => tag.Path))}");
        }

        if (tags.Count * LeastForEachTag > settings.Limit && tags.Count(settings.Records) is var count
            && count * LeastForEachTag > settings.Limit)
        {
            setup.Refuse(MostBytes.Name, Invariant(
                $"limit: {count} tags need at least {Math.Ceiling(count * LeastForEachTag / 1e6)}MB. Raise it to that."));
        }
    }

    public bool Records(TagInfo tag) => tag.Every is not null && !Excluded.Any(pattern => Matches(pattern, tag));

    private static bool Matches(string pattern, TagInfo tag) =>
        pattern == tag.Device.Name || FileSystemName.MatchesSimpleExpression(pattern, tag.Path, ignoreCase: false);

    private static string[] PatternsOf(ExtensionSetup setup) =>
        setup.Get(Exclude).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>It stays text, so that its default is shown as one would write it.</summary>
    private static Setting<string> Checked(string name, string fallback, string meaning, Action<string> check) =>
        new(name, fallback, meaning, text =>
        {
            check(text);
            return text;
        });

    /// <summary>Other times of a plant end at a year, but records may have to be kept for ten.</summary>
    private static TimeSpan ParseKeep(string text)
    {
        const int MostDays = 36_600;
        var (number, unit) = Split(text);
        var keep = unit is "d" or "day" or "days" && number <= MostDays ? TimeSpan.FromDays(number) : Values.ToDuration(text);
        return keep >= TimeSpan.FromSeconds(1)
            ? keep
            : throw MultidropException.Invalid($"'{text}' would keep nothing. Give a time such as 30d, or 36500d for ever.");
    }

    private static long ParseSize(string text)
    {
        const double MostLimit = 2e12;
        var (number, unit) = Split(text);
        var bytes = number * unit switch
        {
            "kb" or "k" => 1e3,
            "mb" or "m" => 1e6,
            "gb" or "g" => 1e9,
            "tb" or "t" => 1e12,
            "kib" => 1L << 10,
            "mib" => 1L << 20,
            "gib" => 1L << 30,
            "tib" => 1L << 40,
            _ => throw MultidropException.Invalid($"'{text}' is not a size. Write a number and its unit, as in 500MB or 1.5GB."),
        };
        return bytes is >= LeastLimit and <= MostLimit
            ? (long)bytes
            : throw MultidropException.Invalid($"'{text}' is not a size from 1MB to 2TB.");
    }

    private static (double Number, string Unit) Split(string text) => Quantity().Match(text) is { Success: true } match
        ? (Values.ToDouble(match.Groups["number"].Value), match.Groups["unit"].Value.ToLowerInvariant())
        : (0, "");

    [GeneratedRegex(@"^\s*(?<number>[0-9]{1,15}(\.[0-9]+)?)\s*(?<unit>[a-zA-Z]+)\s*$")]
    private static partial Regex Quantity();
}
