namespace Multidrop.Mqtt;

/// <summary>Runs what arrives on the <c>set</c> topics, and answers each with its result.</summary>
internal sealed class JsonCommands(MqttContext context, Topics topics, Notices notices)
{
    private readonly JsonPayloads payloads = new();

    public void OnCommand(Delivery delivery)
    {
        if (topics.Split(delivery.Topic) is [var device, var tag, "set"])
            _ = AnswerAsync(delivery, device, tag);
    }

    private async Task AnswerAsync(Delivery delivery, string deviceLevel, string tagLevel)
    {
        var (device, tag) = (TopicLevel.Unescape(deviceLevel), TopicLevel.Unescape(tagLevel));
        var target = device is null || tag is null ? null : context.Roster.Find(device)?.Find(tag);
        var command = delivery.Payload is { } payload ? JsonCommand.Parse(payload) : null;
        var error = CommandRunner.Objection(delivery) ?? command?.Mistake;
        if (error is null && target is not null && command?.Value is { } value)
        {
            error = await context.Commands.RunAsync(
                delivery.Topic, new WriteTagCommand(context.Commands.Caller, target.Info.Path, value)
                {
                    Id = command.Id,
                    Expires = command.Expires < delivery.Expires ? command.Expires : delivery.Expires,
                });
        }
        else
        {
            error ??= MultidropException.Invalid("No such tag is published. Use a tag's own topic, followed by /set.");
            context.Health.CountRefusedCommand(delivery.Topic, error.Reason);
        }

        // The result's topic is longer than the command's, and MQTT has no room for more than 65,535 bytes.
        const int LongestTopic = 10_000;
        if (delivery.Topic.Length <= LongestTopic)
        {
            notices.Add(
                topics.Result(deviceLevel, tagLevel),
                payloads.Result(context.UtcNow, device ?? deviceLevel, tag ?? tagLevel, command?.Id, error));
        }
    }
}
