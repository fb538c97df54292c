using System.Net;
using System.Net.Sockets;
using Multidrop.Modbus;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Commands;

public sealed class GatewayTests
{
    [LinuxFact]
    public async Task ItPassesEveryUnitToASerialLineAndPrintsEachWrite()
    {
        await using var line = new SimulatorServer(plant => plant.AddModbus().AddLink(new("line", "pty")
        {
            Devices = [new("low", "modbus-rtu") { Station = 1 }, new("high", "modbus-rtu") { Station = 247 }],
        }));
        await line.StartAsync();
        line.Simulator<ModbusSimulator>("low")["hr:3"] = 11;
        await using var gateway = new ToolRun(
            "gateway", "--endpoint", line.Endpoint, "--baud", "115200", "--timeout", "30s", "--listen", "0", "--writes",
            "--set", "request-timeout=60s");
        var listen = (await gateway.LineAsync("Passing")).Split(' ')[4];

        Assert.Contains("11", (await AskAsync("read", listen, 1, "hr:3")).Output);
        Assert.Equal(0, (await AskAsync("write", listen, 247, "hr:3=12")).Status);

        Assert.Equal((ushort)12, line.Simulator<ModbusSimulator>("high")["hr:3"]);
        await gateway.LineAsync("127.0.0.1 to unit-247 function=6 data=0003000C: done");
    }

    [Fact]
    public async Task UnlessToldItIsOnLoopbackAndReadOnlyAndSaysSo()
    {
        await using var bench = await Bench.StartAsync();
        await using var gateway = new ToolRun(["gateway", .. bench.Flags, "--station", "1-2", "--listen", "0"]);
        var listen = (await gateway.LineAsync("Passing Modbus TCP from 127.0.0.1:")).Split(' ')[4];

        Assert.Contains("exception 1:", (await AskAsync("write", listen, 1, "hr:3=12")).Errors);
        Assert.Contains("exception 10:", (await AskAsync("write", listen, 3, "hr:3=12")).Errors);

        Assert.Equal((ushort)0, bench.Modbus["hr:3"]);
        await gateway.LineAsync("Only this machine can connect");
        await gateway.LineAsync("--writes");
        await gateway.LineAsync("unit-1", "denied");
    }

    [Fact]
    public async Task APortThatIsTakenEndsIt()
    {
        await using var bench = await Bench.StartAsync();
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();

        var run = await ToolRun.RunAsync(["gateway", .. bench.Flags, "--listen", $"{other.LocalEndpoint}"]);

        Assert.Equal(1, run.Status);
        Assert.Contains("multidrop: The Modbus server cannot listen", run.Errors);
    }

    [Theory]
    [InlineData("", "Say where the line is")]
    [InlineData("--endpoint tcp://127.0.0.1:1 --driver melsec", "does not speak Modbus")]
    [InlineData("--endpoint tcp://127.0.0.1:1 --baud 7", "--baud")]
    [InlineData("--endpoint tcp://127.0.0.1:1 --listen plant", "not a place to listen")]
    [InlineData("--endpoint tcp://127.0.0.1:1 --writer 127.0.0.1", "Add --writes")]
    [InlineData("--endpoint tcp://127.0.0.1:1 --station 256", "0 to 255")]
    public async Task AMistakeIsToldOnce(string flags, string complaint)
    {
        var run = await ToolRun.RunAsync(["gateway", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, Assert.Single(run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public async Task CheckPrintsTheMapAlsoAsCsvThatNoSpreadsheetRuns()
    {
        await using var bench = await Bench.StartAsync();
        const string links = """
            multidrop.links.line { endpoint = COM9
              devices.d { driver = modbus-rtu, tags.oven { address = "hr:0:f32", description = "=1+1, \"hot\"" } } }

            """;
        var plant = bench.Save("map.hocon", links + """
            multidrop.modbus-server.units.100.map."hr:0:i16" { tag = "d/oven", scale = 0.1, offset = -40 }
            """);

        var (plain, csv) = (await ToolRun.RunAsync("check", plant), await ToolRun.RunAsync("check", plant, "--csv"));
        var (json, none) = (await ToolRun.RunAsync("check", plant, "--json"),
            await ToolRun.RunAsync("check", bench.Save("a.hocon", links), "--csv"));

        Assert.Matches("100 +hr:0 +400001 +1 +i16 +abcd +0.1 +-40 +read +d/oven", plain.Output);
        Assert.Equal(
            [
                "unit,address,number,length,type,order,scale,offset,access,source,measured in,description",
                "100,hr:0,400001,1,i16,abcd,0.1,-40,read,d/oven,,\"'=1+1, \"\"hot\"\"\"",
            ],
            csv.Lines);
        var table = Assert.Single(json.Json).GetProperty("value").GetProperty("extensions")[0].GetProperty("table");
        Assert.Equal("hr:0", table.GetProperty("rows")[0][1].GetString());
        Assert.Equal((2, ""), (none.Status, none.Output));
    }

    private static Task<ToolRun> AskAsync(string command, string listen, int unit, string what) => ToolRun.RunAsync(
        command, "--driver", "modbus-tcp", "--endpoint", $"tcp://{listen}", "--station", $"{unit}", "--timeout", "60s", what);
}
