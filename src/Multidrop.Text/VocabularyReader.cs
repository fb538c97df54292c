using System.Runtime.CompilerServices;
using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>Makes a device's <see cref="Vocabulary"/> from its settings, and reports every mistake in them.</summary>
internal sealed class VocabularyReader
{
    // Protocol, framing, simulator and explanations all need it, the last for every frame.
    private static readonly ConditionalWeakTable<DeviceSetup, Vocabulary> Known = [];

    private readonly DeviceSetup setup;
    private readonly HashSet<string> names = ["read", "write", "command"];
    private readonly LineFormat toDevice;
    private readonly LineFormat fromDevice;

    private VocabularyReader(DeviceSetup setup)
    {
        this.setup = setup;
        var terminator = setup.Get(TextSettings.Terminator) is { Length: > 0 } given ? given : TextSettings.Terminator.Default;
        var replyTerminator = setup.Get(TextSettings.ReplyTerminator) is { Length: > 0 } other ? other : terminator;
        toDevice = new(LineFormat.ParseTerminator(terminator), setup.Get(TextSettings.Checksum));
        fromDevice = new(LineFormat.ParseTerminator(replyTerminator), setup.Get(TextSettings.Checksum));
    }

    public static Vocabulary Of(DeviceSetup setup) => Known.GetValue(setup, static setup => new VocabularyReader(setup).Read());

    private Vocabulary Read()
    {
        var error = setup.Get(TextSettings.Error) is { Length: > 0 } text ? Parse("error", text, isSent: false) : null;
        List<Phrase> phrases = [.. Exchanges(TextSettings.Queries), .. Exchanges(TextSettings.Commands), .. Reports()];
        return new(setup.Station, toDevice, fromDevice, phrases, error);
    }

    private IEnumerable<Phrase> Reports()
    {
        foreach (var (name, text) in setup.Table(TextSettings.Reports))
        {
            if (Claims(name, $"reports.{name}") && Parse($"reports.{name}", text, isSent: false) is { } pattern)
                yield return new(name, Send: null, pattern, Effect.Read);
        }
    }

    private IEnumerable<Phrase> Exchanges(Setting table)
    {
        foreach (var entry in setup.Table(table).GroupBy(pair => pair.Key.Split('.')[0]))
        {
            var parts = entry.ToDictionary(pair => pair.Key[entry.Key.Length..].TrimStart('.'), pair => pair.Value);
            if (Exchange(table, entry.Key, parts) is { } phrase)
                yield return phrase;
        }
    }

    private Phrase? Exchange(Setting table, string name, Dictionary<string, string> parts)
    {
        var (isQuery, key) = (table == TextSettings.Queries, $"{table.Name}.{name}");
        var anyKey = $"{key}.{parts.Keys.First()}".TrimEnd('.');
        string[] words = isQuery ? ["send", "reply"] : ["send", "reply", "effect"];
        foreach (var unknown in parts.Keys.Where(word => word.Length > 0).Except(words))
            setup.Refuse($"{key}.{unknown}", $"'{key}' has no '{unknown}'. {Values.Suggest(unknown, words)}");
        if (!parts.TryGetValue("send", out var sendText) || (isQuery && !parts.ContainsKey("reply")))
        {
            setup.Refuse(anyKey, $"'{key}' needs its patterns, as in {{ send = \"W\", reply = \"{{weight:number}} kg\" }}.");
            return null;
        }

        var send = Parse($"{key}.send", sendText, isSent: true);
        var reply = parts.TryGetValue("reply", out var replyText) ? Parse($"{key}.reply", replyText, isSent: false) : null;
        if (isQuery && send?.ValueFields is [var field, ..])
            setup.Refuse($"{key}.send", $"A query is sent without arguments, so it cannot have the field '{field.Name}'.");
        var effect = isQuery ? Effect.Read : EffectOf($"{key}.effect", parts.GetValueOrDefault("effect"));
        return Claims(name, anyKey) && send is not null ? new(name, send, reply, effect) : null;
    }

    private Effect EffectOf(string key, string? text)
    {
        if (text is not (null or "repeatable-write" or "unrepeatable-write" or "destructive"))
            setup.Refuse(key, $"'{text}' is not an effect. Give repeatable-write, unrepeatable-write or destructive.");
        return text switch
        {
            "repeatable-write" => Effect.RepeatableWrite,
            "destructive" => Effect.Destructive,
            _ => Effect.UnrepeatableWrite,
        };
    }

    private bool Claims(string name, string key)
    {
        var isFree = Field.IsName(name) && names.Add(name);
        if (!isFree)
        {
            setup.Refuse(
                key, $"The name '{name}' is taken, or is not of lower-case letters, digits and hyphens. Choose another.");
        }

        return isFree;
    }

    private Pattern? Parse(string key, string text, bool isSent)
    {
        try
        {
            var pattern = Pattern.Parse(text);
            if (pattern.StationField is { } station)
                station.Format(setup.Station ?? throw MultidropException.Invalid("It names the station, so set station."));
            if (isSent && pattern.Fields.Any(field => field.Name == Field.Ignored))
                throw MultidropException.Invalid("A field that is sent needs a name.");
            foreach (var literal in pattern.Literals)
                (isSent ? toDevice : fromDevice).Wrap(literal);
            return pattern;
        }
        catch (MultidropException mistake)
        {
            setup.Refuse(key, $"The pattern of {key} is wrong. {mistake.Reason}");
            return null;
        }
    }
}
