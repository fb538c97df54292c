using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Plans;

namespace Multidrop.Cluster;

/// <summary>Checks what a plant says of its cluster, and tells every mistake in one go.</summary>
internal sealed class ClusterCheck
{
    private readonly ProblemList problems = new();
    private readonly PlantPlan plan;
    private readonly NodeOptions given;
    private readonly SettingValues values;

    private ClusterCheck(PlantPlan plan, NodeOptions own)
    {
        var fromFile = plan.Cluster.Where(pair => own[pair.Key] is null).ToList();
        var places = fromFile.ToDictionary(pair => pair.Key, pair => pair.Value.Place);
        places[""] = places.GetValueOrDefault("nodes") ?? places.Values.FirstOrDefault() ?? $"node '{own.Name}'";
        foreach (var key in own.Values.Keys)
            places[key] = $"node '{own.Name}'";
        this.plan = plan;
        given = own with
        {
            Values = own.Values.SetItems(fromFile.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Value))),
            Places = places,
        };
        values = new(problems.Sift(given, ClusterSettings.All, key =>
            $"There is no cluster setting '{key}'. {Words.Suggest(key, ClusterSettings.All.Select(setting => setting.Name))}"));
    }

    /// <summary>Checks what is the same on every node. It opens no certificate, since those are on the nodes.</summary>
    public static (ClusterSetup Setup, Layout Layout) Check(PlantPlan plan)
    {
        var check = new ClusterCheck(plan, new(""));
        var shared = check.Shared("");
        check.problems.ThrowIfAny();
        return shared;
    }

    /// <summary>Checks everything that one node needs to start.</summary>
    public static (ClusterSetup Setup, Layout Layout) Check(PlantPlan plan, NodeOptions own)
    {
        var check = new ClusterCheck(plan, own);
        var self = check.problems.Try(check.given, "", "This node: ", () => NodeAddress.Parse(own.Name).ToString());
        var (setup, layout) = check.Shared(self ?? "");
        if (self is not null && setup.Nodes.Count > 0 && !setup.Nodes.Contains(self))
            check.Add("nodes", $"This node, {self}, is not in the list. Start it as one of {string.Join(", ", setup.Nodes)}.");
        if (check.Has(ClusterSettings.Certificate) && check.Has(ClusterSettings.Authority))
            setup.Credentials = Credentials.Load(check.given, check.problems);
        check.problems.ThrowIfAny();
        return (setup, layout);
    }

    /// <summary>Checks a reloaded plant. Two lists of nodes could each have a majority, so the cluster's settings stay.</summary>
    public static Layout Recheck(PlantPlan plan, NodeOptions own, ClusterSetup running)
    {
        var check = new ClusterCheck(plan, own);
        var (setup, layout) = check.Shared(running.Self);
        check.problems.ThrowIfAny();
        foreach (var setting in ClusterSettings.All)
        {
            var isSame = setting == ClusterSettings.Nodes
                ? setup.Nodes.SequenceEqual(running.Nodes)
                : setup.Values.Texts.GetValueOrDefault(setting.Name) == running.Values.Texts.GetValueOrDefault(setting.Name);
            var restart = setting == ClusterSettings.Nodes || setting == ClusterSettings.Lease
                ? "Stop every node, change it, and start them again."
                : "Restart the node.";
            if (!isSame)
                check.Add(setting.Name, $"A reload cannot change the cluster's setting {setting.Name}. {restart}");
        }

        check.problems.ThrowIfAny();
        return layout;
    }

    private (ClusterSetup Setup, Layout Layout) Shared(string self)
    {
        var setup = new ClusterSetup(self, values);
        if (given[ClusterSettings.Nodes.Name] is null or "")
            Add("nodes", "The cluster has no nodes. List them, as in multidrop.cluster.nodes = [\"192.0.2.1:4053\", ...].");
        if (setup.Nodes.Select(node => NodeAddress.Parse(node).IsLoopback).Distinct().Count() > 1)
            Add("nodes", "A node on loopback cannot be reached from another machine. Give each node its network address.");
        CheckSecurity(setup);
        return (setup, new(plan, setup, Ties(setup)));
    }

    private void CheckSecurity(ClusterSetup setup)
    {
        if (given.Values.Keys.Any(key => key.StartsWith("tls.", StringComparison.Ordinal)))
        {
            foreach (var missing in new[] { ClusterSettings.Certificate, ClusterSettings.Authority }.Where(setting => !Has(setting)))
                Add("", $"TLS needs {missing.Name}. {missing.Meaning}");
        }
        else if (!setup.IsOnLoopback && !values.Get(ClusterSettings.AllowInsecure))
        {
            Add("", "Off loopback, the nodes need TLS: whoever reaches a node's port could operate every device. Set " +
                "tls.certificate and tls.authority, or accept that risk with allow-insecure = on.");
        }
    }

    /// <summary>The nodes that may own each link, together with the links whose process images it carries.</summary>
    private Dictionary<LinkPlan, IReadOnlyList<string>> Ties(ClusterSetup setup)
    {
        var ties = plan.Links.ToDictionary(link => link, link => TieOf(link, setup));
        foreach (var (link, carrier) in Layout.Carriers(plan))
        {
            ties[carrier] = [.. ties[carrier].Intersect(ties[link])];
            if (ties[carrier].Count == 0 && setup.Nodes.Count > 0)
                Add(link, $"It runs beside '{carrier.Name}', which carries its image, but their nodes have none in common.");
        }

        return ties;
    }

    private IReadOnlyList<string> TieOf(LinkPlan link, ClusterSetup setup)
    {
        IReadOnlyList<string> tie = [];
        try
        {
            tie = NodeAddress.ParseList(link.Setup.Get(LinkSettings.Nodes));
        }
        catch (MultidropException error)
        {
            Add(link, $"nodes: {error.Reason}");
            return setup.Nodes;
        }

        if (setup.Nodes.Count == 0)
            return setup.Nodes;
        foreach (var stranger in tie.Except(setup.Nodes))
            Add(link, $"nodes: {stranger} is not a node of the cluster. {Words.Suggest(stranger, setup.Nodes)}");
        var isRemote = link.Setup.Endpoint.IsRemote || Layout.CarrierOf(link) is not null;
        if (tie.Count == 0 && !isRemote && setup.Nodes.Count > 1)
        {
            Add(link, $"{link.Setup.Endpoint} is on one machine, so the link must name the nodes that have it, " +
                $"as in nodes = [\"{setup.Nodes[0]}\"].");
        }

        return tie.Count == 0 ? setup.Nodes : tie;
    }

    private bool Has(Drivers.Setting<string> setting) => values.Get(setting).Length > 0;

    private void Add(string setting, string message) => problems.Add(given, setting, message);

    private void Add(LinkPlan link, string message) => problems.Add(new($"link '{link.Name}'", message));
}
