namespace Multidrop.Cluster;

/// <summary>
/// One node's promises: it grants a unit to one claimant at a time, until that claimant lets go or the lease has passed. Since
/// an owner needs a majority's promise, and any two majorities share a witness, there are never two owners, whatever the
/// planner or the membership believe.
/// </summary>
internal sealed class Witness(ClusterSetup setup, TimeSpan startedAt)
{
    private readonly Dictionary<long, Promise> promises = [];

    /// <summary>Whether it knows of everything that an earlier process at this address may have promised.</summary>
    public bool IsReady { get; private set; }

    /// <summary>The claimed units that are now promised to the claimant. What it no longer claims is free at once.</summary>
    public long[] Consider(Claim claim, Layout layout, TimeSpan now)
    {
        foreach (var (run, _) in promises.Where(pair => pair.Value.Until <= now).ToList())
            promises.Remove(run);
        var before = promises.GetValueOrDefault(claim.Run);
        if (claim.Stamp < before?.Stamp)
            return [];
        if (!IsReady)
        {
            promises[claim.Run] = new(claim.From, claim.Stamp, [.. claim.Keys], now + setup.Lease);
            IsReady = now - startedAt >= setup.Lease || KnowsAllClaims();
            return [];
        }

        before?.Keys.IntersectWith(claim.Keys);
        if (claim.Plant != layout.Fingerprint)
        {
            if (before is not null)
                promises[claim.Run] = before with { Stamp = claim.Stamp };
            return [];
        }

        // A link that a reload has renamed may be the same wire, so nothing new is granted while an old key is still held.
        var others = promises.Where(pair => pair.Key != claim.Run).Select(pair => pair.Value.Keys).ToList();
        var isUnsettled = others.Exists(keys => !keys.All(key => layout.Units.ContainsKey(key) || Duties.IsDuty(key)));
        long[] granted =
            [.. claim.Keys.Where(
                key => !others.Exists(keys => keys.Contains(key)) && (!isUnsettled || before?.Keys.Contains(key) == true))];
        promises[claim.Run] = new(claim.From, claim.Stamp, [.. granted], now + setup.Lease);
        return granted;
    }

    /// <summary>
    /// A node claims all that it holds. So if every node has spoken and none contradicts another, nothing is forgotten.
    /// </summary>
    private bool KnowsAllClaims() => promises.Values.DistinctBy(promise => promise.Node).Count() == setup.Nodes.Count
        && promises.Values.SelectMany(promise => promise.Keys).CountBy(key => key).All(pair => pair.Value == 1);

    private sealed record Promise(string Node, TimeSpan Stamp, HashSet<long> Keys, TimeSpan Until);
}
