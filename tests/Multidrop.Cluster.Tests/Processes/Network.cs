using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Multidrop.Cluster.Tests;

/// <summary>
/// A TCP proxy in front of each node. Each node has a loopback address of its own, which it names in the first bytes of a
/// connection, so one node's traffic can be swallowed in both directions, without a word, as a broken switch would.
/// </summary>
internal sealed class Network : IDisposable
{
    private readonly CancellationTokenSource stopping = new();
    private readonly List<TcpListener> listeners = [];
    private volatile string? isolated;

    public Network(int count)
    {
        Nodes = [.. Enumerable.Range(11, count).Select(host => (Listen(host), $"127.0.0.1:{Site.FreePort()}"))];
        foreach (var (listener, node) in listeners.Zip(Nodes))
            _ = AcceptAsync(listener, node);
    }

    /// <summary>Each node's name, where the proxy is, and where the node itself listens.</summary>
    public IReadOnlyList<(string Name, string Listen)> Nodes { get; }

    public void Isolate(string node) => isolated = HostOf(node);

    public void Heal() => isolated = null;

    public void Dispose()
    {
        stopping.Cancel();
        listeners.ForEach(listener => listener.Dispose());
        stopping.Dispose();
    }

    private static string HostOf(string node) => node.Split(':')[0];

    private string Listen(int host)
    {
        listeners.Add(new(IPAddress.Parse($"127.0.0.{host}"), 0));
        listeners[^1].Start();
        return listeners[^1].LocalEndpoint.ToString()!;
    }

    private async Task AcceptAsync(TcpListener listener, (string Name, string Listen) node)
    {
        var stopped = stopping.Token;
        while (true)
            _ = CarryAsync(await listener.AcceptSocketAsync(stopped), node, stopped);
    }

    private async Task CarryAsync(Socket caller, (string Name, string Listen) node, CancellationToken stopped)
    {
        using var from = caller;
        using var to = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        from.NoDelay = true;
        await to.ConnectAsync(IPEndPoint.Parse(node.Listen), stopped);
        var (greeting, length, origin) = (new byte[4096], 0, (string?)null);
        while (origin is null && await from.ReceiveAsync(greeting.AsMemory(length), stopped) is var count and > 0)
        {
            var text = Encoding.Latin1.GetString(greeting, 0, length += count);
            origin = Nodes.Select(other => HostOf(other.Name)).FirstOrDefault(text.Contains);
        }

        await PassAsync();
        await to.SendAsync(greeting.AsMemory(0, length), stopped);
        await Task.WhenAny(CopyAsync(from, to), CopyAsync(to, from));

        // Neither bytes nor the end of a connection get through. After the repair they do, late, as TCP would send them again.
        async Task PassAsync()
        {
            while (isolated is { } host && (host == origin || host == HostOf(node.Name)))
                await Task.Delay(20.Ms(), stopped);
        }

        async Task CopyAsync(Socket source, Socket target)
        {
            var buffer = new byte[64 << 10];
            try
            {
                while (await source.ReceiveAsync(buffer, stopped) is var count and > 0)
                {
                    await PassAsync();
                    await target.SendAsync(buffer.AsMemory(0, count), stopped);
                }
            }
            finally
            {
                await PassAsync();
            }
        }
    }
}
