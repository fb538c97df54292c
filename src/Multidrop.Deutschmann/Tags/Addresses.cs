using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>Finds a controller's values by name, and chooses the fewest commands for those that are read together.</summary>
internal sealed partial class Addresses(DeutschmannProtocol device)
{
    private const int MostSignals = 256;

    private static readonly Dictionary<string, Field> Fields = Enum.GetValues<Field>()
        .ToDictionary(field => Spelling.Kebab($"{field}"));

    private readonly ConcurrentDictionary<int, List<Source>> cheapest = [];
    private readonly Source[] commands = Source.Commands(device);
    private readonly Source processRecord = Source.ProcessRecord(device);
    private readonly ParameterArea[] parameters =
        [.. Enum.GetValues<Selector>().Select(selector => new ParameterArea(device, selector))];

    public Point Locate(string text)
    {
        var address = Address.Parse(text);
        return address.Location.Split(':') switch
        {
            ["process", var name] => InProcessRecord(Live(name, address) ?? throw Unknown(text, name)),
            [var name] when Live(name, address) is { } point => point,
            ["parameter", var name, .. var rest] => InTable(Parameter.Parse(name), rest, address),
            [var name, .. var rest] when Parameter.All.FirstOrDefault(known => known.Name == name) is { } parameter =>
                InTable(parameter, rest, address),
            _ => throw Unknown(text, address.Location),
        };
    }

    public IReadOnlyList<Point> Arrange(IReadOnlyList<Point> points)
    {
        var wanted = points.OfType<LivePoint>().Where(point => point.Area != processRecord).Select(point => point.Field);
        var best = cheapest.GetOrAdd(MaskOf(wanted), Cheapest);
        return
        [
            .. points.Select(point => point is LivePoint live && live.Area != processRecord
                ? live.From(best.First(source => source.Fields.Contains(live.Field)))
                : point),
        ];
    }

    private static int MaskOf(IEnumerable<Field> fields) => fields.Aggregate(0, (mask, field) => mask | (1 << (int)field));

    private static MultidropException Unknown(string text, string name) => MultidropException.Invalid(
        $"A cam controller has no '{text}'. Give a name such as position, outputs or output3, or parameter:0x34. " +
        Values.Suggest(name, Fields.Keys.Concat(Parameter.All.Select(parameter => parameter.Name))));

    [GeneratedRegex("^(output|input)([0-9]+)$")]
    private static partial Regex OneSignal();

    /// <summary>There are few commands, so every combination is tried: the fewest frames win, and then the fewest bytes.</summary>
    private List<Source> Cheapest(int wanted) => Enumerable.Range(0, 1 << commands.Length)
        .Select(choice => commands.Where((_, i) => (choice & (1 << i)) != 0).ToList())
        .Where(chosen => (wanted & ~MaskOf(chosen.SelectMany(source => source.Fields))) == 0)
        .MinBy(chosen => (chosen.Count, chosen.Sum(source => source.Cost(1).Bytes))) ?? [];

    private LivePoint? Live(string name, Address address)
    {
        var one = OneSignal().Match(name);
        if (!Fields.TryGetValue(one.Success ? one.Groups[1].Value + "s" : name, out var field))
            return null;
        var takesCount = field >= Field.Outputs && !one.Success;
        if (!(takesCount ? address with { Count = null } : address).IsBare)
            throw MultidropException.Invalid($"'{name}' has its own type. Leave out what follows it.");
        Values.Require("The count", address.Count ?? 1, 1, MostSignals);
        var signal = one.Success ? Values.ToInteger(one.Groups[2].Value, 1, MostSignals) : (int?)null;
        return new(commands.First(source => source.Fields.Contains(field)), field, signal, address.Count);
    }

    private LivePoint InProcessRecord(LivePoint point)
    {
        device.Live.RequireProcessData();
        return processRecord.Fields.Contains(point.Field) ? point.From(processRecord) : throw MultidropException.Invalid(
            $"The process data of this interface hold only {string.Join(", ", processRecord.Fields).ToLowerInvariant()}.");
    }

    private ParameterPoint InTable(Parameter parameter, string[] rest, Address address)
    {
        Selector? selector = rest switch
        {
            [] => Selector.Current,
            ["min"] => Selector.Minimum,
            ["max"] => Selector.Maximum,
            _ =>
            null
        };
        return selector is { } chosen && address is { Order: null, Count: null, Type: null or DataType.U32 or DataType.I32 }
            ? new(parameters[(int)chosen], parameter, chosen, address.Type == DataType.I32)
            : throw MultidropException.Invalid($"A parameter takes only :min or :max, and then :i32, as in {parameter.Name}:max.");
    }
}
