using Microsoft.Extensions.Logging;

namespace Multidrop.Mqtt;

/// <summary>Everything that the extension logs itself. Its troubles are logged by the plant, as its health.</summary>
internal static partial class MqttLog
{
    [LoggerMessage(400, LogLevel.Information, "Publishing to {Broker}.")]
    public static partial void Publishing(ILogger logger, BrokerAddress broker);

    [LoggerMessage(401, LogLevel.Warning, "A command on {Topic} was not run. {Reason}")]
    public static partial void CommandRefused(ILogger logger, string topic, string reason);

    [LoggerMessage(402, LogLevel.Warning, "{Count} updates were dropped. {Reason}")]
    public static partial void Dropped(ILogger logger, long count, string reason);

    [LoggerMessage(403, LogLevel.Warning, "{Count} updates have not reached the broker, and no history has them.")]
    public static partial void LeftBehind(ILogger logger, int count);
}
