using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Cluster.Tests;

/// <summary>Simulated Modbus TCP devices on loopback: <c>plc0</c> on the link <c>net0</c>, and so on.</summary>
internal sealed class Plcs : IAsyncDisposable
{
    private readonly List<SimulatorServer> servers = [];

    public ModbusSimulator this[int index] => servers[index].Simulator<ModbusSimulator>("plc");

    public static async Task<Plcs> StartAsync(int count)
    {
        var plcs = new Plcs();
        for (var i = 0; i < count; i++)
        {
            plcs.servers.Add(
                new(plant => plant.AddModbus().AddLink(new("net", "tcp://127.0.0.1:0") { Devices = [new("plc", "modbus-tcp")] })));
            await plcs.servers[i].StartAsync();
            plcs[i]["hr:0:f32"] = 20.5f + i;
        }

        return plcs;
    }

    public string Links() => string.Concat(servers.Select((server, i) => $$"""

        multidrop.links.net{{i}} {
          endpoint = "{{server.Endpoint}}"
          timeout = 30s
          devices.plc{{i}} { driver = modbus-tcp, every = 100ms, tags { level { address = "hr:0:f32", unit = m } } }
        }

        """));

    public async ValueTask DisposeAsync() => await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
}
