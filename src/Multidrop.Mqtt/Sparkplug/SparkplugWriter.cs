using Google.Protobuf;

namespace Multidrop.Mqtt;

/// <summary>An edge node's messages on one connection, with their topics and their <c>seq</c> and <c>bdSeq</c>.</summary>
internal sealed class SparkplugWriter(MqttContext context, BrokerConnection connection)
{
    public const string Rebirth = "Node Control/Rebirth";

    private const ulong BdSeqAlias = 1;
    private const ulong DroppedAlias = 2;
    private const int LongestData = 100_000;

    private readonly string group = context.Setup.Get(MqttSettings.Group);
    private readonly string node = context.Setup.Get(MqttSettings.Node);
    private byte bdSeq;
    private byte seq;

    private ulong Timestamp => (ulong)context.UtcNow.ToUnixTimeMilliseconds();

    public string Topic(string kind, string? device = null) =>
        device is null ? $"spBv1.0/{group}/{kind}/{node}" : $"spBv1.0/{group}/{kind}/{node}/{device}";

    public Message CreateWill()
    {
        bdSeq = context.Carryover.NextBdSeq++;
        return Death(new());
    }

    public void NodeBirth()
    {
        seq = 0;
        var number = Counter(BdSeqAlias, bdSeq);
        number.Name = "bdSeq";
        var dropped = Counter(DroppedAlias, context.Health.Dropped);
        dropped.Name = "Dropped Updates";

        // It has no alias, so that a host can ask for it without having seen a birth.
        var rebirth = new Metric
        {
            Name = Rebirth,
            Timestamp = Timestamp,
            Datatype = (uint)MetricType.Boolean,
            BooleanValue = false
        };
        Send(Topic("NBIRTH"), [number, rebirth, dropped]);
    }

    public void DroppedUpdates() => Send(Topic("NDATA"), [Counter(DroppedAlias, context.Health.Dropped)]);

    public void NodeDeath() => connection.Publish(Death(new() { Timestamp = Timestamp }));

    public void DeviceBirth(EdgeDevice device, List<Metric> metrics) =>
        Send(Topic("DBIRTH", device.Source.Level), InOrder(metrics));

    public void DeviceDeath(EdgeDevice device) => Send(Topic("DDEATH", device.Source.Level), []);

    /// <summary>Sends nothing if there are no metrics, and several messages if there are many.</summary>
    public void DeviceData(EdgeDevice device, List<Metric> metrics)
    {
        if (metrics.Count == 0)
            return;
        var topic = Topic("DDATA", device.Source.Level);
        var room = Math.Min(LongestData, connection.LongestPacket - (3 * topic.Length) - 32);
        var (ordered, first, bytes) = (InOrder(metrics), 0, 0);
        for (var next = 0; next < ordered.Count; next++)
        {
            var size = ordered[next].CalculateSize() + 4;
            if (next > first && bytes + size > room)
            {
                Send(topic, ordered[first..next]);
                first = next;
                bytes = 0;
            }

            bytes += size;
        }

        Send(topic, first == 0 ? ordered : ordered[first..]);
    }

    /// <summary>
    /// The specification wants a payload in the order of time. Where the clock has been set back, that would let an older value
    /// of a tag have the last word, so such a list is left as it is.
    /// </summary>
    private static List<Metric> InOrder(List<Metric> metrics)
    {
        for (var i = 1; i < metrics.Count; i++)
        {
            if (metrics[i].Timestamp >= metrics[i - 1].Timestamp)
                continue;
            var keepsEachTagsOrder = metrics.Where(metric => !metric.IsHistorical).GroupBy(metric => metric.Alias)
                .All(tag => tag.Zip(tag.Skip(1)).All(pair => pair.First.Timestamp <= pair.Second.Timestamp));
            return keepsEachTagsOrder ? [.. metrics.OrderBy(metric => metric.Timestamp)] : metrics;
        }

        return metrics;
    }

    private Metric Counter(ulong alias, long value) =>
        new() { Alias = alias, Timestamp = Timestamp, Datatype = (uint)MetricType.Int64, LongValue = (ulong)value };

    private Message Death(Payload payload)
    {
        payload.Metrics.Add(new Metric { Name = "bdSeq", Datatype = (uint)MetricType.Int64, LongValue = bdSeq });
        return new(Topic("NDEATH"), payload.ToByteArray()) { IsAcknowledged = true };
    }

    private void Send(string topic, List<Metric> metrics)
    {
        var payload = new Payload { Timestamp = Timestamp, Seq = seq++, Metrics = { metrics } };

        // Leaving one out would leave a hole in the sequence, and the host would ask for rebirths without end.
        connection.Publish(new(topic, payload.ToByteArray()) { IsEssential = true });
    }
}
