namespace Multidrop.Cluster;

/// <summary>What the listed nodes, this one included, last said of themselves in answer to a claim.</summary>
internal sealed class Neighbours(ClusterSetup setup)
{
    private readonly Dictionary<string, Grant> latest = [];
    private readonly Dictionary<string, TimeSpan> agreedAt = [];

    /// <summary>Returns whether it is news that the node has another plant.</summary>
    public bool Note(Grant grant, long plant)
    {
        var isNews = grant.Plant != plant && latest.GetValueOrDefault(grant.From)?.Plant != grant.Plant;
        latest[grant.From] = grant;
        if (grant.Plant == plant && grant.IsReady)
            agreedAt[grant.From] = grant.Stamp;
        return isNews;
    }

    /// <summary>
    /// Whether a majority has lately been willing to grant. A reload that reaches the nodes one by one does not end that.
    /// </summary>
    public bool HasMajority(TimeSpan now) =>
        setup.IsMajority(agreedAt.Where(pair => now - pair.Value < setup.Hold).Select(pair => pair.Key));

    public List<Grant> Heard(TimeSpan now) => [.. latest.Values.Where(grant => now - grant.Stamp < setup.Lease / 2)];
}
