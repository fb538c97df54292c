using Multidrop.Timing;

namespace Multidrop.Cluster;

/// <summary>
/// Picks the seed node. With a fixed one, no cluster could form while that node is off, and it would found a second cluster
/// whenever it started cut off from the rest.
/// </summary>
internal sealed class Bootstrap(ClusterSetup setup)
{
    private TimeSpan nextTry;
    private TimeSpan strandedSince = Clock.Never;
    private int tries;

    /// <summary>The node to join now, if any: a member, or else this node if it is the first of a majority without one.</summary>
    public string? Seed(List<Grant> heard, TimeSpan age, TimeSpan now)
    {
        if (now < nextTry)
            return null;
        var members = heard.FindAll(node => node.IsMember && node.From != setup.Self);
        var present = setup.Nodes.Where(name => heard.Exists(node => node.From == name)).ToList();
        var founds = setup.IsMajority(present) && present[0] == setup.Self
            && (present.Count == setup.Nodes.Count || age >= setup.Lease / 2);
        var seed = members.Count > 0 ? members[tries++ % members.Count].From : founds ? setup.Self : null;
        nextTry = seed is null ? now : now + (8 * setup.Beat);
        return seed;
    }

    /// <summary>
    /// Whether this node has long been in a small cluster beside another. Akka never merges two, so it has to start over.
    /// </summary>
    public bool IsStranded(IReadOnlyList<string> members, List<Grant> heard, TimeSpan now)
    {
        var isApart = !setup.IsMajority(members) && heard.Exists(node => node.IsMember && !members.Contains(node.From));
        strandedSince = isApart ? Clock.Earlier(strandedSince, now) : Clock.Never;
        return isApart && now - strandedSince >= setup.Lease;
    }
}
