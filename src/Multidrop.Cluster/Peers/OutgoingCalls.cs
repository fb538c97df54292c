using Multidrop.Timing;

namespace Multidrop.Cluster;

/// <summary>
/// The calls for one other node. One that has not left this node ends with its plain cause. Once a write has left, only its
/// owner can say that it was not carried out; without that word it ends as outcome-unknown, and it is never sent again.
/// </summary>
internal sealed class OutgoingCalls(NodeContext node, Peer peer)
{
    /// <summary>How long a cancelled write waits for the owner to say how far it got.</summary>
    private static readonly TimeSpan CancelGrace = TimeSpan.FromSeconds(2);

    private readonly Dictionary<long, RemoteCall> sent = [];
    private readonly Dictionary<long, TimeSpan> cancelled = [];
    private Queue<RemoteCall> unsent = new();
    private long lastId;

    /// <summary>No call is due before this.</summary>
    public TimeSpan NextDeadline { get; private set; } = Clock.Never;

    public void Add(RemoteCall remote)
    {
        unsent.Enqueue(remote);
        NextDeadline = Clock.Earlier(NextDeadline, remote.Call.Deadline);
    }

    public void SendWaiting(Pipe pipe, TimeSpan now)
    {
        while (pipe.HasRoom && unsent.TryDequeue(out var remote))
        {
            if (remote.Call.IsGivenUp(now))
                peer.End(remote, NeverSent(remote));
            else
                Send(remote, pipe);
        }
    }

    public void OnResult(ResultNote note)
    {
        if (Take(note.Id) is not { } remote)
            return;
        try
        {
            remote.Call.SetResult(OperationCodec.DecodeResult(remote.Call.Operation, note.Result));
            peer.End(remote, null);
        }
        catch (MultidropException error)
        {
            Abandon(remote, error);
        }
    }

    public void OnFailure(FailureNote note)
    {
        if (Take(note.Id) is { } remote)
            peer.End(remote, note.Error ?? NeverSent(remote));
    }

    public void OnProgress(ProgressNote note, TimeSpan now)
    {
        if (sent.GetValueOrDefault(note.Id)?.Call is not { } call)
            return;
        call.Deadline = now + call.Allowance;
        try
        {
            call.Progress?.Report(note.Progress);
        }
        catch (Exception cause)
        {
            ClusterLog.Fault(node.Logger, cause);
        }
    }

    /// <summary>Deals with the calls that were cancelled or are overdue.</summary>
    public void Sweep(Pipe pipe, TimeSpan now)
    {
        var waiting = unsent;
        (unsent, NextDeadline) = (new(), Clock.Never);
        foreach (var remote in waiting)
        {
            if (remote.Call.IsGivenUp(now))
                peer.End(remote, NeverSent(remote));
            else
                Add(remote);
        }

        foreach (var (id, remote) in sent.ToList())
        {
            if (remote.Call.IsGivenUp(now) && cancelled.TryAdd(id, remote.MayWrite ? now + CancelGrace : now))
                pipe.Send(new CancelNote(id).Encode());
            var due = Clock.Earlier(remote.Call.Deadline, cancelled.GetValueOrDefault(id, Clock.Never));
            if (now < due)
                NextDeadline = Clock.Earlier(NextDeadline, due);
            else if (Take(id) is not null)
                Abandon(remote, remote.Call.GiveUpReason(ErrorKind.Timeout, $"Node {peer.Name} did not answer."));
        }
    }

    /// <summary>The session is over, so no answer will come.</summary>
    public void EndAll(string reason)
    {
        foreach (var remote in sent.Values)
            Abandon(remote, new MultidropException(ErrorKind.LinkDown, reason));
        while (unsent.TryDequeue(out var remote))
            peer.End(remote, new MultidropException(ErrorKind.LinkDown, reason));
        sent.Clear();
        cancelled.Clear();
    }

    private void Send(RemoteCall remote, Pipe pipe)
    {
        var call = remote.Call;
        try
        {
            // The owner gives up a little sooner, so that its account of what happened is here by the deadline.
            var margin = Clock.Earlier(call.Allowance / 10, TimeSpan.FromSeconds(1));
            var arguments = OperationCodec.Encode(remote.Device.Driver, call.Operation);
            pipe.Send(new CallNote(
                ++lastId, remote.Device.Name, remote.Fingerprint, call.Name, arguments, pipe.OnPeerClock(call.Deadline - margin),
                call.Allowance - margin, remote.Trace).Encode());
            sent[lastId] = remote;
            call.Span?.SetTag("multidrop.node", node.Self).SetTag("multidrop.owner", peer.Name);
        }
        catch (MultidropException error)
        {
            peer.End(remote, error);
        }
    }

    private RemoteCall? Take(long id)
    {
        cancelled.Remove(id);
        return sent.Remove(id, out var remote) ? remote : null;
    }

    private Exception NeverSent(RemoteCall remote) =>
        remote.Call.GiveUpReason(ErrorKind.Timeout, $"It waited on its way to node {peer.Name}, and was never sent.");

    /// <summary>Ends a call that has left, without the owner's word.</summary>
    private void Abandon(RemoteCall remote, Exception cause)
    {
        if (remote.MayWrite)
        {
            var detail = (cause as MultidropException)?.Reason ?? $"The call was cancelled, and node {peer.Name} did not answer.";
            cause = new MultidropException(ErrorKind.OutcomeUnknown,
                $"The write may or may not have been carried out; read the device before you repeat it. {detail}", cause);
            ClusterLog.OutcomeUnknown(node.Logger, remote.Call.Name, remote.Device.Name, detail);
        }

        peer.End(remote, cause);
    }
}
