using System.Buffers;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>
/// One connection to the broker. What is given to it leaves in order, as fast as the broker confirms. No call waits: the session
/// calls <see cref="Transmit"/> whenever it is woken.
/// </summary>
internal sealed class BrokerConnection(MqttContext context) : IAsyncDisposable
{
    private const int MostUnacknowledged = 1000;
    private const int MostUnconfirmedBytes = 512 * 1024;
    private const int MostBufferedBytes = 64 * 1024;

    /// <summary>On a slow line, these pings are what shows that it still moves.</summary>
    private const int MostBytesWithoutPing = 16 * 1024;

    private static readonly TimeSpan LongestWithoutProof = TimeSpan.FromMilliseconds(500);

    // Messages, other packets, and actions that wait for the confirmation of all before them.
    private readonly Queue<object> queue = new();
    private readonly CancellationTokenSource closing = new();
    private DeliveryWindow window = new(context.Now);
    private PacketStream? stream;
    private Task reading = Task.CompletedTask;
    private Task writing = Task.CompletedTask;
    private Exception? failure;
    private int mostUnacknowledged = MostUnacknowledged;
    private TimeSpan pingEvery;

    public event Action<Delivery>? Delivered;

    /// <summary>Tells the filter of a subscription that the broker does not allow.</summary>
    public event Action<string>? SubscriptionRefused;

    public long LongestPacket { get; private set; } = 256 * 1024 * 1024;

    /// <summary>
    /// Whether little is under way, so that a live value would not wait long behind something that is sent now.
    /// </summary>
    public bool IsQuiet => window.Bytes < 4 * MostBytesWithoutPing;

    private PacketStream Stream => stream ?? throw new InvalidOperationException("The connection is not open.");

    private bool HasRoom =>
        window.Unacknowledged < mostUnacknowledged && window.Bytes < MostUnconfirmedBytes && Stream.Buffered < MostBufferedBytes;

    /// <exception cref="BrokerException">It has failed.</exception>
    public async Task OpenAsync(Func<Message> will, CancellationToken cancellation)
    {
        (stream, var terms) = await new Handshake(context).RunAsync(will, cancellation);
        window = new(context.Now);
        pingEvery = TimeSpan.FromTicks(Math.Min(context.Timeout.Ticks, context.CommandLifetime.Ticks) / 4);
        if (terms.ServerKeepAlive > 0 && terms.ServerKeepAlive < 2 * pingEvery.TotalSeconds)
            pingEvery = TimeSpan.FromSeconds(terms.ServerKeepAlive / 2.0);
        if (terms.ReceiveMaximum > 0)
            mostUnacknowledged = Math.Min((int)terms.ReceiveMaximum, MostUnacknowledged);
        if (terms.MaximumPacketSize > 0)
            LongestPacket = terms.MaximumPacketSize;
        reading = GuardAsync(ReadAsync);
    }

    public void Publish(Message message) => queue.Enqueue(message);

    public void Subscribe(MqttTopicFilter filter) => queue.Enqueue(new MqttSubscribePacket { TopicFilters = [filter] });

    public void Unsubscribe(string filter) => queue.Enqueue(new MqttUnsubscribePacket { TopicFilters = [filter] });

    /// <summary>Runs an action once the broker has confirmed everything so far; never, if the connection ends first.</summary>
    public void Then(Action confirmed) => queue.Enqueue(confirmed);

    /// <summary>
    /// Like <see cref="Then"/>, with a ping at once. What the broker had to send before its answer has come too.
    /// </summary>
    public void AfterPing(Action answered)
    {
        queue.Enqueue(MqttPingReqPacket.Instance);
        Then(answered);
    }

    /// <summary>Sends what there is room for.</summary>
    /// <param name="produce">Is called while there is room and nothing waits. False if it has nothing.</param>
    /// <exception cref="BrokerException">The connection has ended.</exception>
    public void Transmit(Func<bool> produce)
    {
        var now = context.Now;
        ThrowIfEnded(now);
        while (HasRoom && (queue.Count > 0 || produce()))
        {
            if (queue.TryDequeue(out var next))
                Send(next, now);
        }

        if (now - window.LastPingAt >= (window.BytesWithoutPing > 0 && pingEvery > LongestWithoutProof
            ? LongestWithoutProof : pingEvery))
        {
            Ping(now);
        }

        if (writing.IsCompleted && Stream.Buffered > 0)
            writing = GuardAsync(() => Stream.FlushAsync(closing.Token));
    }

    /// <summary>Says goodbye. Everything before must have been confirmed.</summary>
    public async Task DisconnectAsync(bool withWill)
    {
        await writing;
        Stream.Write(new MqttDisconnectPacket
        {
            ReasonCode = withWill
                ? MqttDisconnectReasonCode.DisconnectWithWillMessage : MqttDisconnectReasonCode.NormalDisconnection,
        });
        writing = GuardAsync(() => Stream.FlushAsync(closing.Token));
        await writing;
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await Task.WhenAll(reading, writing);
        stream?.Dispose();
        closing.Dispose();
    }

    private void ThrowIfEnded(TimeSpan now)
    {
        if (failure is not null)
        {
            var reason = $"The connection to {context.Broker} has ended. {failure.GetBaseException().Message.TrimEnd('.')}.";
            throw Handshake.IsOfConnection(failure)
                ? new BrokerException(reason, failure) : new InvalidOperationException(reason, failure);
        }

        if (now - window.MovedAt > context.Timeout)
            throw new BrokerException($"{context.Broker} has confirmed nothing for {Values.Format(context.Timeout)}.");
    }

