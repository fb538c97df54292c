using Akka.Event;

namespace Multidrop.Cluster;

/// <summary>
/// What one node sends another. A stamp is a time on the clock of the node that made it, and comes back unchanged.
/// </summary>
internal abstract record NodeMessage(string From) : IDeadLetterSuppression;

/// <summary>To every node, on every beat: promise these units to this run of this node, and no others.</summary>
internal sealed record Claim(string From, long Run, long Plant, TimeSpan Stamp, long[] Keys) : NodeMessage(From);

/// <summary>The answer to a <see cref="Claim"/>: the units that are promised, and how the witness stands.</summary>
internal sealed record Grant(string From, long Run, long Plant, TimeSpan Stamp, bool IsReady, bool IsMember, long[] Keys)
    : NodeMessage(From);

/// <summary>To the planner, on every beat: the units that this node could own, and those that it does.</summary>
internal sealed record Report(string From, TimeSpan Stamp, long[] Able, long[] Held) : NodeMessage(From);

/// <summary>The answer to a <see cref="Report"/>: the units that the node should own.</summary>
internal sealed record Assignment(string From, TimeSpan Stamp, long[] Keys) : NodeMessage(From);

/// <summary>Part of a session, in which a client node uses a server node's devices.</summary>
internal abstract record SessionMessage(string From, long Session, bool IsFromClient) : NodeMessage(From);

/// <summary>
/// The next bytes of a <see cref="Pipe"/>, or none as a sign of life. The echo is the latest stamp from the other end.
/// </summary>
internal sealed record Segment(
    string From, long Session, bool IsFromClient, long Offset, long Acknowledged, TimeSpan Stamp, TimeSpan? Echo, byte[] Bytes)
    : SessionMessage(From, Session, IsFromClient);

/// <summary>The session is over.</summary>
internal sealed record Hangup(string From, long Session, bool IsFromClient) : SessionMessage(From, Session, IsFromClient);

/// <summary>Stands for a message that could not be read.</summary>
internal sealed record Unreadable(string Reason) : IDeadLetterSuppression;
