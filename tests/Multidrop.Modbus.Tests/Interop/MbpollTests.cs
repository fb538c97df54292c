using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>Our simulators against a master that we did not write, built on libmodbus.</summary>
public sealed class MbpollTests
{
    [NeedsTheory("mbpoll")]
    [InlineData("modbus-rtu", "pty")]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:0")]
    public async Task EveryFunctionAndAnExceptionAreUnderstood(string driver, string endpoint)
    {
        await using var server = await StartAsync(driver, endpoint);
        var meter = server.Simulator<ModbusSimulator>("device");
        (meter["ir:4:f32"], meter["di:2[3]"]) = (550.5, "1,0,1");
        List<ModbusWrite> writes = [];
        meter.Written += writes.Add;
        meter.Refuse("hr:900");

        await PollAsync(server, "-t 4 -r 10", "7");
        await PollAsync(server, "-t 4 -r 11", "8 9");
        await PollAsync(server, "-t 0 -r 1", "1");
        await PollAsync(server, "-t 0 -r 2", "0 1");

        Assert.Equal([6, 16, 5, 15], writes.Select(write => write.Function));
        Assert.Equal("7 8 9", await PollAsync(server, "-t 4 -r 10 -c 3"));
        Assert.Equal("0 1 0 1", await PollAsync(server, "-t 0 -r 0 -c 4"));
        Assert.Equal("1 0 1", await PollAsync(server, "-t 1 -r 2 -c 3"));
        Assert.Equal("550.5", await PollAsync(server, "-t 3:float -B -r 4"));
        Assert.Contains("Illegal data address", await PollAsync(server, "-t 4 -r 900"), StringComparison.Ordinal);
    }

    [NeedsFact("mbpoll")]
    public async Task TheRecorderIsReadAndPrintsByTheManualsHandshake()
    {
        await using var server = await StartAsync("logoprint", "pty");
        var recorder = server.Simulator<LogoprintSimulator>("device");
        recorder.PrintTime = TimeSpan.Zero;
        recorder["input2"] = 200.5f;

        Assert.Equal("21 200.5", await PollAsync(server, "-t 4:float -r 49 -c 2"));
        await PollAsync(server, "-t 4 -r 124", "1");
        Assert.Equal("1", await PollAsync(server, "-t 0 -r 1985"));
        await PollAsync(server, "-t 4 -r 126", "0x4142 0x4300");
        await PollAsync(server, "-t 4 -r 124", "5");

        Assert.Equal(["ABC"], recorder.PrintedLines);
    }

    private static async Task<SimulatorServer> StartAsync(string driver, string endpoint)
    {
        var server = new SimulatorServer(
            plant => plant.AddModbus().AddLink(new("line", endpoint) { Devices = [new("device", driver) { Station = 20 }] }));
        await server.StartAsync();
        return server;
    }

    /// <summary>The values that it prints, or its complaint.</summary>
    private static async Task<string> PollAsync(SimulatorServer server, string options, string values = "")
    {
        var target = server.Endpoint.Split(':') is [_, _, var port]
            ? $"-m tcp -p {port} 127.0.0.1"
            : $"-m rtu -b 9600 -P none {server.Endpoint}";
        var result = await OutsideProgram.RunAsync(
            "mbpoll", $"-1 -0 -a 20 -o 10 {options} {target} {values}".Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return result.Errors + string.Join(
            ' ', result.Lines.Where(line => line.StartsWith('[')).Select(line => line.Split(':')[1].Trim()));
    }
}
