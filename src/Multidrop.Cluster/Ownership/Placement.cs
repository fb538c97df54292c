namespace Multidrop.Cluster;

/// <summary>Spreads the units evenly over the nodes that can take them, and moves as few as that allows.</summary>
internal static class Placement
{
    /// <summary>The node for each unit. One that was placed before, or else is held somewhere, stays if it can.</summary>
    public static Dictionary<long, string> Plan(IReadOnlyList<Report> reports, IReadOnlyDictionary<long, string> before)
    {
        var candidates = reports.SelectMany(report => report.Able, (report, key) => (report.From, Key: key))
            .GroupBy(pair => pair.Key, pair => pair.From)
            .OrderBy(nodes => nodes.Count()).ThenBy(nodes => nodes.Key)
            .ToList();
        var holders = reports.SelectMany(report => report.Held, (report, key) => (Key: key, report.From))
            .ToLookup(pair => pair.Key, pair => pair.From);
        var load = reports.ToDictionary(report => report.From, _ => 0);
        var table = new Dictionary<long, string>();
        var duties = candidates.FindAll(nodes => Duties.IsDuty(nodes.Key));
        candidates.RemoveAll(nodes => Duties.IsDuty(nodes.Key));
        foreach (var nodes in candidates)
        {
            if (Present(nodes) is { } present)
                load[table[nodes.Key] = present]++;
        }

        foreach (var nodes in candidates.Where(nodes => !table.ContainsKey(nodes.Key)))
            load[table[nodes.Key] = LeastLoaded(nodes)]++;

        // Each node gives only what it has too much, so that no unit moves just to make room for another.
        var share = (table.Count + Able() - 1) / Able();
        MoveFromNodesAbove(share);
        MoveFromNodesAbove(1);

        // A duty is no load, and is never moved for balance.
        foreach (var nodes in duties)
            table[nodes.Key] = Present(nodes) ?? LeastLoaded(nodes);
        return table;

        int Able() => Math.Max(1, reports.Count(report => !report.Able.All(Duties.IsDuty)));

        string? Present(IGrouping<long, string> nodes) =>
            nodes.FirstOrDefault(node => node == before.GetValueOrDefault(nodes.Key))
            ?? nodes.FirstOrDefault(holders[nodes.Key].Contains);

        void MoveFromNodesAbove(int limit)
        {
            foreach (var nodes in candidates)
            {
                var (from, to) = (table[nodes.Key], LeastLoaded(nodes));
                if (load[from] > limit && load[from] > load[to] + 1)
                    (table[nodes.Key], load[from], load[to]) = (to, load[from] - 1, load[to] + 1);
            }
        }

        string LeastLoaded(IEnumerable<string> nodes) => nodes.Aggregate((best, node) => load[node] < load[best] ? node : best);
    }
}
