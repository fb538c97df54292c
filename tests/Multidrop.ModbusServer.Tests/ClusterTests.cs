using System.Net;
using System.Net.Sockets;

namespace Multidrop.ModbusServer.Tests;

public sealed class ClusterTests
{
    [Fact]
    public async Task AServerOnOneNodeReachesADeviceOnAnother()
    {
        await using var devices = new SimulatorServer(
            plant => plant.AddModbus().AddLink(new("line", "tcp://127.0.0.1:0") { Devices = [new("meter", "modbus-rtu")] }));
        await devices.StartAsync();
        var meter = devices.Simulator<ModbusSimulator>("meter");
        meter.Refuse("hr:9", 7);
        var nodes = FreeEndpoints(2);
        using var file = new PlantText($$"""
            multidrop.cluster { nodes = ["{{nodes[0]}}", "{{nodes[1]}}"], lease = 60s }
            multidrop.links.line {
              endpoint = "{{devices.Endpoint}}", nodes = ["{{nodes[1]}}"], timeout = 30s, every = 1h
              devices.meter { driver = modbus-rtu, tags.set { address = "hr:5", access = read-write } }
            }
            multidrop.modbus-server {
              listen = 0, writes = on, request-timeout = 60s
              units { 1 { device = meter, max-age = 1h }, 2.map."hr:0" = "meter/set" }
            }
            """);
        PlantHost Node(string name) =>
            new PlantBuilder().AddModbus().AddModbusServer().FromFile(file.Path).JoinCluster(name).Build();
        await using PlantHost here = Node(nodes[0]), there = Node(nodes[1]);
        await Task.WhenAll(here.StartAsync(), there.StartAsync());
        var records = here.Plant.Updates(new()).OfType<CommandRecord>().Take(3).ToListAsync();
        using var client = new SocketClient(RealServer.PortOf(here.Plant));
        await RealServer.UntilAsync(async () => await client.AskAsync(2, "03 0000 0001") == "03 02 00 00");

        Assert.Equal("06 00 01 00 07", await client.AskAsync(1, "06 0001 0007"));
        Assert.Equal("86 07", await client.AskAsync(1, "06 0009 0007"));
        Assert.Equal("83 07", await client.AskAsync(1, "03 0009 0001"));
        Assert.Equal("83 03", await client.AskAsync(1, "03 0009 0000"));
        Assert.Equal("06 00 00 00 08", await client.AskAsync(2, "06 0000 0008"));
        Assert.Equal("03 02 00 08", await client.AskAsync(2, "03 0000 0001"));

        // What is kept for max-age lies with the device, so it also hears of a write on that node.
        Assert.Equal("03 02 00 07", await client.AskAsync(1, "03 0001 0001"));
        meter["hr:1"] = 1;
        Assert.Equal("03 02 00 07", await client.AskAsync(1, "03 0001 0001"));
        await there.Plant.Device<ModbusClient>("meter").WriteRegisterAsync(1, 9);
        Assert.Equal("03 02 00 09", await client.AskAsync(1, "03 0001 0001"));

        Assert.Null(here.Plant.Diagnostics.OfLink("line"));
        Assert.All(await records, record => Assert.Equal("127.0.0.1", record.Command.Caller.Name));

        await there.DisposeAsync();
        await RealServer.UntilAsync(async () => await client.AskAsync(2, "03 0000 0001") == "83 0A");
        Assert.Equal("83 0A", await client.AskAsync(1, "03 0001 0001"));
    }

    private static List<string> FreeEndpoints(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        var endpoints = listeners.ConvertAll(listener => $"{listener.LocalEndpoint}");
        listeners.ForEach(listener => listener.Dispose());
        return endpoints;
    }
}
