using System.Collections.Immutable;
using System.Globalization;
using Microsoft.Extensions.Configuration;
using Multidrop.Plans;

namespace Multidrop.Configuration.Files;

/// <summary>Reads from a host's configuration what stands under <c>multidrop</c> in a plant file, in the same words.</summary>
/// <param name="folder">What relative paths count from.</param>
/// <param name="tables">The settings that hold entries. Configuration cannot tell labels 0 and 1 from a list of two.</param>
internal sealed class ConfigurationReader(string folder, IReadOnlySet<string> tables)
{
    private readonly Reading reading = new();
    private readonly Dictionary<string, IReadOnlyList<TagOptions>> tagLists = [];

    public PlantFile Read(IConfiguration root, string[] known)
    {
        var (links, sections) = (new List<LinkOptions>(), new Dictionary<string, Section>());
        try
        {
            foreach (var part in root.GetChildren())
            {
                if (Word(part) == "links")
                {
                    links.AddRange(Blocks(part, "link").Select(Link));
                }
                else if (known.Contains(Word(part)))
                {
                    sections[Word(part)] = new(PlaceOf(part), folder, Settings(part));
                }
                else
                {
                    reading.Report(
                        PlaceOf(part), $"A plant has no section '{part.Key}'. {Words.Suggest(part.Key, ["links", .. known])}");
                }
            }

            if (links.Count == 0 && reading.Problems.Count == 0)
            {
                reading.Report(
                    PlaceOf(root.GetSection("links")),
                    "There are no links here. Check the section's name, or the file may be half saved.");
            }
        }
        catch (ReadingStoppedException)
        {
            // The reason is the last of the problems.
        }

        return new(links, reading.Problems, reading.Files, sections) { Warnings = reading.Warnings };
    }

    private static string PlaceOf(IConfigurationSection section) => $"configuration {section.Path}";

    private static string Word(IConfigurationSection section) => section.Key.ToLowerInvariant();

    private static bool IsList(List<IConfigurationSection> items) => items.Count > 0
        && items.Index().All(item => item.Item.Key == item.Index.ToString(CultureInfo.InvariantCulture));

    private static ImmutableDictionary<string, string> Values(Dictionary<string, (string Value, string Place)> settings) =>
        settings.ToImmutableDictionary(pair => pair.Key, pair => pair.Value.Value);

    private static Dictionary<string, string> Places(
        IConfigurationSection owner, Dictionary<string, (string Value, string Place)> settings, string essential) =>
        new(settings.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Place)))
        {
            [""] = PlaceOf(owner),
            [essential] = PlaceOf(owner.Value is null ? owner.GetSection(essential) : owner),
        };

    private LinkOptions Link(IConfigurationSection link)
    {
        var settings = Settings(link, "endpoint", "devices");
        var devices = Blocks(link.GetSection("devices"), "device").Select(Device);
        return new(link.Key, Essential(link, "link", "endpoint") ?? "")
        {
            Values = Values(settings),
            Places = Places(link, settings, "endpoint"),
            Devices = [.. devices.SelectMany(device => StationList.Expand(device, reading.Report))],
        };
    }

    private DeviceOptions Device(IConfigurationSection device)
    {
        var settings = Settings(device, "driver", "tags", "tags-file");
        var files = device.GetSection("tags-file");
        return new(device.Key, Essential(device, "device", "driver") ?? "")
        {
            Values = Values(settings),
            Places = Places(device, settings, "driver"),
            Tags =
            [
                .. Named(device.GetSection("tags"), "tag").Select(Tag).OfType<TagOptions>(),
                .. files.GetChildren().Prepend(files).SelectMany(TagsOfFile),
            ],
        };
    }

    private TagOptions? Tag(IConfigurationSection tag)
    {
        var settings = Settings(tag, "address");
        return (tag["address"] ?? tag.Value ?? Essential(tag, "tag", "address")) is { } address
            ? new(tag.Key, address) { Values = Values(settings), Places = Places(tag, settings, "address") }
            : null;
    }

    private IReadOnlyList<TagOptions> TagsOfFile(IConfigurationSection name)
    {
        if (string.IsNullOrEmpty(name.Value))
            return [];
        var path = Path.Combine(folder, name.Value.Replace('\\', Path.DirectorySeparatorChar));
        return tagLists[path] = tagLists.GetValueOrDefault(path) ?? TagList.Read(path, PlaceOf(name), reading);
    }

    private string? Essential(IConfigurationSection owner, string kind, string key)
    {
        if (!string.IsNullOrWhiteSpace(owner[key]))
            return owner[key];
        reading.Report(PlaceOf(owner), $"The {kind} '{owner.Key}' has no {key}. Add one.");
        return null;
    }

    private List<IConfigurationSection> Named(IConfigurationSection all, string kind)
    {
        var members = all.GetChildren().ToList();
        if (string.IsNullOrEmpty(all.Value) && !IsList(members))
            return members;
        reading.Report(PlaceOf(all), $"'{all.Key}' must be an object here, with each {kind} under its name.");
        return [];
    }

    private IEnumerable<IConfigurationSection> Blocks(IConfigurationSection all, string kind)
    {
        foreach (var member in Named(all, kind))
        {
            if (string.IsNullOrEmpty(member.Value))
            {
                yield return member;
            }
            else
            {
                reading.Report(
                    PlaceOf(member), $"'{member.Key}' must be an object here. If it is a setting, move it into its {kind}.");
            }
        }
    }

    private Dictionary<string, (string Value, string Place)> Settings(IConfigurationSection owner, params string[] except)
    {
        var settings = new Dictionary<string, (string, string)>();
        foreach (var member in owner.GetChildren().Where(member => !except.Contains(Word(member))))
            Add(Word(member), member);
        return settings;

        void Add(string key, IConfigurationSection setting)
        {
            var members = setting.GetChildren().ToList();
            var isList = !tables.Contains(key) && IsList(members) && members.TrueForAll(member => member.Value is not null);
            var value = isList ? string.Join(',', members.Select(member => member.Value)) : setting.Value;
            if (value?.Length > Limits.ValueLength)
            {
                reading.Report(
                    PlaceOf(setting), $"The value is longer than {Reading.Count(Limits.ValueLength)} characters. Shorten it.");
            }
            else if (value is not null)
            {
                settings[key] = (value, PlaceOf(setting));
            }

            foreach (var member in isList ? [] : members)
                Add($"{key}.{member.Key}", member);
        }
    }
}
