namespace Multidrop.Cluster;

/// <summary>A node's standing in its cluster.</summary>
public enum NodeState
{
    /// <summary>It is looking for the others, after its start or after it was thrown out.</summary>
    Joining,

    /// <summary>It is a member, and may own links.</summary>
    Up,

    /// <summary>It reaches too few of the listed nodes, and owns no links until it reaches more.</summary>
    NoMajority,

    /// <summary>The nodes that it reaches have another plant. It owns no links until a majority has the same as it.</summary>
    DifferentPlant,

    /// <summary>It has not been started, or has been stopped.</summary>
    Stopped,
}

/// <summary>The cluster as one node sees it.</summary>
/// <param name="Node">This node's <c>host:port</c>.</param>
/// <param name="State">Its standing.</param>
/// <param name="Members">The members that are up and can be reached.</param>
/// <param name="Owners">The node that has each link, by the link's name. A link without a known owner is left out.</param>
public sealed record ClusterStatus(
    string Node, NodeState State, IReadOnlyList<string> Members, IReadOnlyDictionary<string, string> Owners);
