namespace Multidrop.Cluster;

/// <summary>
/// One node's settings, under the words of <c>multidrop.cluster</c>, as in <c>["tls.certificate"] = "node.pfx"</c>. They take
/// the place of the plant file's.
/// </summary>
public sealed record NodeOptions : NamedOptions
{
    /// <summary>Describes this node.</summary>
    /// <param name="node">Its <c>host:port</c>, as it stands among the <see cref="Nodes"/>.</param>
    public NodeOptions(string node)
        : base(node)
    {
    }

    /// <summary>Every node of the cluster as <c>host:port</c>, this one included.</summary>
    public IReadOnlyList<string>? Nodes
    {
        get => this[ClusterSettings.Nodes.Name]?.Split(',');
        init => this[ClusterSettings.Nodes.Name] = Spell(value);
    }

    /// <summary>
    /// How long the others leave a silent node its links: 2 s to 1 min, and the same on every node. Unset: 5 s.
    /// </summary>
    public TimeSpan? Lease { get => Read(ClusterSettings.Lease); init => this[ClusterSettings.Lease.Name] = Spell(value); }
}
