namespace Multidrop.Mqtt.Tests;

/// <summary>Each test bears the identifier of the requirement that it checks.</summary>
public sealed class EdgeNodeTests
{
    internal const string Node = "format = sparkplug, group = works, node = hall2";
    internal const string Rebirth = """{"name": "Node Control/Rebirth", "type": "Boolean", "value": true}""";

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsNbirthRebirthReq()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.RunAsync(Node);

        var birth = await tahu.HearAsync("NBIRTH");

        var rebirth = birth["Node Control/Rebirth"];
        Assert.Equal("spBv1.0/works/NBIRTH/hall2", site.Client.All.First().Topic);
        Assert.Equal(("Boolean", "false", null), (rebirth["type"]!.ToString(), rebirth["value"]!.ToString(), rebirth["alias"]));
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDataPublishDbirthValues()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        foreach (var (register, word) in new[] { (1, 0xFFFE), (2, 0xFFFF), (3, 0x41CC), (5, 0x4142), (10, 255) })
            site.Plc[register] = word;
        site.Cable.State = CableState.Cut;
        var gateway = await site.RunAsync(Node + ", writes = on", Site.Drive + """

            i16 = "hr:1:i16", u16 = "hr:1", i32 = "hr:1:i32", u32 = "hr:1:u32", u64 = "hr:1:u64", i64 = "hr:3:i64"
            f32 = "hr:3:f32", bit = "hr:1.1", text = "hr:5:text(2)", words = "hr:1:i16[2]", absent = "hr:2000"
            pulse { address = "hr:20", access = write }
            """);
        await site.Until(() => gateway.Plant.Tags.All(tag => !tag.IsReadable || gateway.Plant.Latest(tag.Path) is not null));
        site.Cable.State = CableState.Whole;

        var birth = await tahu.HearAsync("DBIRTH");

        string[] expected =
        [
            "absent 6 null 0", "bit 11 true 192", "f32 9 25.5 192", "i16 2 -2 192", "i32 3 -65537 192",
            "i64 4 \"4741164508809134080\" 192", "level 6 0 192", "order 6 0 192", "pulse 6 null 500", "setpoint 10 25.5 192",
            "text 12 \"AB\" 192", "u16 6 65534 192", "u32 8 \"4294901759\" 192", "u64 8 \"18446462595541762048\" 192",
            "words 23 \"FEFFFFFF\" 192",
        ];
        Assert.Equal(expected, birth.Metrics
            .Select(metric => $"{metric["name"]} {metric["datatype"]} " +
                $"{metric["value"]?.ToJsonString() ?? "null"} {metric.Property("Quality")}")
            .Order(StringComparer.Ordinal));
        var setpoint = birth["setpoint"];
        Assert.Equal(("Hz", "Target", "false"),
            (setpoint.Property("engUnit"), setpoint.Property("Documentation"), setpoint.Property("readOnly")));
        Assert.Equal("true", birth["level"].Property("readOnly"));
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsAliasUniqueness()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.RunAsync(Node, more: site.Link("a+b", Site.Drive));

        await tahu.HearAsync("DBIRTH", 2);

        var births = (await tahu.ReadAsync()).FindAll(message => message.Kind.EndsWith("BIRTH", StringComparison.Ordinal));
        Assert.Equal([null, "a%2Bb", "plc"], births.Select(birth => birth.Device).Order());
        Assert.Equal(8, births.SelectMany(birth => birth.Metrics).Select(metric => metric["alias"].Number()).OfType<long>()
            .Distinct().Count());
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsSequenceNumIncrementing()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.RunAsync(Node, Site.Counter, site.Link("b", Site.Counter) + site.Link("c", Site.Counter));

        (await tahu.UntilAsync(all => all.Count > 270)).AssertWellFormed();
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsAliasDataCmdRequirement()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync(Node);
        var birth = await tahu.HearAsync("DBIRTH");

        site.Plc[12] = 7;
        var all = await tahu.UntilAsync(all => all[^1].Metrics.Any(metric => metric["value"]?.ToString() == "7"));

        var metric = all[^1].Metrics.Last();
        Assert.Equal((birth["level"]["alias"].Number(), null), (metric["alias"].Number(), metric["name"]));
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsPropertysetQualityValueValue()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync(Node, """level = "hr:12" """);

        site.Plc.RefusesReads = true;
        var bad = (await tahu.UntilAsync(all => all is [.., { Kind: "DDATA" } last] && last.Metrics.Last()["value"] is null))[^1];
        site.Plc.RefusesReads = false;
        var good = (await tahu.UntilAsync(all => all[^1] != bad))[^1];

