using System.Net;
using System.Net.Sockets;
using Multidrop.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>
/// The simulators of one page. Each port and address that the page names is replaced by a pseudo-terminal or a port on loopback,
/// so that none of them is ever opened. A device keeps its state from one command to the next.
/// </summary>
internal sealed class StandIns : IAsyncDisposable
{
    /// <summary>These settings need real hardware, or name a port or an address.</summary>
    private static readonly string[] Local = ["direction", "flow-control", "echo", "local-port", "peer", "nodes"];

    private readonly List<ToolRun> simulators = [];
    private readonly Dictionary<string, string> endpoints = [];
    private readonly Dictionary<string, string> plants = [];
    private readonly List<(string? Driver, string? Named, string Endpoint)> announced = [];

    /// <summary>Takes connections, and never answers.</summary>
    private readonly TcpListener broker = new(IPAddress.Loopback, 0);

    public static string? PlantOf(ShellCall call) => call.ValueOf("--plant") ?? (call.Command is "run" or "simulate"
        ? call.Without("--endpoint").Without("--capture").Args.Find(Path.IsPathRooted)
        : null);

    /// <summary>Runs a page's own <c>simulate</c>, which then serves the commands that name its endpoint.</summary>
    public async Task SimulateAsync(ShellCall call)
    {
        call = WithoutLocalSettings(call).Without("--for");
        if (PlantOf(call) is { } plant)
            await PlayPlantAsync(call.Without("--endpoint"), plant);
        else
            announced.Add((call.ValueOf("--driver"), call.ValueOf("--endpoint"), await PlayDeviceAsync(call)));
    }

    /// <summary>The same call, with a simulator for whatever it would open.</summary>
    public async Task<ShellCall> RedirectAsync(ShellCall call)
    {
        call = WithoutLocalSettings(call);
        if (PlantOf(call) is { } plant)
        {
            if (!plants.ContainsKey(plant))
                await PlayPlantAsync(new(["simulate", plant]), plant);
            call = (call with { Args = call.Args.Replace(plant, plants[plant]) }).Without("--endpoint");
            return call.ValueOf("--node") is null ? call : AsOnlyNode(call, plants[plant]);
        }

        return call.ValueOf("--endpoint") is { } named ? call.With("--endpoint", await EndpointAsync(call, named)) : call;
    }

    /// <summary>The file has been replaced, so its next use gets simulators of its own.</summary>
    public void Forget(string plant) => plants.Remove(plant);

    public async ValueTask DisposeAsync()
    {
        broker.Dispose();
        await Task.WhenAll(simulators.Select(run => run.DisposeAsync().AsTask()));
    }

    private static ShellCall WithoutLocalSettings(ShellCall call) =>
        call.ValuesOf("--set").Any(setting => setting.StartsWith("endpoint", StringComparison.Ordinal))
            ? throw new FormatException("Give the endpoint with --endpoint.")
            : Local.Aggregate(call, (rest, setting) => rest.Without("--set", setting + "="));

    private static string Safe(string endpoint) => Endpoint.Parse(endpoint).Carrier switch
    {
        Drivers.Carrier.Serial => "pty",
        Drivers.Carrier.Can => "slcan:pty",
        Drivers.Carrier.Udp => "udp://127.0.0.1:0",
        Drivers.Carrier.Tcp => "tcp://127.0.0.1:0",
        _ => endpoint,
    };

    private static ShellCall AsOnlyNode(ShellCall call, string plant)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var file = Path.ChangeExtension(plant, ".node");
        File.WriteAllLines(file, [.. File.ReadLines(plant), $"multidrop.cluster.nodes = [\"{listener.LocalEndpoint}\"]"]);
        return (call with { Args = call.Args.Replace(plant, file) }).With("--node", $"{listener.LocalEndpoint}");
    }

    private string Moved(string plant, string suffix, IEnumerable<(string Link, string Endpoint)> links)
    {
        File.WriteAllLines(plant + suffix,
        [
            $"include \"{Path.GetFileName(plant)}\"",
            "multidrop.cluster = null",
            .. MovedExtensions(File.ReadAllText(plant)),
            .. links.Select(link => $"multidrop.links.\"{link.Link}\".endpoint = \"{link.Endpoint}\""),
            .. links.SelectMany(_ => Local, (link, setting) => $"multidrop.links.\"{link.Link}\".{setting} = null"),
        ]);
        return plant + suffix;
    }

    private IEnumerable<string> MovedExtensions(string plant)
    {
        foreach (var server in (string[])["multidrop.http", "multidrop.modbus-server"])
        {
            if (plant.Contains(server, StringComparison.Ordinal))
                yield return $"{server}.listen = \"127.0.0.1:0\"";
        }

        if (!plant.Contains("multidrop.mqtt", StringComparison.Ordinal))
            yield break;
        broker.Start();
        yield return $"multidrop.mqtt.broker = \"mqtt://{broker.LocalEndpoint}\"";
    }

    private async Task<string> EndpointAsync(ShellCall call, string named)
    {
        var isPrinted = named.Contains("PORT", StringComparison.Ordinal) || named.Contains("/dev/pts/", StringComparison.Ordinal);
        var driver = call.ValueOf("--driver");
        if (announced.FindLast(one => one.Driver == driver && (one.Named == named || isPrinted)).Endpoint is { } own)
            return own;

        // What only the host heeds makes no other device.
        string[] flags = call.Command == "scan" ? ["--driver", "--station"] : ["--driver", "--station", "--baud", "--format"];
        var settings = call.Without("--set", "allow-destructive=").ValuesOf("--set");
        var device = new ShellCall(
        [
            "simulate", "--endpoint", named,
            .. flags.SelectMany(flag => call.ValuesOf(flag).SelectMany(value => new[] { flag, value })),
            .. settings.SelectMany(setting => new[] { "--set", setting }),
        ]);
        return endpoints.GetValueOrDefault($"{device}") ?? (endpoints[$"{device}"] = await PlayDeviceAsync(device));
    }

    private async Task<string> PlayDeviceAsync(ShellCall call) =>
        (await PlayAsync(call.ValueOf("--endpoint") is { } named ? call.With("--endpoint", Safe(named)) : call, 1))[0].Endpoint;

    private async Task PlayPlantAsync(ShellCall call, string plant)
    {
        var file = Toolbox.BuiltIn.NewBuilder().ReadFile(plant);
        Assert.Empty(file.Problems);
        List<(string Link, string Endpoint)> safe = [.. file.Links.Select(link => (link.Name, Safe(link.Endpoint)))];
        var wires = safe.Count(link => Endpoint.Parse(link.Endpoint).Kind != EndpointKind.Image);
        call = call with { Args = call.Args.Replace(plant, Moved(plant, $".{simulators.Count}", safe)) };
        var played = await PlayAsync(call, call.ValueOf("--device") is null ? wires : 1);
        plants[plant] = Moved(plant, $".{simulators.Count}.host", safe.Concat(played));
    }

    private async Task<List<(string Link, string Endpoint)>> PlayAsync(ShellCall call, int links)
    {
        var run = new ToolRun([.. call.Args.Remove("--json"), "--json"]);
        simulators.Add(run);
        await run.LineAsync(lines => lines.Where(line => line.Contains("\"endpoint\":")).ElementAtOrDefault(links - 1));
        return [.. run.Json.Take(links).Select(line => (line.Field("link"), line.Field("endpoint")))];
    }
}
