namespace Multidrop.ModbusServer.Tests;

/// <summary>The server against clients that we did not write.</summary>
public sealed class ClientTests
{
    private const string Units = """
        writes = on
        units {
          1.device = a
          2 { device = a, writes = off }
          100.map { "hr:0:f32" = "plc/oven", "hr:2:i32:cdab" = "plc/count", "coil:0" = "plc/run" }
          100.quality."di:0" = "plc/oven"
        }
        """;

    private const string Tags = """
        net.devices.plc.tags {
          oven { address = "D0:f32", access = read-write }
          count { address = "D2:i32", access = read-write }
          run { address = M0, access = read-write }
        }
        """;

    [NeedsFact("mbpoll")]
    public async Task MbpollReadsAndWritesAStationAndAPlc()
    {
        await using var server = await StartAsync();
        async Task<string> PollAsync(string options, string values = "")
        {
            var arguments = $"-1 -0 -o 10 -m tcp -p {server.Port} {options} 127.0.0.1 {values}";
            var result = await OutsideProgram.RunAsync("mbpoll", arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
            return result.Errors.Trim() + string.Join(
                ' ', result.Lines.Where(line => line.StartsWith('[')).Select(line => line.Split(':')[1].Trim()));
        }

        Assert.Equal("", await PollAsync("-a 1 -t 4 -r 10", "7") + await PollAsync("-a 1 -t 4 -r 11", "8 9"));
        Assert.Equal("7 8 9", await PollAsync("-a 1 -t 4 -r 10 -c 3"));
        Assert.Equal(
            "", await PollAsync("-a 100 -t 4:float -B -r 0", "200.5") + await PollAsync("-a 100 -t 4:int -r 2", "70000"));
        Assert.Equal("", await PollAsync("-a 100 -t 0 -r 0", "1"));
        Assert.Equal("200.5", await PollAsync("-a 100 -t 4:float -B -r 0"));
        Assert.Equal(
            (200.5f, 70000, true), (server.Simulated["plc/oven"], server.Simulated["plc/count"], server.Simulated["plc/run"]));
        Assert.Equal("1", await PollAsync("-a 100 -t 1 -r 0"));
        Assert.EndsWith("Illegal data address", await PollAsync("-a 1 -t 4 -r 900"), StringComparison.Ordinal);
        Assert.EndsWith("Illegal data address", await PollAsync("-a 100 -t 4 -r 1", "5"), StringComparison.Ordinal);
        Assert.EndsWith("Illegal function", await PollAsync("-a 2 -t 4 -r 10", "5"), StringComparison.Ordinal);
        Assert.EndsWith("Gateway path unavailable", await PollAsync("-a 3 -t 4 -r 10"), StringComparison.Ordinal);
    }

    [NeedsFact("conda:python")]
    public async Task PymodbusUsesTheRarerFunctionsToo()
    {
        await using var server = await StartAsync();

        var result = await OutsideProgram.RunAsync(
            Needs.CondaProgram("python"), Repository.PathOf("tests/Multidrop.ModbusServer.Tests/Interop/pymodbus_client.py"),
            $"{server.Port}");

        Assert.Equal("", result.Errors);
        Assert.Equal(
            [
                "registers [23, 99]", "coils [True, False, True]", "echo a537", "file 01020304", "vendor Multidrop",
                "exceptions 2 1 10", "mapped 200.5 -70000 True",
            ],
            result.Lines);
    }

    private static async Task<RealServer> StartAsync()
    {
        var server = await RealServer.StartAsync(Units, Tags);
        server.Simulated.Simulator<ModbusSimulator>("a").Refuse("hr:900");
        await server.UntilServedAsync(100, "03 0000 0004", "03 08 00 00 00 00 00 00 00 00");
        return server;
    }
}
