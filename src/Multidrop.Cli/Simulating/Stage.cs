using System.Net.Sockets;
using Multidrop.Configuration;
using Multidrop.Simulation;
using Multidrop.Timing;

namespace Multidrop.Cli.Simulating;

/// <summary>The servers that play a plant's links.</summary>
/// <param name="standsIn">Whether an endpoint that this machine does not have is replaced by one that it can make.</param>
internal sealed class Stage(bool standsIn) : IAsyncDisposable
{
    private readonly Clock clock = new(TimeProvider.System);
    private readonly List<(LinkPlan Link, SimulatorServer Server)> parts = [];

    public IReadOnlyList<(LinkPlan Link, SimulatorServer Server)> Parts => parts;

    public IReadOnlyList<SimulatedLine> Lines => [.. parts.Select(part => part.Server.Line).Distinct()];

    public static bool IsPort(Endpoint endpoint) => endpoint.Kind is EndpointKind.Serial or EndpointKind.Slcan;

    /// <summary>The same link at another endpoint of the same kind.</summary>
    public static LinkPlan Moved(LinkPlan link, string target) =>
        new(new(link.Name, link.Setup.Endpoint with { Target = target, Port = 0 }, link.Setup.Values), link.Devices);

    /// <summary>Links to one port of one host are several connections to the same devices, and so share a server.</summary>
    public async Task OpenAsync(IEnumerable<LinkPlan> links, CancellationToken cancellation)
    {
        foreach (var group in links.GroupBy(link => link.Setup.Endpoint is { Port: > 0 } shared ? shared : (object)link))
        {
            var devices = group.SelectMany(link => link.Devices)
                .DistinctBy(device => (device.Setup.Driver, device.Setup.Station));
            var played = group.Count() == 1 ? group.First() : new(group.First().Setup, [.. devices]);
            var server = await ServeAsync(played, cancellation);
            parts.AddRange(group.Select(link => (link, server)));
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in parts.Select(part => part.Server).Distinct())
            await server.DisposeAsync();
        parts.Clear();
    }

    private async Task<SimulatorServer> ServeAsync(LinkPlan link, CancellationToken cancellation)
    {
        var endpoint = link.Setup.Endpoint;
        if (standsIn && IsPort(endpoint) && OperatingSystem.IsLinux() && !File.Exists(endpoint.Target))
            link = Moved(link, SimulatorServer.NewTerminal);
        try
        {
            return await StartAsync(link, cancellation);
        }
        catch (MultidropException error)
            when (standsIn && error.InnerException is SocketException { SocketErrorCode: not SocketError.AddressAlreadyInUse })
        {
            return await StartAsync(Moved(link, "127.0.0.1"), cancellation);
        }
    }

    private async Task<SimulatorServer> StartAsync(LinkPlan link, CancellationToken cancellation)
    {
        var server = new SimulatorServer(link, clock);
        try
        {
            await server.StartAsync(cancellation);
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }
}
