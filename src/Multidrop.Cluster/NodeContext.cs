using Akka.Actor;
using Microsoft.Extensions.Logging;
using Multidrop.Hosting;
using Multidrop.Timing;

namespace Multidrop.Cluster;

/// <summary>What the parts of one node share. They live in the plant's actor system, and so outlast a membership.</summary>
internal sealed class NodeContext
{
    private volatile Layout layout;
    private volatile ClusterSystem? system;

    public NodeContext(PlantRuntime runtime, ClusterSetup setup, Layout layout)
    {
        (Runtime, Setup, this.layout) = (runtime, setup, layout);
        Logger = runtime.Context.Telemetry.Loggers.CreateLogger("Multidrop.Cluster");
        Leases = new(setup);
        Directory = new(this);
        Duties = new(this);
    }

    public PlantRuntime Runtime { get; }

    public ClusterSetup Setup { get; }

    public ILogger Logger { get; }

    public Leases Leases { get; }

    public DeviceDirectory Directory { get; }

    public Duties Duties { get; }

    /// <summary>The units and duties that this node may own.</summary>
    public long[] Ownable => [.. Layout.Reachable, .. Duties.Keys];

    public string Self => Setup.Self;

    public Clock Clock => Runtime.Context.Clock;

    public Layout Layout { get => layout; set => layout = value; }

    /// <summary>The way to the other nodes; null between two memberships.</summary>
    public ClusterSystem? System { get => system; set => system = value; }

    public IActorRef Steward { get; set; } = ActorRefs.Nobody;

    /// <summary>This node's two ends towards each other node. Filled once, before the first message.</summary>
    public Dictionary<string, Peer> Peers { get; } = [];

    /// <summary>At most once: a message may be lost, and is never doubled.</summary>
    public void Send(string node, NodeMessage message) => system?.Send(node, message);
}
