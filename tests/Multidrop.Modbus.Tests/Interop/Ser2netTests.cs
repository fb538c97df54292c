using System.Net;
using System.Net.Sockets;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary><c>rfc2217://</c> against a device server that we did not write, with a simulator on its port.</summary>
public sealed class Ser2netTests
{
    [NeedsTheory("ser2net", "stty")]
    [InlineData("modbus-rtu")]
    [InlineData("modbus-ascii")]
    public async Task TheFarPortIsSetAndEveryByteGetsThrough(string driver)
    {
        await using var device = new SimulatorServer(
            plant => plant.AddModbus().AddLink(new("line", "pty") { Format = "8N2", Devices = [new("meter", driver)] }));
        await device.StartAsync();
        var port = FreePort();
        await using var server = OutsideProgram.Start(
            "ser2net", "-n", "-u", "-c", "/dev/null",
            "-Y", $"connection: &line#  accepter: telnet(rfc2217),tcp,127.0.0.1,{port}" +
            $"#  connector: serialdev,{device.Endpoint},1200n81,local");
        await using var running = await PlantTesting.StartAsync(plant => plant.AddModbus().AddLink(
            new("line", $"rfc2217://127.0.0.1:{port}")
            {
                Baud = 38400,
                Format = "8N2",
                Timeout = 30.Seconds(),
                Devices = [new("meter", driver) { Tags = [new("first", "hr:0")] }],
            }));
        using var patience = new CancellationTokenSource(20.Seconds());
        await running.Plant.Subscribe("meter/first", patience.Token).FirstAsync(sample => sample.Quality == Quality.Good);
        var meter = running.Plant.Device<ModbusClient>("meter");
        ushort[] words = [0x0D00, 0x0D0A, 0xFFF0, .. Enumerable.Range(0, 256).Select(i => (ushort)(i * 0x101))];

        await meter.WriteRegistersAsync(0, words);

        Assert.Equal(words, await meter.ReadHoldingRegistersAsync(0, words.Length));
        var settings = (await OutsideProgram.RunAsync("stty", "-a", "-F", device.Endpoint)).Output;
        Assert.Contains("speed 38400", settings, StringComparison.Ordinal);
        Assert.Contains(" cstopb", settings, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("FF FE 2C", "does not offer RFC 2217")]
    [InlineData("FF FD 2C FF FA 2C 65 00 00 04 B0 FF F0", "did not set the baud rate for 9600 baud 8N1")]
    public async Task AServerThatDoesNotComplyIsNotUsed(string answer, string complaint)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var running = await PlantTesting.StartAsync(plant => plant.AddModbus()
            .AddLink(new("line", $"rfc2217://{listener.LocalEndpoint}") { Devices = [new("meter", "modbus-rtu")] }));
        var reading = running.Plant.Device<ModbusClient>("meter").ReadAsync<int>("hr:0");
        using var server = await listener.AcceptSocketAsync();

        await server.SendAsync(Hex.Parse(answer));

        Assert.Contains(complaint, (await reading.FailsAs(ErrorKind.LinkDown)).Reason, StringComparison.Ordinal);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
