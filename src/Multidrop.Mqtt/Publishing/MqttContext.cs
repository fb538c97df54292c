using Microsoft.Extensions.Logging;

namespace Multidrop.Mqtt;

/// <summary>What the parts of one run share.</summary>
internal sealed class MqttContext
{
    private readonly long startedAt;

    public MqttContext(ExtensionContext extension, Carryover carryover)
    {
        Extension = extension;
        Carryover = carryover;
        startedAt = Plant.Time.GetTimestamp();
        Logger = extension.Loggers.CreateLogger("Multidrop.Mqtt");
        Broker = BrokerAddress.Parse(Setup.Get(MqttSettings.Broker));
        IsVersion5 = Setup.Get(MqttSettings.Version) == "5";
        IsSparkplug = Setup.Get(MqttSettings.Format) == PayloadFormat.Sparkplug;
        Timeout = Setup.Get(MqttSettings.Timeout);
        CommandLifetime = Setup.Get(MqttSettings.CommandLifetime);
        Roster = new(Plant, new(Setup.Get(MqttSettings.Tags), Setup.Get(MqttSettings.Exclude)));
        Health = new(this);
        Commands = new(this);
    }

    public ExtensionContext Extension { get; }

    public Carryover Carryover { get; }

    public Plant Plant => Extension.Plant;

    public ExtensionSetup Setup => Extension.Setup;

    public ILogger Logger { get; }

    public BrokerAddress Broker { get; }

    public bool IsVersion5 { get; }

    public bool IsSparkplug { get; }

    public TimeSpan Timeout { get; }

    public TimeSpan CommandLifetime { get; }

    public Roster Roster { get; }

    public Health Health { get; }

    public CommandRunner Commands { get; }

    public RefusedTopics RefusedTopics { get; } = new();

    public Wakeup Wakeup { get; } = new();

    /// <summary>The time since the run began, on the monotonic clock.</summary>
    public TimeSpan Now => Plant.Time.GetElapsedTime(startedAt);

    public DateTimeOffset UtcNow => Plant.Time.GetUtcNow();

    /// <summary>
    /// It is the same after a restart and on every node, so the broker ends the last connection before it takes the next.
    /// </summary>
    public string ClientId => Setup.Get(MqttSettings.ClientId) is { Length: > 0 } given ? given
        : IsSparkplug ? $"multidrop-{Setup.Get(MqttSettings.Group)}.{Setup.Get(MqttSettings.Node)}"
        : $"multidrop-{Setup.Get(MqttSettings.Prefix).Replace('/', '.')}";
}
