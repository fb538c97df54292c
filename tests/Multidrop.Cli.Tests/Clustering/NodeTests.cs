using System.Net;
using System.Net.Sockets;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Cli.Tests;

public sealed class NodeTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-node-");
    private readonly string[] nodes = FreeAddresses(2);

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task ANodePrintsTheTagsOfAnother()
    {
        await using var server = new SimulatorServer(
            plant => plant.AddModbus().AddLink(new("net", "tcp://127.0.0.1:0") { Devices = [new("plc", "modbus-tcp")] }));
        server.Simulator<ModbusSimulator>("plc")["hr:0"] = 4711;
        await server.StartAsync();
        var file = Plant(server.Endpoint);
        await using var owner = new ToolRun("run", file, "--node", nodes[0], "--json");
        await using var other = new ToolRun("run", file, "--node", nodes[1], "--json");

        await other.LineAsync("\"tag\":\"speed\"", "\"value\":4711");
        await owner.LogAsync("takes link net");
        Assert.DoesNotContain("takes link", other.Errors);
        await Task.WhenAll(other.DisposeAsync().AsTask(), owner.DisposeAsync().AsTask());
        Assert.Equal((0, 0), (owner.Status, other.Status));
    }

    [Theory]
    [InlineData("--node host:port")]
    [InlineData("is not in the list", "--node", "127.0.0.1:1")]
    [InlineData("is not a host and a port", "--node", "first")]
    public async Task AClustersPlantRunsOnlyAsOneOfItsNodes(string words, params string[] flags)
    {
        var run = await ToolRun.RunAsync(["run", Plant("tcp://127.0.0.1:502"), .. flags]);
        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors);
    }

    [Fact]
    public async Task CheckTellsTheClustersMistakes()
    {
        var run = await ToolRun.RunAsync("check", Plant("tcp://127.0.0.1:502", "multidrop.cluster.leese = 5s"));
        Assert.Equal(2, run.Status);
        Assert.Contains("Did you mean 'lease'?", run.Errors);
    }

    [Fact]
    public async Task ASingleCallDoesNotOpenAClustersLink()
    {
        var run = await ToolRun.RunAsync("write", "--plant", Plant("tcp://127.0.0.1:1"), "hr:0=1");
        Assert.Equal(2, run.Status);
        Assert.Contains("second master", run.Errors);
    }

    private static string[] FreeAddresses(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        string[] addresses = [.. listeners.Select(listener => $"{listener.LocalEndpoint}")];
        listeners.ForEach(listener => listener.Dispose());
        return addresses;
    }

    private string Plant(string endpoint, string more = "")
    {
        var file = Path.Combine(folder.FullName, "plant.hocon");
        File.WriteAllText(file, $$"""
            multidrop.cluster.nodes = ["{{nodes[0]}}", "{{nodes[1]}}"]
            multidrop.links.net {
              endpoint = "{{endpoint}}"
              nodes = ["{{nodes[0]}}"]
              devices.plc { driver = modbus-tcp, tags.speed = "hr:0" }
            }
            {{more}}
            """);
        return file;
    }
}
