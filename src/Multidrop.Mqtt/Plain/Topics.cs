namespace Multidrop.Mqtt;

/// <summary>The topics of plain MQTT. Devices and tags are given as their <see cref="TopicLevel"/>.</summary>
internal sealed class Topics(string prefix)
{
    public const string State = "$state";
    public const string Event = "$event";
    public const string Alarms = "$alarms";
    public const string Values = "$values";

    public string Status { get; } = $"{prefix}/$status";

    public string Gap { get; } = $"{prefix}/$gap";

    public string AllOfDevices { get; } = $"{prefix}/+/+";

    public string AllCommands { get; } = $"{prefix}/+/+/set";

    public string Of(string device, string subject) => $"{prefix}/{device}/{subject}";

    public string Result(string device, string tag) => $"{prefix}/{device}/{tag}/result";

    /// <summary>The levels after the prefix; none if the topic has another.</summary>
    public string[] Split(string topic) =>
        topic.StartsWith(prefix + "/", StringComparison.Ordinal) ? topic[(prefix.Length + 1)..].Split('/') : [];
}
