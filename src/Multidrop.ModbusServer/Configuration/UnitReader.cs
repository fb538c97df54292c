using Multidrop.Drivers;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>Turns the settings of one unit into its plan, and tells each mistake at the key where it stands.</summary>
internal sealed class UnitReader
{
    private const string Example = "units.1.device = meter, or units.100.map { \"hr:0:f32\" = \"recorder/oven\" }";

    private static readonly string[] PassedWords = ["device", "writes", "max-age"];
    private static readonly string[] MappedWords = ["map", "quality", "writes", "order", "gaps", "when-bad"];

    private readonly string prefix;
    private readonly Dictionary<string, string> settings;
    private readonly Action<string, string> refuse;

    private UnitReader(string number, Dictionary<string, string> settings, Action<string, string> refuse) =>
        (prefix, this.settings, this.refuse) = ($"{ServerSettings.Units.Name}.{number}", settings, refuse);

    /// <summary>The units in the order of their numbers. They are only sound if nothing was refused.</summary>
    public static List<UnitPlan> Read(ExtensionSetup setup, PlantCatalogue catalogue, Action<string, string> refuse)
    {
        var all = setup.Table(ServerSettings.Units);
        if (all.Count == 0)
            refuse("", $"The Modbus server has no unit. Give it one, as in {Example}.");
        List<UnitPlan> units = [];
        foreach (var unit in all.GroupBy(pair => pair.Key.Split('.')[0]))
        {
            var own = unit.ToDictionary(pair => pair.Key.Split('.', 2).ElementAtOrDefault(1) ?? "", pair => pair.Value);
            var reader = new UnitReader(unit.Key, own, refuse);
            if (!byte.TryParse(unit.Key, out var number) || Values.Format(number) != unit.Key)
                reader.Refuse(own.Keys.First(), $"'{unit.Key}' is not a unit number. Those are 0 to 255, without leading zeros.");
            else if (reader.Read(number, setup, catalogue) is { } plan)
                units.Add(plan);
        }

        return [.. units.OrderBy(unit => unit.Number)];
    }

    public void Refuse(string key, string message) =>
        refuse(key.Length == 0 ? prefix : $"{prefix}.{key}", $"{prefix}: {message}");

    /// <summary>The entries of a block such as <c>map</c>, by what follows its word.</summary>
    public Dictionary<string, string> Block(string word) => settings
        .Where(pair => pair.Key.StartsWith(word + ".", StringComparison.Ordinal))
        .ToDictionary(pair => pair.Key[(word.Length + 1)..], pair => pair.Value);

    private UnitPlan? Read(byte number, ExtensionSetup setup, PlantCatalogue catalogue)
    {
        var isPassed = settings.ContainsKey("device");
        var mistakes = settings.Keys.Select(key => (Key: key, Message: MistakeIn(key, isPassed))).ToList();
        foreach (var (key, message) in mistakes)
        {
            if (message is not null)
                Refuse(key, message);
        }

        if (mistakes.Exists(mistake => mistake.Message is not null))
            return null;
        var takesWrites = Get("writes", Values.ToBoolean, setup.Get(PlantExtension.Writes));
        if (!isPassed)
            return ReadMapped(number, takesWrites, catalogue);
        var maxAge = Get("max-age", Values.ToDuration, setup.Get(ServerSettings.MaxAge));
        return FindDevice(catalogue) is { } device ? new PassedUnitPlan(number, takesWrites, device, maxAge) : null;
    }

    private static string? MistakeIn(string key, bool isPassed)
    {
        var word = key.Split('.')[0];
        var isBlock = word is "map" or "quality";
        if (key.Length == 0)
            return $"A unit is a block, as in {Example}.";
        if (!PassedWords.Contains(word) && !MappedWords.Contains(word) || (!isBlock && key != word))
            return $"A unit has no setting '{key}'. {Values.Suggest(word, PassedWords.Union(MappedWords))}";
        if (isBlock && key == word)
            return $"{word} holds entries, as in {word} {{ \"hr:0\" = \"device/tag\" }}.";
        if ((isPassed ? PassedWords : MappedWords).Contains(word))
            return null;
        return isPassed
            ? $"{word} is for a mapped unit, but this one is passed through to its device. Give the map another unit number."
            : $"{word} is for a unit with a device. A map is served from its tags, which are as old as their last poll.";
    }

    private DeviceInfo? FindDevice(PlantCatalogue catalogue)
    {
        var name = settings["device"];
        var device = catalogue.FindDevice(name);
        if (device?.Driver.Operations.Contains(typeof(PassRead)) == true)
            return device;
        Refuse("device", device is null
            ? $"The plant has no device '{name}'. {Values.Suggest(name, catalogue.Devices.Select(known => known.Name))}"
            : $"'{name}' has the driver {device.Driver.Name}, which does not speak Modbus. Give the unit a map of its tags.");
        return null;
    }

    private MappedUnitPlan? ReadMapped(byte number, bool takesWrites, PlantCatalogue catalogue)
    {
        if (Block("map").Count + Block("quality").Count == 0)
        {
            Refuse(settings.Keys.First(), $"The unit has neither a device nor a map. Give it one, as in {Example}.");
            return null;
        }

        var whenBad = Get("when-bad", Values.ToChoice<WhenBad>, WhenBad.Exception);
        var order = Get("order", Values.ToChoice<ByteOrder>, ByteOrder.Abcd);
        var entries = new MapReader(this, catalogue, order).Read(whenBad);
        return new(number, takesWrites, entries, Get("gaps", Values.ToChoice<Gaps>, Gaps.Exception), whenBad);
    }

    private T Get<T>(string word, Func<object, T> parse, T fallback)
    {
        try
        {
            return settings.TryGetValue(word, out var text) ? parse(text) : fallback;
        }
        catch (MultidropException mistake)
        {
            Refuse(word, $"{word}: {mistake.Reason}");
            return fallback;
        }
    }
}
