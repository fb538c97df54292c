using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace Multidrop.Mqtt.Tests;

/// <summary>A message, with the QoS and the retain flag that it was published with.</summary>
internal sealed record Heard(string Topic, byte[] Bytes, bool IsRetained, int Qos)
{
    public string Text => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => field ??= JsonNode.Parse(Bytes)!;

    public string? this[string name] => Bytes is [(byte)'{', ..] ? Json[name]?.ToString() : null;

    public override string ToString() => $"{Topic} {(Topic.StartsWith("spB", StringComparison.Ordinal) ? "" : Text)}";
}

/// <summary>Someone else at the broker, on MQTTnet's own client.</summary>
internal sealed class Client : IDisposable
{
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<Heard> heard = new();
    private readonly MqttClientOptions options;
    private readonly string filter;

    /// <param name="port">The broker's port.</param>
    /// <param name="filter">What to subscribe to.</param>
    /// <param name="isDurable">Whether the broker keeps messages for it while it is away.</param>
    public Client(int port, string filter, bool isDurable)
    {
        this.filter = filter;
        options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithProtocolVersion(MqttProtocolVersion.V500)
            .WithCleanSession(!isDurable).WithSessionExpiryInterval(isDurable ? 3600u : 0)
                .WithKeepAlivePeriod(TimeSpan.FromMinutes(5)).Build();
        client.ApplicationMessageReceivedAsync += news =>
        {
            var message = news.ApplicationMessage;
            heard.Enqueue(new(message.Topic, message.Payload.ToArray(), message.Retain, (int)message.QualityOfServiceLevel));
            return Task.CompletedTask;
        };
    }

    public IReadOnlyCollection<Heard> All => heard;

    public async Task ConnectAsync()
    {
        await Eventually.Holds(() => !client.IsConnected, () => "It is still connected.");
        if (!(await client.ConnectAsync(options)).IsSessionPresent)
        {
            await client.SubscribeAsync(
                new MqttTopicFilterBuilder().WithTopic(filter).WithAtLeastOnceQoS().WithRetainAsPublished().WithNoLocal()
                    .Build());
        }
    }

    public Task PublishAsync(string topic, string text, bool retain = false) =>
        PublishAsync(topic, Encoding.UTF8.GetBytes(text), retain);

    public Task PublishAsync(string topic, byte[] bytes, bool retain = false) => client.PublishAsync(new()
    {
        Topic = topic,
        PayloadSegment = bytes,
        Retain = retain,
        QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
    });

    public List<Heard> On(string topic) => [.. heard.Where(message => message.Topic == topic)];

    public void Dispose() => client.Dispose();
}
