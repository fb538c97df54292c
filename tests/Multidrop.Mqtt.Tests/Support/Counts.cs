using System.Globalization;
using System.Text.Json.Nodes;

namespace Multidrop.Mqtt.Tests;

/// <summary>One arrival of the counter.</summary>
internal sealed record Count(int Number, long Time, bool IsHistorical);

/// <summary>Picks the values of <c>plc/count</c> out of each format.</summary>
internal static class Counts
{
    public static List<Count> Of(Client client) =>
    [
        .. client.On("multidrop/plc/count").Where(message => message.Bytes.Length > 0).Select(message => message.Json)
            .Concat(client.On("multidrop/plc/$values").SelectMany(message => message.Json.AsArray().OfType<JsonNode>()))
            .Where(line => line["tag"]!.ToString() == "count" && line["value"] is not null)
            .Select(line => new Count(
                line["value"]!.GetValue<int>(),
                DateTimeOffset.Parse(line["time"]!.ToString(), CultureInfo.InvariantCulture).ToUnixTimeMilliseconds(),
                line["historical"] is not null)),
    ];

    public static List<Count> Of(List<Decoded> messages)
    {
        var alias = messages.Find(message => message is { Kind: "DBIRTH", Device: "plc" })?["count"]["alias"].Number();
        return
        [
            .. messages.Where(message => message.Device == "plc").SelectMany(message => message.Metrics)
                .Where(metric => metric["alias"].Number() == alias && metric["value"] is not null)
                .Select(metric => new Count(
                    metric["value"]!.GetValue<int>(), metric["timestamp"].Number()!.Value, metric.IsHistorical())),
        ];
    }

    public static List<int> Missing(this List<Count> counts, int last, int first = 1) =>
        [.. Enumerable.Range(first, last - first + 1).Except(counts.Select(count => count.Number))];

    /// <summary>
    /// Each number has one time however often it came, times rise with the numbers, and live ones never go back.
    /// </summary>
    public static void AssertTrueTimes(this List<Count> counts)
    {
        var times = counts.GroupBy(count => count.Number).OrderBy(same => same.Key)
            .Select(same => Assert.Single(same.Select(count => count.Time).Distinct())).ToList();
        Assert.Equal(times.Order(), times);
        var live = counts.Where(count => !count.IsHistorical).Select(count => count.Number).ToList();
        Assert.Equal(live.Order(), live);
    }
}
