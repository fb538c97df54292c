using Akka.Actor;
using Akka.Event;
using Multidrop.Timing;

namespace Multidrop.Cluster;

/// <summary>
/// Claims what the planner gives this node, opens it once a majority agrees, and closes it when either no longer does.
/// </summary>
internal sealed class Steward(NodeContext node) : NodeActor(node)
{
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(2);

    /// <summary>Tells this process from an earlier one at the same address.</summary>
    private readonly long run = Random.Shared.NextInt64();
    private readonly Neighbours neighbours = new(node.Setup);
    private readonly Bootstrap bootstrap = new(node.Setup);
    private readonly HashSet<long> draining = [];
    private Witness? witness;
    private TimeSpan listeningSince = Clock.Never;
    private Finish? finish;
    private TimeSpan releasedAllAt = Clock.Never;
    private bool hasNews;

    private ClusterSetup Setup => Node.Setup;

    private Leases Leases => Node.Leases;

    protected override TimeSpan Handle(object message, TimeSpan now, bool isBeat)
    {
        CloseLost(now);
        if (Node.System is not null && witness is null)
            (witness, listeningSince) = (new(Setup, now), now);
        switch (message)
        {
            case Claim claim when witness is not null:
                var (layout, isMember) = (Node.Layout, Node.System?.IsUp == true && finish is null);
                var granted = witness.Consider(claim, layout, now);
                Node.Send(claim.From,
                    new Grant(Node.Self, claim.Run, layout.Fingerprint, claim.Stamp, witness.IsReady, isMember, granted));
                break;
            case Grant grant when grant.Run == run:
                OnGrant(grant, now);
                break;
            case Assignment assignment when assignment.Stamp >= releasedAllAt:
                finish?.Done.TrySetResult();
                break;
            case Assignment assignment when finish is null && assignment.Stamp <= now && now - assignment.Stamp < Setup.Hold:
                Want([.. assignment.Keys.Intersect(Node.Ownable)], now);
                break;
            case Closed closed:
                OnClosed(closed);
                break;
            case Finish request:
                finish = request;
                Want([], now);
                break;
        }

        if (isBeat)
            OnBeat(now);
        Node.Duties.Start(key => Leases.Runs(key) && Leases.MaySend(key, now));
        if (finish is not null && releasedAllAt == Clock.Never && Leases.Claimed.Length == 0)
            (releasedAllAt, hasNews) = (now, true);
        if (isBeat || hasNews)
            Announce(now);
        return Leases.NextExpiry;
    }

    private void OnGrant(Grant grant, TimeSpan now)
    {
        if (neighbours.Note(grant, Node.Layout.Fingerprint) && grant.From != Node.Self)
            ClusterLog.DifferentPlant(Node.Logger, Node.Self, grant.From);
        if (Leases.Count(grant, now) is not { Count: > 0 } won)
            return;
        foreach (var link in Node.Layout.LinksOf(won))
            ClusterLog.Takes(Node.Logger, Node.Self, link);
        Node.Directory.Reconcile();
        Apply();
    }

    private void Want(long[] keys, TimeSpan now)
    {
        if (!Leases.Want(keys, now))
            return;
        hasNews = true;
        if (!draining.IsSupersetOf(Leases.Closing))
            Apply();
    }

    private void CloseLost(TimeSpan now)
    {
        if (Leases.Expire(now) is not { Count: > 0 } lost)
            return;
        var links = Node.Layout.LinksOf(lost).ToHashSet();
        Node.Runtime.CutOff(links);
        Apply();
        foreach (var link in links)
            ClusterLog.LeaseLost(Node.Logger, Node.Self, link);
    }

    private void Apply()
    {
        var closing = Leases.Closing.Where(draining.Add).ToLookup(Duties.IsDuty);
        var closed = new Closed([.. closing[false]]);
        Node.Runtime.ApplyAsync().PipeTo(Me, success: () => closed);

        // Each by itself, so that no link waits for an extension.
        foreach (var duty in closing[true])
            Node.Duties.EndAsync(duty).PipeTo(Me, success: () => new Closed([duty]));
    }

    private void OnClosed(Closed closed)
    {
        if (closed.Keys.Length == 0)
            return;
        draining.ExceptWith(closed.Keys);
        Leases.Release(closed.Keys);
        Node.Directory.Reconcile();
        hasNews = true;
        foreach (var link in Node.Layout.LinksOf(closed.Keys))
            ClusterLog.GaveUp(Node.Logger, Node.Self, link);
    }

    private void OnBeat(TimeSpan now)
    {
        var (system, heard) = (Node.System, neighbours.Heard(now));
        if (system?.IsUp != true)
            Want([], now);
        if (finish is not null)
        {
            if (releasedAllAt != Clock.Never && (system?.IsUp != true || now - releasedAllAt >= LongestHandover))
                finish.Done.TrySetResult();
            return;
        }

        if (system is { HasJoined: false, Ended.IsCompleted: false }
            && bootstrap.Seed(heard, now - system.StartedAt, now) is { } seed)
        {
            system.Join(seed);
        }

        if (bootstrap.IsStranded(system?.Members ?? [], system?.HasJoined == true ? heard : [], now))
            system?.End();

        // At the start, calls wait for the cluster as they would for a port's first opening.
        var isPatient = listeningSince == Clock.Never || now - listeningSince < 3 * Setup.Lease;
        var state = neighbours.HasMajority(now) ? (system?.IsUp == true ? NodeState.Up : NodeState.Joining)
            : heard.Exists(other => other.Plant != Node.Layout.Fingerprint) ? NodeState.DifferentPlant
            : isPatient && Node.Directory.State == NodeState.Joining ? NodeState.Joining
            : NodeState.NoMajority;
        Node.Directory.Enter(state, isPatient);
    }

    private void Announce(TimeSpan now)
    {
        var layout = Node.Layout;
        var claim = new Claim(Node.Self, run, layout.Fingerprint, now, Leases.Claimed);
        foreach (var other in Setup.Nodes)
            Node.Send(other, claim);
        var isAble = finish is null && neighbours.HasMajority(now);
        Node.System?.SendToPlanner(new(Node.Self, now, isAble ? Node.Ownable : [], Leases.Running));
        hasNews = false;
    }

    private sealed record Closed(long[] Keys) : IDeadLetterSuppression;
}
