namespace Multidrop.Mqtt;

/// <summary>Results and gaps, which no backlog has. Each is kept from one connection to the next until it is confirmed.</summary>
internal sealed class Notices(MqttContext context)
{
    private const int MostKept = 10_000;
    private const int MostAtOnce = 100;

    private readonly Queue<Message> unconfirmed = new();
    private Queue<Message> unsent = new();

    public void Add(string topic, byte[] payload)
    {
        if (unsent.Count >= MostKept)
        {
            context.Health.CountRefusedMessage(topic, "Commands come faster than their results can be sent.");
            return;
        }

        unsent.Enqueue(new(topic, payload) { IsAcknowledged = true });
        context.Wakeup.Set();
    }

    public void OnNewConnection()
    {
        unsent = new(unconfirmed.Concat(unsent));
        unconfirmed.Clear();
    }

    public void SendOn(BrokerConnection connection)
    {
        while (unconfirmed.Count < MostAtOnce && unsent.TryDequeue(out var notice))
        {
            unconfirmed.Enqueue(notice);
            connection.Publish(notice);
            connection.Then(() => unconfirmed.Dequeue());
        }
    }
}
