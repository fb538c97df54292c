using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace Multidrop.Mqtt;

/// <summary>
/// Reads an NCMD or a DCMD. Each method throws a <see cref="MultidropException"/> for one that is not to be run.
/// </summary>
internal static class SparkplugCommand
{
    public static bool AsksForRebirth(Delivery delivery) => Parse(delivery).Metrics switch
    {
        var metrics when metrics.FirstOrDefault(metric => metric.Name == SparkplugWriter.Rebirth) is { } asked =>
            asked.BooleanValue,
        _ => throw MultidropException.Invalid($"The node's only command is {SparkplugWriter.Rebirth}."),
    };

    /// <summary>All metrics of a DCMD are written, or none is.</summary>
    public static WriteTagsCommand ToWrite(Delivery delivery, EdgeDevice device, MqttContext context)
    {
        var payload = Parse(delivery);
        if (payload.Metrics.Count == 0)
            throw MultidropException.Invalid("It has no metric.");
        if (payload.Timestamp == 0 || payload.Timestamp > (ulong)context.UtcNow.AddYears(1).ToUnixTimeMilliseconds())
            throw MultidropException.Invalid("Its payload has no timestamp in milliseconds, so its age cannot be told.");
        var expires = DateTimeOffset.FromUnixTimeMilliseconds((long)payload.Timestamp) + context.CommandLifetime;
        return new(context.Commands.Caller, device.Source.Name, [.. payload.Metrics.Select(metric => ToValue(metric, device))])
        {
            // Sparkplug has no id for a command. With its timestamp, only a repetition has the same bytes.
            Id = Convert.ToHexString(
                SHA256.HashData([.. Encoding.UTF8.GetBytes(delivery.Topic), 0, .. delivery.Payload ?? []]), 0, 16),
            Expires = expires < delivery.Expires ? expires : delivery.Expires,
        };
    }

    private static KeyValuePair<string, object> ToValue(Metric metric, EdgeDevice device)
    {
        var tag = device.Find(metric) ?? throw MultidropException.Invalid(
            $"The device has no metric '{metric.Name}'{(metric.HasAlias ? $" with the alias {metric.Alias}" : "")}.");
        return metric.IsHistorical
            ? throw MultidropException.Invalid("A historical value is not written.")
            : new(tag.Info.Name, MetricValues.Read(metric, device.TypeOf(tag)));
    }

    private static Payload Parse(Delivery delivery)
    {
        if (CommandRunner.Objection(delivery) is { } objection)
            throw objection;
        try
        {
            return Payload.Parser.ParseFrom(delivery.Payload);
        }
        catch (InvalidProtocolBufferException)
        {
            throw MultidropException.Invalid("It is no Sparkplug B payload.");
        }
    }
}
