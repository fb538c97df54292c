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
        foreach (var nodes in candidates)
        {
            var present = nodes.FirstOrDefault(node => node == before.GetValueOrDefault(nodes.Key))
                ?? nodes.FirstOrDefault(holders[nodes.Key].Contains);
            if (present is not null)
                load[table[nodes.Key] = present]++;
        }

        foreach (var nodes in candidates.Where(nodes => !table.ContainsKey(nodes.Key)))
            load[table[nodes.Key] = LeastLoaded(nodes)]++;

        // Each node gives only what it has too much, so that no unit moves just to make room for another.
        var share = (table.Count + Able() - 1) / Able();
        MoveFromNodesAbove(share);
        MoveFromNodesAbove(1);
        return table;

        int Able() => Math.Max(1, reports.Count(report => report.Able.Length > 0));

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
