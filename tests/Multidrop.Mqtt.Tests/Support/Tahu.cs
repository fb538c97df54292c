using System.Globalization;
using System.Text.Json.Nodes;

namespace Multidrop.Mqtt.Tests;

/// <summary>A Sparkplug message as npm's sparkplug-payload reads it.</summary>
internal sealed record Decoded(Heard Heard, JsonNode Payload)
{
    public string Kind => Heard.Topic.Split('/')[2];

    public string? Device => Heard.Topic.Split('/').ElementAtOrDefault(4);

    public long? Seq => Payload["seq"].Number();

    public IEnumerable<JsonNode> Metrics => Payload["metrics"]?.AsArray().OfType<JsonNode>() ?? [];

    public JsonNode this[string name] => Metrics.Single(metric => metric["name"]?.ToString() == name);
}

/// <summary>Eclipse Tahu's codec for JavaScript, in a process of its own, on what a client hears.</summary>
internal sealed class Tahu(Site site) : IAsyncDisposable
{
    private readonly OutsideProgram node = OutsideProgram.Start("node", Repository.PathOf("tests/interop/sparkplug.js"));
    private readonly List<Decoded> decoded = [];

    public async Task<byte[]> EncodeAsync(string metrics, DateTimeOffset? time = null)
    {
        await node.WriteLineAsync(
            $$"""{"timestamp": {{(time ?? DateTimeOffset.UtcNow).ToUnixTimeMilliseconds()}}, "metrics": [{{metrics}}]}""");
        return Convert.FromHexString(await node.ReadLineAsync());
    }

    /// <summary>All messages of the edge node so far.</summary>
    public async Task<List<Decoded>> ReadAsync()
    {
        var news = site.Client.All.Where(message => message.Topic.StartsWith("spBv1.0/works/", StringComparison.Ordinal))
            .Skip(decoded.Count).ToList();
        foreach (var message in news)
            await node.WriteLineAsync(Convert.ToHexString(message.Bytes));
        foreach (var message in news)
            decoded.Add(new(message, JsonNode.Parse(await node.ReadLineAsync())!));
        return [.. decoded];
    }

    public async Task<List<Decoded>> UntilAsync(Func<List<Decoded>, bool> condition)
    {
        while (await ReadAsync() is var all && !condition(all))
        {
            await site.Until(() => site.Client.All.Count(
                message => message.Topic.StartsWith("spBv1.0/works/", StringComparison.Ordinal)) > all.Count);
            Assert.True(all.Count < 100_000, site.Log);
        }

        return [.. decoded];
    }

    /// <summary>Waits for the so-manieth message of a kind.</summary>
    public async Task<Decoded> HearAsync(string kind, int number = 1) =>
        (await UntilAsync(all => all.Count(message => message.Kind == kind) >= number))
            .Where(message => message.Kind == kind).ElementAt(number - 1);

    public ValueTask DisposeAsync() => node.DisposeAsync();
}

internal static class SparkplugReading
{
    public static long? Number(this JsonNode? node) =>
        node is null ? null : long.Parse(node.ToString(), CultureInfo.InvariantCulture);

    public static string? Property(this JsonNode metric, string key) => metric["properties"]?[key]?["value"]?.ToString();

    public static bool IsHistorical(this JsonNode metric) => metric["isHistorical"]?.GetValue<bool>() == true;

    /// <summary>Holds a stream to what a host expects: the sequence, no data without a birth, and no unknown alias.</summary>
    public static void AssertWellFormed(this List<Decoded> messages)
    {
        Dictionary<string, HashSet<long?>> born = [];
        long? seq = null;
        foreach (var message in messages.Where(message => message.Kind != "NDEATH"))
        {
            Assert.Equal(message.Kind == "NBIRTH" ? 0 : (seq + 1) % 256, message.Seq);
            Assert.Equal((0, false), (message.Heard.Qos, message.Heard.IsRetained));
            Assert.NotNull(message.Payload["timestamp"]);
            Assert.All(message.Metrics, metric => Assert.NotNull(metric["timestamp"]));
            seq = message.Seq;
            if (message.Kind == "NBIRTH")
                born.Clear();
            else if (message.Kind == "DBIRTH")
                born.Add(message.Device!, [.. message.Metrics.Select(metric => metric["alias"].Number())]);
            else if (message.Kind == "DDEATH")
                Assert.True(born.Remove(message.Device!));
            else if (message.Kind == "DDATA")
                Assert.All(message.Metrics, metric => Assert.Contains(metric["alias"].Number(), born[message.Device!]));
        }
    }
}
