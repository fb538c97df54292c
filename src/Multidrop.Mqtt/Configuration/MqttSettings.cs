using Multidrop.Drivers;

namespace Multidrop.Mqtt;

internal enum PayloadFormat
{
    Json,
    Sparkplug,
}

/// <summary>The words of the section <c>multidrop.mqtt</c>.</summary>
internal static class MqttSettings
{
    public static readonly Setting<string> Broker =
        Setting.Text("broker", "", "The broker, as mqtt://host:1883, or as mqtts://host:8883 for TLS.");

    public static readonly Setting<string> Version = new(
        "version", "5", "The version of MQTT: 5 or 3.1.1.",
        text => text is "5" or "3.1.1" ? text : throw MultidropException.Invalid($"'{text}' is neither 5 nor 3.1.1."));

    public static readonly Setting<string> ClientId = Setting.Text(
        "client-id", "", "The name at the broker. Unless set, it is made of the prefix, or of the group and the node.");

    public static readonly Setting<string> Username = Setting.Text("username", "", "The user at the broker.");

    public static readonly Setting<string> Password =
        Setting.Text("password", "", "That user's password. Take it from the environment.");

    public static readonly Setting<string> Authority = Setting.Text(
        "tls.authority", "", "A PEM file with the authorities that vouch for the broker. Unless set, those of this machine.");

    public static readonly Setting<string> Certificate =
        Setting.Text("tls.certificate", "", "The client's certificate: a PKCS #12 file with its key, or a PEM file.");

    public static readonly Setting<string> Key = Setting.Text("tls.key", "", "The key of a PEM certificate.");

    public static readonly Setting<string> KeyPassword = Setting.Text("tls.password", "", "The key's password.");

    public static readonly Setting<bool> AllowInsecure =
        Setting.Switch("allow-insecure", false, "On permits a password or writes without TLS, with a broker on another machine.");

    public static readonly Setting<TimeSpan> Timeout = Setting.Duration(
        "timeout", TimeSpan.FromSeconds(10), "How long the broker may confirm nothing before the connection is given up.");

    public static readonly Setting<PayloadFormat> Format =
        Setting.Choice("format", PayloadFormat.Json, "The topics and payloads: json or sparkplug.");

    public static readonly Setting<string> Tags =
        Setting.Text("tags", "*", "The tags to publish, as a list of device/tag or device. A * stands for any text.");

    public static readonly Setting<string> Exclude = Setting.Text("exclude", "", "The tags to leave out, in the same form.");

    public static readonly Setting<string> Prefix =
        Setting.Text("prefix", "multidrop", "JSON: the start of every topic. Each plant needs its own.");

    public static readonly Setting<bool> Batch =
        Setting.Switch("batch", false, "JSON: on sends a device's changes together, instead of each on its tag's topic.");

    public static readonly Setting<bool> Retain =
        Setting.Switch("retain", true, "JSON: off has the broker retain nothing, for one that cannot.");

    public static readonly Setting<string> Group = Setting.Text("group", "", "Sparkplug: the group ID.");

    public static readonly Setting<string> Node = Setting.Text("node", "", "Sparkplug: the edge node ID.");

    public static readonly Setting<string> PrimaryHost =
        Setting.Text("primary-host", "", "Sparkplug: the ID of a host application. Nothing is published while it is offline.");

    public static readonly Setting<TimeSpan> HostOverlap = Setting.Duration(
        "host-overlap", TimeSpan.FromSeconds(5), "Sparkplug: how much is sent again from before the primary host was lost.");

    public static readonly Setting<TimeSpan> CommandLifetime =
        Setting.Duration("command-lifetime", TimeSpan.FromSeconds(10), "The age at which a command expires at the latest.");

    public static readonly Setting<int> BacklogRate =
        Setting.Number("backlog-rate", 20_000, 1, 10_000_000, "The most updates a second that are sent from the backlog.");

    public static readonly Setting<int> Buffer =
        Setting.Number("buffer", 250_000, 0, 100_000_000, "The most updates that are kept in memory while there is no history.");

    public static readonly Setting<TimeSpan> TakeoverOverlap = Setting.Duration(
        "takeover-overlap", TimeSpan.FromSeconds(30), "In a cluster: how much a node sends from before it took over.");

    public static IReadOnlyList<Setting> OfJson { get; } = [Prefix, Batch, Retain];

    public static IReadOnlyList<Setting> OfSparkplug { get; } = [Group, Node, PrimaryHost, HostOverlap];

    public static IReadOnlyList<Setting> OfTls { get; } = [Authority, Certificate, Key, KeyPassword];

    public static IReadOnlyList<Setting> All { get; } =
    [
        Broker, Version, ClientId, Username, Password, .. OfTls, AllowInsecure, Timeout, Format, Tags, Exclude, .. OfJson,
        .. OfSparkplug, PlantExtension.Writes, CommandLifetime, BacklogRate, Buffer, TakeoverOverlap,
    ];
}
