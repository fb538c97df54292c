using Microsoft.Extensions.Logging;

namespace Multidrop.Cluster;

/// <summary>Everything that a node logs. A state is told when it changes.</summary>
internal static partial class ClusterLog
{
    [LoggerMessage(100, LogLevel.Information, "Node {Node} is up.")]
    public static partial void Up(ILogger logger, string node);

    [LoggerMessage(101, LogLevel.Warning, "Node {Node} owns no links. {Reason}")]
    public static partial void Idle(ILogger logger, string node, string reason);

    [LoggerMessage(102, LogLevel.Error,
        "Node {Node} has a different plant from node {Peer}. Only the plant that a majority of the nodes has is run. " +
        "Give every node the same plant file and tag lists.")]
    public static partial void DifferentPlant(ILogger logger, string node, string peer);

    [LoggerMessage(103, LogLevel.Warning, "Node {Node} is no longer a member of the cluster, and will join again.")]
    public static partial void Rejoining(ILogger logger, string node);

    [LoggerMessage(104, LogLevel.Warning, "{Reason} It will be tried again.")]
    public static partial void CannotListen(ILogger logger, string reason);

    [LoggerMessage(105, LogLevel.Warning, "A peer was refused. {Reason}")]
    public static partial void Refused(ILogger logger, string reason);

    [LoggerMessage(106, LogLevel.Warning, "Node {Node} runs without TLS: whoever reaches its port can operate every device.")]
    public static partial void Insecure(ILogger logger, string node);

    [LoggerMessage(110, LogLevel.Information, "Node {Node} takes link {Link}.")]
    public static partial void Takes(ILogger logger, string node, string link);

    [LoggerMessage(111, LogLevel.Information, "Node {Node} has given up link {Link}.")]
    public static partial void GaveUp(ILogger logger, string node, string link);

    [LoggerMessage(112, LogLevel.Warning,
        "Node {Node} closes link {Link}, because a majority of the nodes has not confirmed it in time. The node was cut off, " +
        "paused or overloaded, or has a different plant.")]
    public static partial void LeaseLost(ILogger logger, string node, string link);

    [LoggerMessage(120, LogLevel.Warning, "Contact with node {Peer} is lost. {Reason}")]
    public static partial void ContactLost(ILogger logger, string peer, string reason);

    [LoggerMessage(121, LogLevel.Warning,
        "The updates of node {Peer} come faster than they can be carried: at least {Count} were dropped. Lengthen 'every', or " +
        "give the tags a deadband.")]
    public static partial void FellBehind(ILogger logger, string peer, long count);

    [LoggerMessage(122, LogLevel.Warning, "{Operation} on device {Device} failed as outcome-unknown. {Reason}")]
    public static partial void OutcomeUnknown(ILogger logger, string operation, string device, string reason);

    [LoggerMessage(130, LogLevel.Error, "A step of the cluster's work failed. The node goes on.")]
    public static partial void Fault(ILogger logger, Exception cause);

    [LoggerMessage(131, LogLevel.Debug, "{Source}: {Text}")]
    public static partial void Akka(ILogger logger, Exception? cause, string source, object? text);

    [LoggerMessage(113, LogLevel.Information, "Node {Node} takes the turn of the extension {Extension}.")]
    public static partial void TakesTurn(ILogger logger, string node, string extension);
}
