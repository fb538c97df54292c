using Akka.Actor;
using Akka.Event;
using Akka.Remote;

namespace Multidrop.Cluster;

/// <summary>Hands what the other nodes send to the part of this node that it is for.</summary>
internal sealed class Gateway(NodeContext node) : UntypedActor
{
    private readonly Complaints complaints = new(node);

    protected override void PreStart()
    {
        foreach (var kind in new[] { typeof(DisassociatedEvent), typeof(Info), typeof(Warning), typeof(Error) })
            Context.System.EventStream.Subscribe(Self, kind);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case NodeMessage stray when !node.Setup.Nodes.Contains(stray.From):
                complaints.Tell($"{Words.Printable(stray.From)} is not among this node's multidrop.cluster.nodes.");

                // Its list of nodes is another, so this tells it that its plant is.
                if (stray is Claim claim)
                    Sender.Tell(new Grant(node.Self, claim.Run, node.Layout.Fingerprint, claim.Stamp, false, false, []));
                break;
            case SessionMessage session when node.Peers.TryGetValue(session.From, out var peer):
                (session.IsFromClient ? peer.Server : peer.Client).Tell(session);
                break;
            case NodeMessage:
                node.Steward.Tell(message);
                break;
            case Unreadable unreadable:
                complaints.Tell(unreadable.Reason);
                break;
            case DisassociatedEvent lost when node.Peers.TryGetValue(ClusterSystem.NameOf(lost.RemoteAddress), out var peer):
                peer.Client.Tell(new Disconnected());
                peer.Server.Tell(new Disconnected());
                break;
            case LogEvent line:
                ClusterLog.Akka(node.Logger, line.Cause, line.LogSource, line.Message);
                break;
        }
    }
}

/// <summary>The connection to a node has ended, so messages may have been lost.</summary>
internal sealed record Disconnected : IDeadLetterSuppression;
