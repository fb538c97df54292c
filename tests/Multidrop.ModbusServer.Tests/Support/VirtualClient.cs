using System.Net;

namespace Multidrop.ModbusServer.Tests;

/// <summary>The server with clients in place of its sockets, so that all of it runs in virtual time.</summary>
internal sealed class VirtualServer : ModbusServerExtension
{
    private Server? running;
    private int lastPort = 40_000;

    public VirtualClient Connect(string address = "127.0.0.1") =>
        new(running!, new(IPAddress.Parse(address), 1024 + (++lastPort % 60_000)));

    private protected override Listener Listen(Server server)
    {
        running = server;
        return new NoPort();
    }

    private sealed class NoPort : Listener
    {
        public override string Endpoint => "nowhere";

        public override Exception? Failure => null;

        public override void Dispose()
        {
        }
    }
}

/// <summary>A client's end of a connection. It checks the header of every reply.</summary>
internal sealed class VirtualClient : Wire
{
    private readonly Dictionary<int, (int Unit, TaskCompletionSource<string> Reply)> open = [];
    private readonly Queue<byte> unread = new();
    private readonly TimeProvider time;
    private readonly Connection? connection;
    private int transaction;
    private bool hasLeft;

    public VirtualClient(Server server, IPEndPoint from)
    {
        (time, Name) = (server.Time, $"{from}");
        connection = server.Clients.Admit(from, this);
        IsClosed = connection is null;
    }

    public string Name { get; }

    public bool IsClosed { get; private set; }

    public bool TakesReplies { get; set; } = true;

    public List<byte[]> Replies { get; } = [];

    public override bool HasInput => unread.Count > 0 || hasLeft;

    /// <summary>The PDU of the reply, or "closed".</summary>
    public Task<string> AskAsync(int unit, string pdu)
    {
        if (IsClosed)
            return Task.FromResult("closed");
        transaction = (transaction + 1) % 0x10000;
        var (_, reply) = open[transaction] = (unit, new());
        Send(Frames.Request(transaction, unit, Frames.Bytes(pdu)));
        return reply.Task;
    }

    public void Send(byte[] bytes)
    {
        Array.ForEach(bytes, unread.Enqueue);
        Deliver();
    }

    public void Leave()
    {
        hasLeft = true;
        Deliver();
    }

    public override bool TrySend(ReadOnlySpan<byte> frame)
    {
        if (!TakesReplies)
            return false;
        Replies.Add(frame.ToArray());
        if (open.Remove(Frames.Word(frame, 0), out var asked))
        {
            var isSound = Frames.Word(frame, 2) == 0 && Frames.Word(frame, 4) == frame.Length - 6 && frame[6] == asked.Unit;
            var pdu = isSound ? Frames.Spell(frame[Frames.Header..]) : $"wrong header: {Frames.Spell(frame)}";
            Soon(() => asked.Reply.SetResult(pdu));
        }

        return true;
    }

    public override void Close()
    {
        IsClosed = true;
        foreach (var (_, reply) in open.Values)
            Soon(() => reply.SetResult("closed"));
        open.Clear();
    }

    /// <summary>Outside the test's own context, as on the listener's thread.</summary>
    private void Soon(Action step) => time.CreateTimer(_ => step(), null, TimeSpan.Zero, Timeout.InfiniteTimeSpan);

    private void Deliver() => Soon(() =>
    {
        while (unread.Count > 0 && !IsClosed)
        {
            var room = connection!.Room;
            var count = Math.Min(room.Length, unread.Count);
            Assert.NotEqual(0, count);
            for (var i = 0; i < count; i++)
                room[i] = unread.Dequeue();
            connection.OnReceived(count);
        }

        if (hasLeft)
            connection?.Dispose();
    });
}