    private void Send(object next, TimeSpan now)
    {
        switch (next)
        {
            case Message message:
                Send(message, now);
                break;
            case Action confirmed:
                window.Then(confirmed);
                break;
            case MqttPacketWithIdentifier request:
                request.PacketIdentifier = window.NextId();
                window.Add(request.PacketIdentifier, request, Stream.Write(request));
                break;
            default:
                Ping(now);
                break;
        }
    }

    private void Send(Message message, TimeSpan now)
    {
        const int LongestHeader = 10;
        if (message.Payload.Length + Encoding.UTF8.GetByteCount(message.Topic) + LongestHeader > LongestPacket)
        {
            OnRefused(message, $"The broker takes no more than {LongestPacket} bytes in a packet.");
            return;
        }

        if (context.RefusedTopics.ReasonFor(message.Topic, now) is { } reason)
        {
            OnRefused(message, reason);
            return;
        }

        var packet = new MqttPublishPacket
        {
            Topic = message.Topic,
            PayloadSegment = message.Payload,
            Retain = message.IsRetained
        };
        context.Health.CountMessage();
        if (message.IsAcknowledged)
        {
            packet.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
            packet.PacketIdentifier = window.NextId();
            window.Add(packet.PacketIdentifier, message, Stream.Write(packet));
            return;
        }

        window.AddUnacknowledged(Stream.Write(packet));
        if (window.BytesWithoutPing >= MostBytesWithoutPing)
            Ping(now);
    }

    private void Ping(TimeSpan now)
    {
        Stream.Write(MqttPingReqPacket.Instance);
        window.AddPing(now);
    }

    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception cause)
        {
            failure ??= cause;
        }

        context.Wakeup.Set();
    }

    private async Task ReadAsync()
    {
        while (true)
        {
            // A flood from the broker must leave the others their turn.
            await Task.Yield();
            await Stream.FillAsync(closing.Token);
            while (Stream.Read(out var isTooLong) is { } packet)
                OnPacket(packet, isTooLong);
            context.Wakeup.Set();
        }
    }

    private void OnPacket(MqttPacket packet, bool isTooLong)
    {
        switch (packet)
        {
            case MqttPublishPacket publication:
                OnPublication(publication, isTooLong);
                break;
            case MqttPacketWithIdentifier answer:
                OnAnswer(answer);
                break;
            case MqttPingRespPacket:
                window.OnPingAnswered(context.Now);
                break;
            case MqttDisconnectPacket { ReasonCode: MqttDisconnectReasonCode.SessionTakenOver }:
                throw new BrokerException($"Another client has the id '{context.ClientId}'. Give each its own client-id.");
            case MqttDisconnectPacket goodbye:
                throw new BrokerException($"The broker's reason is {goodbye.ReasonCode}.");
        }
    }

    private void OnAnswer(MqttPacketWithIdentifier answer)
    {
        switch (answer, window.SubjectOf(answer.PacketIdentifier))
        {
            case (MqttPubAckPacket { ReasonCode: MqttPubAckReasonCode.NotAuthorized }, Message message):
                OnTopicRefused(message, "The broker does not allow it. Check its access rules.");
                break;
            case (MqttPubAckPacket { ReasonCode: MqttPubAckReasonCode.TopicNameInvalid }, Message message):
                OnTopicRefused(message, "The broker does not take such a topic.");
                break;
            case (MqttPubAckPacket { ReasonCode: >= MqttPubAckReasonCode.UnspecifiedError } refusal, _):
                // This may pass, so the message stays unconfirmed, and is sent again on the next connection.
                throw new BrokerException($"The broker has refused a message, with the reason {refusal.ReasonCode}.");
            case (MqttSubAckPacket { ReasonCodes: [>= MqttSubscribeReasonCode.UnspecifiedError] }, MqttSubscribePacket request):
                SubscriptionRefused?.Invoke(request.TopicFilters[0].Topic);
                break;
        }

        window.OnAcknowledged(answer.PacketIdentifier, context.Now);
    }

    private void OnTopicRefused(Message message, string reason)
    {
        // Then the broker allows nothing at all, and every topic deserves a new try once that is mended.
        if (message.IsEssential)
            context.RefusedTopics.Clear();
        else
            context.RefusedTopics.Add(message.Topic, reason, context.Now);
        OnRefused(message, reason);
    }

    /// <summary>A message that will never be taken must not hold up all the others.</summary>
    private void OnRefused(Message message, string reason)
    {
        if (message.IsEssential)
            throw new BrokerException($"{message.Topic} cannot be published. {reason}");
        context.Health.CountRefusedMessage(message.Topic, reason);
    }

    private void OnPublication(MqttPublishPacket publication, bool isTooLong)
    {
        if (publication.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce)
            Stream.Write(new MqttPubAckPacket { PacketIdentifier = publication.PacketIdentifier });

        // The session is a clean one, so a repetition follows its original on this very connection.
        if (publication.Dup)
            return;

        // It may have been held up on its way, or in our socket while this process was paused. So its age is taken to be the
        // greatest that is possible.
        var left = window.ProvedAt + context.CommandLifetime - context.Now;
        if (publication.MessageExpiryInterval > 0 && publication.MessageExpiryInterval < left.TotalSeconds)
            left = TimeSpan.FromSeconds(publication.MessageExpiryInterval);
        var expires = context.UtcNow + left;
        Delivered?.Invoke(new(publication.Topic, isTooLong ? null : publication.Payload.ToArray(), publication.Retain, expires));
    }
}
