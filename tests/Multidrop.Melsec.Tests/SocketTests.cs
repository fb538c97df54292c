using System.Net;
using System.Net.Sockets;
using Multidrop.Simulation;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

/// <summary>Real sockets on loopback, in real time.</summary>
public sealed class SocketTests
{
    private const string ReadWithMcprotocol = """
        const [port, ascii, ...items] = process.argv.slice(1);
        const plc = new (require('mcprotocol'))();
        const options = { host: '127.0.0.1', port: Number(port), ascii: ascii === 'ascii', octalInputOutput: false };
        plc.initiateConnection(options, error => {
          if (error) throw error;
          plc.addItems(items);
          plc.readAllItems((isBad, values) => {
            console.log('RESULT ' + JSON.stringify(items.map(item => values[item])));
            process.exit(isBad ? 1 : 0);
          });
        });
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Theory]
    [InlineData("tcp", "binary")]
    [InlineData("tcp-listen", "ascii")]
    [InlineData("udp", "binary")]
    public async Task ReadsWritesAndBuffersCrossARealSocket(string scheme, string coding)
    {
        var device = Device($"coding={coding} timeout=30s");
        await using var server =
            new SimulatorServer(
                PlantOf($"{scheme}://127.0.0.1:{(scheme == "tcp-listen" ? FreePort(SocketType.Stream) : 0)}", device));
        await server.StartAsync();
        var module = server.Simulator<MelsecSimulator>("plc");
        var answer = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        module.BufferAnswered += code => answer.TrySetResult(code);
        await using var host = await PlantTesting.StartAsync(plant => plant.AddMelsec().AddLink(new("net", server.Endpoint)
        {
            ["local-port"] = scheme == "udp" ? $"{FreePort(SocketType.Dgram)}" : null,
            ["connect-timeout"] = "30s",
            Devices = [device],
        }));
        var plc = host.Plant.Device<MelsecClient>("plc");
        var buffer = host.Plant.Events("plc").FirstAsync().AsTask();

        await plc.WriteWordsAsync("D0", Ramp(600));
        module.SendFixedBuffer(Ramp(500));

        Assert.Equal(Ramp(600), await plc.ReadWordsAsync("D0", 600));
        Assert.Equal(Ramp(500), (await buffer.WaitAsync(Patience)).Fields["words"]);
        Assert.Equal(0, await answer.Task.WaitAsync(Patience));
    }

    [LinuxFact]
    public void ABroadcastWithProcedureIsRefused() => Assert.Contains(
        "procedure = off", PlantTesting.Problems(PlantOf("udp://127.255.255.255:5000", Device())), StringComparison.Ordinal);

    [LinuxFact]
    public async Task BroadcastsGoBothWaysWithoutProcedure()
    {
        var everyone = IPAddress.Parse("127.255.255.255");
        using var module = new UdpClient(new IPEndPoint(everyone, 0));
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)) { EnableBroadcast = true };
        var ownPort = FreePort(SocketType.Dgram);
        var endpoint = $"udp://{module.Client.LocalEndPoint}";
        await using var host = await PlantTesting.StartAsync(plant => plant.AddMelsec().AddLink(new("net", endpoint)
        {
            ["local-port"] = $"{ownPort}",
            Devices = [Device("procedure=off")],
        }));
        var heard = host.Plant.Events("plc").FirstAsync().AsTask();

        await host.Plant.Device<MelsecClient>("plc").SendRawBufferAsync(Bytes(2046));
        await sender.SendAsync(Bytes(5), new IPEndPoint(everyone, ownPort));

        Assert.Equal(Bytes(2046), (await module.ReceiveAsync().WaitAsync(Patience)).Buffer);
        Assert.Equal(Bytes(5), (await heard.WaitAsync(Patience)).Fields["bytes"]);
    }

    [NeedsTheory("npm:mcprotocol")]
    [InlineData("binary")]
    [InlineData("ascii")]
    public async Task McprotocolReadsTheSimulator(string coding)
    {
        await using var server = new SimulatorServer(PlantOf("tcp://127.0.0.1:0", Device($"coding={coding}")));
        var module = server.Simulator<MelsecSimulator>("plc");
        (module["D10:i16[3]"], module["D300:f32"], module["D600:i32"], module["R2000"]) = ("1,-2,4660", 0.75, 70000, 43);
        (module["M35[3]"], module["XB"], module["TN5"], module["CN7"]) = ("1,0,1", true, 99, 12);
        await server.StartAsync();

        var run = await OutsideProgram.RunAsync(
            "node", "-e", ReadWithMcprotocol, $"{new Uri(server.Endpoint).Port}", coding,
            "D10,3", "DFLOAT300", "DDINT600", "R2000", "M35,3", "X11", "TN5", "CN7");

        Assert.True(run.ExitCode == 0, run.Output + run.Errors);
        Assert.Contains("RESULT [[1,-2,4660],0.75,70000,43,[true,false,true],true,99,12]", run.Lines);
        Assert.All(
            server.Line.Requests(),
            request => Assert.StartsWith(coding == "ascii" ? "30 31" : "01", request, StringComparison.Ordinal));
    }

    private static int FreePort(SocketType type)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
