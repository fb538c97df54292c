using static Multidrop.Mqtt.Tests.EdgeNodeTests;

namespace Multidrop.Mqtt.Tests;

/// <summary>Each test bears the identifier of the requirement that it checks.</summary>
public sealed class DeviceCommandTests
{
    private const string Topic = "spBv1.0/works/DCMD/hall2/plc";

    [NeedsTheory("mosquitto", "npm:sparkplug-payload")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task TckIdMessageFlowDeviceDcmdSubscribe(string version)
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync($"{Node}, writes = on, version = {version}");
        var alias = (await tahu.HearAsync("DBIRTH"))["setpoint"]["alias"];

        var command = await tahu.EncodeAsync($$"""{"alias": {{alias}}, "type": "Float", "value": -2.3}, {{Order(1)}}""");
        await site.Client.PublishAsync(Topic, command);
        await site.Client.PublishAsync(Topic, command);
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(2)));
        await site.Until(() => site.Plc[11] == 2);

        Assert.Equal([(10, 65536 - 23), (11, 1), (11, 2)], site.Plc.Writes);
    }

    [NeedsTheory("mosquitto", "npm:sparkplug-payload")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task TckIdPayloadsDcmdRetain(string version)
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(1)), retain: true);
        await site.PublishAsync($"{Node}, writes = on, version = {version}");

        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(2)), retain: true);
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(3)));
        await site.Until(() => site.Plc[11] == 3);

        Assert.Equal([(11, 3)], site.Plc.Writes);
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdPayloadsDcmdTimestamp()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        await site.PublishAsync($"{Node}, writes = on");

        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(1), DateTimeOffset.UtcNow.AddMinutes(-2)));
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(2), DateTimeOffset.UnixEpoch));
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(Order(3)));
        await site.Until(() => site.Plc[11] == 3);

        Assert.Equal([(11, 3)], site.Plc.Writes);
    }

    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    public async Task TckIdOperationalBehaviorDataCommandsDcmdMetricValue()
    {
        await using var site = await Site.StartAsync();
        await using var tahu = new Tahu(site);
        var gateway = await site.PublishAsync(
            $"{Node}, writes = on", Site.Drive + "\n" + """signed { address = "hr:13:i16", access = read-write }""");
        string[] wrong =
        [
            """{"name": "order", "type": "UInt16", "value": null}""",
            """{"name": "order", "type": "Int16", "value": -1}""",
            """{"name": "signed", "type": "Int16", "value": 40000}""",
            """{"name": "order", "alias": 99, "type": "UInt16", "value": 1}""",
            """{"name": "order", "type": "UInt16", "value": 1, "isHistorical": true}""",
            Order(1) + """, {"name": "nobody", "type": "UInt16", "value": 1}""",
            Order(1) + """, {"name": "level", "type": "UInt16", "value": 1}""",
        ];

        foreach (var metrics in wrong)
            await site.Client.PublishAsync(Topic, await tahu.EncodeAsync(metrics));
        await site.Client.PublishAsync(Topic, """{"value": 1}""");
        await site.Client.PublishAsync(Topic, new byte[300_000]);
        await site.Client.PublishAsync(Topic, await tahu.EncodeAsync("""{"name": "signed", "type": "Int16", "value": -3}"""));
        await site.Until(() => site.Plc.Writes.Count > 0 && gateway["refused commands"] == "6");

        Assert.Equal([(13, 65536 - 3)], site.Plc.Writes);
    }

    /// <summary>The bytes are the specification's own examples.</summary>
    [Theory]
    [InlineData(new short[] { -30000, 30000 }, "D08A3075")]
    [InlineData(new[] { -1, 315338746 }, "FFFFFFFFFAAFCB12")]
    [InlineData(new ushort[] { 30, 52360 }, "1E0088CC")]
    [InlineData(new uint[] { 52, 3293969225 }, "3400000049FB55C4")]
    [InlineData(new[] { false, false, true, true, false, true, false, false, true, true, false, true }, "0C00000034D0")]
    [InlineData(new[] { "ABC", "hello" }, "4142430068656C6C6F00")]
    public void TckIdPayloadsMetricDatatypeValue(object array, string bytes)
    {
        var metric = new Metric();

        Assert.True(MetricValues.TryWrite(metric, MetricTypes.Of(array), array));

        Assert.Equal(bytes, Convert.ToHexString(metric.BytesValue.Span));
        Assert.Equal(array, MetricValues.Read(metric, MetricTypes.Of(array)));
        metric.BytesValue = Google.Protobuf.ByteString.CopyFrom(metric.BytesValue.Span[..^1]);
        Assert.Throws<MultidropException>(() => MetricValues.Read(metric, MetricTypes.Of(array)));
    }

    /// <summary>A value from before a reload goes out in its metric's present type, or not at all.</summary>
    [Theory]
    [InlineData(7.0, true)]
    [InlineData(7.5, false)]
    [InlineData(-1, false)]
    [InlineData(double.NaN, false)]
    [InlineData("7", false)]
    public void TckIdPayloadsMetricDatatypeReq(object value, bool fits) =>
        Assert.Equal(fits, MetricValues.TryWrite(new(), MetricType.UInt16, value));

    private static string Order(int value) => $$"""{"name": "order", "type": "UInt16", "value": {{value}}}""";
}
