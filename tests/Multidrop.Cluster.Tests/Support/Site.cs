using System.Net;
using System.Net.Sockets;

namespace Multidrop.Cluster.Tests;

/// <summary>A folder for a test's plant files, and the nodes that it has started in this process.</summary>
internal sealed class Site : IAsyncDisposable
{
    // Below the range that the kernel hands out, so that no connection takes a port while its node restarts.
    private static int lastPort = Random.Shared.Next(10_000, 30_000);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-cluster-");
    private readonly List<TestNode> started = [];

    public Site(int nodes = 3) => Names = [.. Enumerable.Range(0, nodes).Select(_ => $"127.0.0.1:{FreePort()}")];

    /// <summary>In the cluster's own order.</summary>
    public string[] Names { get; }

    public string NodeList => $"multidrop.cluster.nodes = [{string.Join(", ", Names.Select(name => $"\"{name}\""))}]";

    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref lastPort);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            if (Record.Exception(() => socket.Bind(new IPEndPoint(IPAddress.Loopback, port))) is null)
                return port;
        }
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public Task<TestNode> StartAsync(int index, string file) => StartAsync(new NodeOptions(Names[index]), file);

    public async Task<TestNode> StartAsync(NodeOptions options, string file)
    {
        var node = new TestNode(options, file);
        lock (started)
            started.Add(node);
        await node.StartAsync();
        return node;
    }

    public Task<TestNode[]> StartAllAsync(string file) => Task.WhenAll(Names.Select((_, index) => StartAsync(index, file)));

    /// <summary>Waits for a condition. A failure shows every node's log.</summary>
    public Task Until(Func<bool> condition) =>
        Eventually.Holds(condition, () => string.Join('\n', started.Select(node => node.Describe())));

    /// <summary>
    /// Waits until these nodes are the members, agree on owners that are evenly loaded, and see every device online.
    /// </summary>
    public Task UntilSettled(params TestNode[] nodes) => Until(() =>
    {
        var views = nodes.Select(node => node.Plant.GetClusterStatus()).ToList();
        var loads = nodes.Select(node => views[0].Owners.Values.Count(owner => owner == node.Name)).ToList();
        return views.TrueForAll(view => view.State == NodeState.Up && view.Members.Count == nodes.Length
                && view.Owners.OrderBy(pair => pair.Key).SequenceEqual(views[0].Owners.OrderBy(pair => pair.Key)))
            && loads.Max() - loads.Min() <= 1
            && nodes.All(node => node.Plant.Status.All(device => device.State == DeviceState.Online));
    });

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(started.Select(node => node.DisposeAsync().AsTask()));
        folder.Delete(recursive: true);
    }
}
