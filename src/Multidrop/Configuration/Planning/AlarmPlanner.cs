using Multidrop.Plans;

namespace Multidrop.Configuration;

/// <summary>Checks one tag's <c>alarms</c>.</summary>
internal sealed class AlarmPlanner(TagOptions tag, Labels? labels, ProblemList problems)
{
    private const string Example = "alarms.hot { above = 230, for = 5s, hysteresis = 2 }";

    private static readonly string[] Known = ["above", "below", "equals", "for", "hysteresis"];

    /// <summary>Null if it has none.</summary>
    public AlarmRules? Plan(IReadOnlyDictionary<string, string> entries)
    {
        var alarms = entries.Keys.GroupBy(key => key[..Math.Max(0, key.LastIndexOf('.'))]);
        AlarmRule[] rules = [.. alarms.Select(keys => Plan(keys.Key, [.. keys])).OfType<AlarmRule>()];
        return rules.Length == 0 ? null : new(rules);
    }

    private static string Setting(string key) => $"{TagSettings.Alarms.Name}.{key}";

    private AlarmRule? Plan(string name, List<string> keys)
    {
        var (place, mistakes) = (Setting(keys[0]), problems.Count);
        if (name.Length is 0 or > Limits.NameLength || name.Any(char.IsControl))
        {
            problems.Add(tag, place, $"An alarm needs a name, and its settings in a block, as in {Example}.");
            return null;
        }

        foreach (var key in keys.Where(key => !Known.Contains(key[(name.Length + 1)..])))
        {
            var word = key[(name.Length + 1)..];
            problems.Add(tag, Setting(key), $"An alarm has no setting '{word}'. {Words.Suggest(word, Known)}");
        }

        var rule = new AlarmRule(
            name, Read(name, "above", TagSettings.Finite), Read(name, "below", TagSettings.Finite), Read(name, "equals", Value),
            Read(name, "for", ValueText.Duration) ?? TimeSpan.Zero, Read(name, "hysteresis", TagSettings.Finite) ?? 0);
        var mistake = rule switch
        {
            _ when problems.Count > mistakes => null,
            { Above: null, Below: null, EqualTo: null } => $"needs above, below or equals, as in {Example}.",
            { Hysteresis: < 0 } => "has a negative hysteresis. Give 0 or more.",
            { Above: null, Below: null, Hysteresis: > 0 } => "has only equals, so it takes no hysteresis.",
            _ when rule.Below + rule.Hysteresis > rule.Above - rule.Hysteresis =>
                "could never clear. It is raised above 'above' and below 'below', so leave room between them.",
            _ => null,
        };
        if (mistake is not null)
            problems.Add(tag, place, $"The alarm '{name}' {mistake}");
        return rule;
    }

    private double Value(string text) => labels?.Find(text) ?? text.Trim().ToLowerInvariant() switch
    {
        "on" or "true" => 1,
        "off" or "false" => 0,
        ['0', 'x', ..] => ValueText.Integer(text, 0, long.MaxValue),
        [var first, ..] when labels is not null && char.IsLetter(first) =>
            throw MultidropException.Invalid($"The tag has no label '{text}'. {Words.Suggest(text, labels.ByValue.Values)}"),
        _ => TagSettings.Finite(text),
    };

    private T? Read<T>(string name, string word, Func<string, T> parse)
        where T : struct => Setting($"{name}.{word}") is var key && tag[key] is { } text
            ? (T?)problems.Try<object>(tag, key, $"{word}: ", () => parse(text))
            : null;
}
