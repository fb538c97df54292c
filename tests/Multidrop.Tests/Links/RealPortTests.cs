using System.Net;
using System.Net.Sockets;
using Multidrop.Hosting;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Tests.Links;

/// <summary>The whole runtime on a pseudo-terminal, behind a name that comes and goes like an adapter's.</summary>
public sealed class RealPortTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Port => Path.Combine(folder.FullName, "ttyUSB0");

    public void Dispose() => folder.Delete(recursive: true);

    [LinuxTheory]
    [InlineData("termios")]
    [InlineData("system-io-ports")]
    public async Task AnAdapterThatIsAbsentComesGoesAndComesBackIsFollowed(string api)
    {
        await using var running = await StartAsync(api);
        Assert.Contains(Port, (await ReadAsync(running).FailsAs(ErrorKind.LinkDown)).Message, StringComparison.Ordinal);

        for (var round = 1; round <= 2; round++)
        {
            await using (await PlugInAsync(round))
                await UntilAsync(running, update => update is Sample sample && Equals(sample.Value, (ushort)round));
            File.Delete(Port);
            await UntilAsync(running, update => update is DeviceStatus { State: DeviceState.LinkDown });
        }
    }

    [LinuxFact]
    public async Task ASecondPlantIsRefusedThePortUntilTheFirstHasStopped()
    {
        await using var adapter = await PlugInAsync(7);
        await using var first = await StartAsync("termios");
        await ReadAsync(first);
        await using var second = await StartAsync("termios");

        Assert.Contains(
            "another program", (await ReadAsync(second).FailsAs(ErrorKind.LinkDown)).Message, StringComparison.OrdinalIgnoreCase);

        await first.DisposeAsync();
        await UntilAsync(second, update => update is Sample { Value: (ushort)7 });
    }

    [Fact]
    public async Task AStrangerAtAListeningEndpointIsLogged()
    {
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        var address = (IPEndPoint)free.LocalEndpoint;
        free.Stop();
        var logs = new Logs();
        var link = TcpLine(Meter(1)).With("peer", "127.0.0.9") with { Endpoint = $"tcp-listen://{address}" };
        await using var service = new PlantService(new(new(PlantBuilder.From(plant => plant.AddModbus().AddLink(link)), logs)));
        await service.StartingAsync(default);

        Assert.True(SpinWait.SpinUntil(Knock, 60.Seconds()));
        Assert.Contains("from 127.0.0.1:", Assert.Single(logs.Containing("turned away")), StringComparison.Ordinal);

        bool Knock()
        {
            using var stranger = new TcpClient();
            Record.Exception(() => stranger.Connect(address));
            return logs.Containing("turned away").Count > 0;
        }
    }

    private static Task<int> ReadAsync(RealPlant running) => running.Plant.Device<ModbusClient>("1").ReadAsync<int>("hr:0");

    private static Task<Update> UntilAsync(RealPlant running, Func<Update, bool> happens) =>
        running.Plant.Watch("1").FirstAsync(happens).AsTask().WaitAsync(60.Seconds());

    private Task<RealPlant> StartAsync(string api) => PlantTesting.StartAsync(plant => plant.AddModbus().AddLink(new("line", Port)
    {
        Timeout = 10.Seconds(),
        ["serial-api"] = api,
        ["min-backoff"] = "20ms",
        ["max-backoff"] = "20ms",
        Devices = [Meter(1, "hr:0") with { Every = 50.Ms() }],
    }));

    private async Task<SimulatorServer> PlugInAsync(int value)
    {
        var server = new SimulatorServer(plant => plant.AddModbus().AddLink(RtuLine(1) with { Endpoint = "pty" }));
        server.Simulator<ModbusSimulator>("1")["hr:0"] = value;
        await server.StartAsync();
        File.CreateSymbolicLink(Port, server.Endpoint);
        return server;
    }
}
