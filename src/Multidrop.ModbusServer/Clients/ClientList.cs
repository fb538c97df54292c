using System.Net;
using static System.FormattableString;

namespace Multidrop.ModbusServer;

/// <summary>The connections and their peers. It decides who gets in, and who has to make room.</summary>
internal sealed class ClientList(Server server)
{
    /// <summary>After so long without a request, a connection may be one that its peer has lost and is replacing.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan PeerMemory = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly List<Connection> connections = [];
    private readonly Dictionary<IPAddress, Peer> peers = [];
    private long reportedAt = server.Time.GetTimestamp();
    private double recentSeconds;
    private bool isClosed;

    /// <summary>Null if it is turned away. Its wire is then the caller's to close.</summary>
    public Connection? Admit(IPEndPoint remote, Wire wire)
    {
        var client = new IPEndPoint(PeerList.Plain(remote.Address), remote.Port);
        if (!server.Options.Peers.Includes(client.Address))
        {
            server.Log.Complain(client, "It was turned away, since it is not among the peers.");
            return null;
        }

        Connection? admitted = null;
        Connection? displaced;
        lock (gate)
        {
            if (isClosed)
                return null;
            displaced = connections.Count < server.Options.MaxConnections ? null : Dispensable(client.Address);
            connections.RemoveAll(connection => connection == displaced);
            if (connections.Count < server.Options.MaxConnections)
                connections.Add(admitted = new(server, PeerAt(client.Address), client, wire));
        }

        displaced?.Drop("Its connection was ended to make room for another. Raise max-connections if both are needed.");
        if (admitted is null)
            server.Log.Complain(client, Invariant($"It was turned away: max-connections is {server.Options.MaxConnections}."));
        return admitted;
    }

    /// <summary>A connection is closed, and the last of its requests has ended.</summary>
    public void Forget(Connection ended)
    {
        lock (gate)
        {
            connections.Remove(ended);
            ended.Peer.Ended.Absorb(ended.Usage);
            ended.Peer.LeftAt = server.Time.GetTimestamp();
            if (peers.Count > 2 * server.Options.MaxConnections)
                ForgetPeers(goneFor: TimeSpan.Zero);
        }
    }

    public void CloseOverdue() => Open().ForEach(connection => connection.CloseIfOverdue());

    public Task CloseAllAsync()
    {
        lock (gate)
            isClosed = true;
        var open = Open();
        open.ForEach(connection => connection.Dispose());
        return Task.WhenAll(open.Select(connection => connection.Ended));
    }

    public ExtensionTable Report(string title)
    {
        lock (gate)
        {
            ForgetPeers(PeerMemory);
            recentSeconds = (Usage.Fading * recentSeconds) + server.Time.GetElapsedTime(reportedAt).TotalSeconds;
            reportedAt = server.Time.GetTimestamp();
            var clients = connections.Select(connection => (Name: $"{connection.Client}", connection.Usage)).Concat(
                peers.Values.Where(peer => !peer.Ended.IsEmpty)
                    .Select(peer => (Name: $"{peer.Name}, closed", Usage: peer.Ended)));
            return new(
                title,
                ["Client", .. Usage.Columns],
                [.. clients.Select(client => (string[])[client.Name, .. client.Usage.Report(Math.Max(recentSeconds, 1))])]);
        }
    }

    private List<Connection> Open()
    {
        lock (gate)
            return [.. connections];
    }

    private Peer PeerAt(IPAddress address) =>
        peers[address] = peers.GetValueOrDefault(address) ?? new(address, server.Options.Writers.Includes(address), server.Time);

    private void ForgetPeers(TimeSpan goneFor)
    {
        var present = connections.Select(connection => connection.Peer).ToHashSet();
        foreach (var peer in peers.Values.Except(present).ToList())
        {
            if (server.Time.GetElapsedTime(peer.LeftAt) >= goneFor)
                peers.Remove(peer.Address);
        }
    }

    /// <summary>No peer can lock the others out by taking every place, nor itself by losing its connections.</summary>
    private Connection? Dispensable(IPAddress newcomer)
    {
        var byPeer = connections.ToLookup(connection => connection.Peer.Address);
        var own = byPeer[newcomer].ToList();
        var candidates = byPeer.MaxBy(crowd => crowd.Count()) is { } largest && largest.Count() > own.Count + 1
            ? largest
            : own.Where(connection => connection.IdleTime >= Abandoned);
        return candidates.MaxBy(connection => connection.IdleTime);
    }
}
