using System.Text.Json;
using MQTTnet.Packets;

namespace Multidrop.Mqtt;

/// <summary>Looks at what the broker retains under the prefix, which an earlier plant may have left there.</summary>
internal sealed class RetainedSweep(MqttContext context, BrokerConnection connection, Topics topics)
{
    /// <summary>Some brokers take their time over retained messages, and none says when it has sent the last.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private TimeSpan? lastHeardAt;

    public void Begin()
    {
        connection.Subscribe(new MqttTopicFilter { Topic = topics.AllOfDevices, NoLocal = context.IsVersion5 });
        connection.AfterPing(() => lastHeardAt = context.Now);
    }

    /// <summary>Ends it if it is time to, and returns whether it did.</summary>
    public bool TryEnd()
    {
        if (lastHeardAt is not { } heardAt || context.Now - heardAt < Patience)
            return false;
        lastHeardAt = null;
        connection.Unsubscribe(topics.AllOfDevices);
        return true;
    }

    public void OnRetained()
    {
        if (lastHeardAt is not null)
            lastHeardAt = context.Now;
    }

    /// <summary>Whether a payload is a line of ours for just this topic. Whatever others retain there is left alone.</summary>
    public static bool IsOurs(byte[]? payload, string device, string subject)
    {
        try
        {
            using var document = JsonDocument.Parse(payload ?? []);
            var line = document.RootElement;
            return line.ValueKind == JsonValueKind.Object && Level(line, "device") == device && Level(line, "kind") switch
            {
                "value" => Level(line, "tag") == subject,
                "state" => subject == Topics.State,
                "alarms" => subject == Topics.Alarms,
                _ => false,
            };
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static string? Level(JsonElement line, string field) =>
        line.TryGetProperty(field, out var value) ? TopicLevel.Escape(value.ToString()) : null;
}
