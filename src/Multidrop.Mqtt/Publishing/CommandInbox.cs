using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Multidrop.Mqtt;

/// <summary>
/// A subscription to commands, which knows of each whether it is retained. MQTT 5 says so. MQTT 3.1.1 hides it from those who are
/// subscribed already, so there a command waits while the subscription is renewed, which brings the retained ones again.
/// </summary>
internal sealed class CommandInbox(
    MqttContext context, BrokerConnection connection, string filter, bool isAcknowledged, Action<Delivery> onCommand)
{
    private const int MostWaiting = 10_000;

    private List<Delivery> waiting = [];
    private List<Delivery>? checking;

    public void Subscribe()
    {
        connection.SubscriptionRefused += refused =>
        {
            if (refused == filter && context.Setup.Get(PlantExtension.Writes))
                context.Health.CommandTrouble = $"No commands arrive, since the broker allows no subscription to {filter}.";
        };
        Renew();
    }

    public void OnDelivery(Delivery delivery)
    {
        // That is how a retained command is cleared.
        if (delivery.Payload is [])
            return;
        if (delivery.IsRetained && checking is not null)
        {
            MarkRetained(checking, delivery);
            MarkRetained(waiting, delivery);
        }
        else if (context.IsVersion5 || delivery.IsRetained || delivery.Payload is null)
        {
            onCommand(delivery);
        }
        else if (waiting.Count < MostWaiting)
        {
            waiting.Add(delivery);
            CheckWaiting();
        }
        else
        {
            context.Health.CountRefusedCommand(delivery.Topic, $"{MostWaiting} commands are waiting already.");
        }
    }

    private static void MarkRetained(List<Delivery> commands, Delivery retained)
    {
        for (var i = 0; i < commands.Count; i++)
        {
            if (commands[i].Topic == retained.Topic && commands[i].Payload.AsSpan().SequenceEqual(retained.Payload))
                commands[i] = commands[i] with { IsRetained = true };
        }
    }

    private void Renew() => connection.Subscribe(new MqttTopicFilter
    {
        Topic = filter,
        QualityOfServiceLevel = isAcknowledged ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
        RetainAsPublished = context.IsVersion5,
    });

    private void CheckWaiting()
    {
        if (checking is not null || waiting.Count == 0)
            return;
        var commands = checking = waiting;
        waiting = [];
        Renew();
        connection.AfterPing(() =>
        {
            checking = null;
            commands.ForEach(onCommand);
            CheckWaiting();
        });
    }
}
