using Akka.Actor;
using Multidrop.Hosting;
using Multidrop.Plans;

namespace Multidrop.Cluster;

/// <summary>Puts a node together, and starts and stops its parts in order.</summary>
internal sealed class ClusterNode(NodeOptions options) : IClusterNode
{
    private NodeContext? context;
    private Membership? membership;
    private Task systemEnded = Task.CompletedTask;

    public ClusterStatus Status =>
        new(Node.Self, Node.Directory.State, Node.System?.ReachableMembers ?? [], Node.Directory.Owners());

    public NodeContext Node => context ?? throw new InvalidOperationException("The node belongs to no plant yet.");

    public void Attach(PlantRuntime runtime)
    {
        var (setup, layout) = ClusterCheck.Check(runtime.Plan, options);
        var node = context = new(runtime, setup, layout);
        runtime.RunsHere = link => node.Layout.KeyOf(link.Name) is { } key && node.Leases.Runs(key);
        runtime.Context.MaySend = link => node.Layout.KeyOf(link) is { } key && node.Leases.MaySend(key, node.Clock.Now);
    }

    public Task StartAsync(ActorSystem system)
    {
        var (node, plant) = (Node, Node.Runtime.Context);
        systemEnded = system.WhenTerminated;
        foreach (var peer in node.Setup.Nodes.Where(peer => peer != node.Self))
        {
            var ends = node.Peers[peer] = new(peer);
            ends.Client = system.ActorOf(plant.PropsFor(() => new PeerClient(node, ends)));
            ends.Server = system.ActorOf(plant.PropsFor(() => new PeerServer(node, peer)));
        }

        node.Steward = system.ActorOf(plant.PropsFor(() => new Steward(node)));
        node.Directory.Enter(NodeState.Joining, isPatient: true);
        if (node.Setup is { Credentials: null, IsOnLoopback: false })
            ClusterLog.Insecure(node.Logger, node.Self);
        return (membership = new(node)).StartAsync();
    }

    public void Adopt(PlantPlan plan) => Node.Directory.BeginReload(ClusterCheck.Recheck(plan, options, Node.Setup));

    public void OnAdopted() => Node.Directory.EndReload();

    public Task RunOnOneNodeAsync(string name, Func<CancellationToken, Task> work, CancellationToken cancellation) =>
        Node.Duties.RunAsync(name, work, cancellation);

    public async Task StopAsync()
    {
        if (membership is null)
            return;
        Node.Directory.Enter(NodeState.Stopped, isPatient: false);
        await FinishAsync(Node.Steward).ConfigureAwait(false);
        await Task.WhenAll(Node.Peers.Values.SelectMany(peer => new[] { FinishAsync(peer.Client), FinishAsync(peer.Server) }))
            .ConfigureAwait(false);

        // It stays a witness for the others' leases while it leaves.
        await membership.StopAsync().ConfigureAwait(false);
        Node.Steward.Tell(PoisonPill.Instance, ActorRefs.NoSender);
    }

    private Task<Task> FinishAsync(IActorRef actor)
    {
        var finish = new Finish();
        actor.Tell(finish, ActorRefs.NoSender);
        return Task.WhenAny(finish.Done.Task, systemEnded);
    }
}