        Assert.Equal("""{"value":0,"type":"Int32"}""", bad.Metrics.Last()["properties"]!["Quality"]!.ToJsonString());
        Assert.Equal("192", good.Metrics.Single().Property("Quality"));
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDeviceDdeath()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync(Node);

        site.Plc.IsDown = true;
        Assert.Equal("plc", (await tahu.HearAsync("DDEATH")).Device);
        site.Plc[12] = 7;
        site.Plc.IsDown = false;
        await tahu.HearAsync("DBIRTH", 2);

        (await tahu.UntilAsync(
            all => all.SelectMany(message => message.Metrics).Any(metric => metric["value"]?.ToString() == "7")))
            .AssertWellFormed();
    }

    [NeedsTheory("mosquitto", "npm:sparkplug-payload")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task TckIdPayloadsNbirthBdseqRepeat(string version)
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync($"{Node}, version = {version}");

        site.Cable.State = CableState.Cut;
        var will = await tahu.HearAsync("NDEATH");
        site.Cable.State = CableState.Whole;
        var second = await tahu.HearAsync("NBIRTH", 2);

        Assert.Equal((0, 0), ((await tahu.HearAsync("NBIRTH"))["bdSeq"]["value"].Number(), will["bdSeq"]["value"].Number()));
        Assert.Equal((1, false, null), (will.Heard.Qos, will.Heard.IsRetained, will.Seq));
        Assert.InRange(second["bdSeq"]["value"].Number()!.Value, 1, 20);
    }

    [NeedsTheory("mosquitto", "npm:sparkplug-payload")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task TckIdOperationalBehaviorEdgeNodeIntentionalDisconnectNdeath(string version)
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        var gateway = await site.PublishAsync($"{Node}, version = {version}");

        await gateway.DisposeAsync();

        // The will has no timestamp, so this is the one that the node has published itself.
        var death = await tahu.HearAsync("NDEATH");
        Assert.NotNull(death.Payload["timestamp"]);
        Assert.Equal(0, death["bdSeq"]["value"].Number());
        await site.Until(() => site.Broker.Log.Contains("multidrop-works.hall2 disconnected", StringComparison.Ordinal));
    }

    [NeedsFact("mosquitto")]
    public async Task TckIdPrinciplesPersistenceCleanSession311()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync($"{Node}, version = 3.1.1");

        // Protocol level 4; a will at QoS 1 that is not retained, and a clean session.
        Assert.Contains("4D515454040E", Convert.ToHexString(site.Cable.Openings.First()), StringComparison.Ordinal);
    }

    [NeedsTheory("mosquitto", "npm:sparkplug-payload")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task TckIdOperationalBehaviorDataCommandsRebirthAction2(string version)
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync($"{Node}, version = {version}", Site.Counter, site.Link("other", Site.Drive));

        await site.Client.PublishAsync("spBv1.0/works/NCMD/hall2", await tahu.EncodeAsync(Rebirth));
        var birth = await tahu.HearAsync("NBIRTH", 2);
        var all = await tahu.UntilAsync(all => all.Count > all.IndexOf(birth) + 10);

        Assert.Equal(
            ["NBIRTH", "DBIRTH", "DBIRTH", "DDATA"], all.Skip(all.IndexOf(birth)).Take(4).Select(message => message.Kind));
        Assert.Equal(0, birth["bdSeq"]["value"].Number());
        all.AssertWellFormed();
        Counts.Of(all).AssertTrueTimes();
        Assert.Empty(Counts.Of(all).Missing(Counts.Of(all).Max(count => count.Number) - 5));
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDataPublishDbirth()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        var gateway = await site.PublishAsync(Node, more: site.Link("other", Site.Drive));
        await tahu.HearAsync("DBIRTH", 2);
        var before = (await tahu.ReadAsync()).Find(message => message is { Kind: "DBIRTH", Device: "plc" })!;

        site.Plc[13] = 9;
        site.WritePlant(Node, """added = "hr:13", level = "hr:12:i16" """);
        await gateway.Plant.ReloadAsync();
        var all = await tahu.UntilAsync(
            all => all.SelectMany(message => message.Metrics).Any(metric => metric["value"]?.ToString() == "9"));

        var after = all.FindLast(message => message.Kind == "DBIRTH")!;
        all.AssertWellFormed();
        Assert.Equal(2, all.Count(message => message.Kind == "NBIRTH"));
        Assert.Contains(all, message => message is { Kind: "DDEATH", Device: "other" });
        Assert.Equal(["added", "level"], after.Metrics.Select(metric => metric["name"]!.ToString()).Order());
        Assert.Equal(before["level"]["alias"].Number(), after["level"]["alias"].Number());
    }
}
