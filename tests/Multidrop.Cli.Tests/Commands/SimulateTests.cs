using System.Text.Json;
using Multidrop.Cli.Simulating;
using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Commands;

public sealed class SimulateTests
{
    private const string Loopback = "tcp://127.0.0.1:0";

    public static TheoryData<string> Drivers =>
        [.. KnownDrivers.All.Where(driver => driver.Carriers[0] != Carrier.Image).Select(driver => driver.Name)];

    [LinuxTheory]
    [MemberData(nameof(Drivers))]
    public async Task EveryDriverIsPlayedWithNothingButItsName(string driver)
    {
        // A text device is nothing but its patterns.
        string[] patterns = driver == "text" ? ["--set", "reports.scan={code:text}"] : [];
        var run = await ToolRun.RunAsync(["simulate", "--driver", driver, .. patterns, "--for", "0s", "--json"]);

        Assert.Equal((0, "", "state"), (run.Status, run.Errors, run.Json[0].Field("kind")));
        Assert.Matches(@"/dev/pts/\d+$|127\.0\.0\.1:[1-9]\d*$", run.Json[0].Field("endpoint"));
    }

    [Fact]
    public async Task EachStationHasItsOwnMemoryAndTellsOfWrites()
    {
        await using var simulator = Simulate("--station", "3", "--station", "7-8");
        var flags = await FlagsAsync(simulator);

        await ToolRun.RunAsync(["write", .. flags, "--station", "8", "hr:5=1,2"]);

        await simulator.LineAsync("""device":"modbus-rtu-8","event":"written","function":16,"address":5,"values":[1,2]}""");
        Assert.Equal("hr:5 = 1\n", (await ToolRun.RunAsync(["read", .. flags, "--station", "8", "hr:5"])).Output);
        Assert.Equal("hr:5 = 0\n", (await ToolRun.RunAsync(["read", .. flags, "--station", "3", "hr:5"])).Output);
    }

    [Fact]
    public async Task TheRecorderTellsWhatItHasPrinted()
    {
        await using var simulator = new ToolRun("simulate", "--driver", "logoprint", "--endpoint", Loopback);
        var endpoint = (await simulator.LineAsync("playing")).Split(' ')[^1];

        await ToolRun.RunAsync(
            "call", "--driver", "logoprint", "--endpoint", endpoint, "--timeout", "30s", "print", "text=Lot 7");

        Assert.EndsWith("logoprint event printed text=\"Lot 7\"", await simulator.LineAsync("event"));
    }

    [LinuxFact]
    public async Task TwoLinksToOnePortShareItsDevices()
    {
        await using var bench = await Bench.StartAsync();

        // The bench holds this port number on another loopback address, so nobody else takes it meanwhile.
        var endpoint = bench.Server.Endpoint.Replace("127.0.0.1", "127.0.0.2");
        var plant = bench.Save("twice.hocon", $$"""
            multidrop.links.a { endpoint = "{{endpoint}}", timeout = 30s, devices.one.driver = modbus-tcp }
            multidrop.links.b { endpoint = "{{endpoint}}", timeout = 30s, devices.two.driver = modbus-tcp }
            """);
        await using var simulator = new ToolRun("simulate", plant);
        await simulator.LineAsync("b: playing two", endpoint);

        await ToolRun.RunAsync("write", "--plant", plant, "--device", "one", "hr:0=5");

        Assert.Equal("hr:0 = 5\n", (await ToolRun.RunAsync("read", "--plant", plant, "--device", "two", "hr:0")).Output);
    }

    [Fact]
    public async Task ValuesMoveOnlyIfAskedTo()
    {
        await using var still = Simulate();
        await using var moving = Simulate("--animate");
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));

        while ((await ToolRun.RunAsync(["read", .. await FlagsAsync(moving), "ir:2"])).Output == "ir:2 = 0\n")
            await Task.Delay(50, patience.Token);

        Assert.Equal("ir:2 = 0\n", (await ToolRun.RunAsync(["read", .. await FlagsAsync(still), "ir:2"])).Output);
    }

    [Theory]
    [InlineData("lost-request")]
    [InlineData("lost-reply=100%")]
    [InlineData("damaged-reply")]
    [InlineData("truncated-reply@2")]
    [InlineData("dead")]
    [InlineData("dead@modbus-rtu-2")]
    public async Task AFaultFailsTheReadsOfTheStationsThatItStrikes(string fault)
    {
        await using var simulator = Simulate("--station", "1,2", "--fault", fault);
        var flags = await FlagsAsync(simulator);

        var struck = await ToolRun.RunAsync(["read", .. flags, "--station", "2", "--timeout", "100ms", "--retries", "0", "hr:0"]);

        Assert.Equal(1, struck.Status);
        if (fault.Contains('@'))
            Assert.Equal(0, (await ToolRun.RunAsync(["read", .. flags, "hr:0"])).Status);
    }

    [Fact]
    public async Task AnEchoingAdapterIsServedByAHostThatExpectsIt()
    {
        await using var simulator = Simulate("--fault", "echo", "--fault", "split-reply");

        var run = await ToolRun.RunAsync(["read", .. await FlagsAsync(simulator), "--set", "echo=on", "hr:0"]);

        Assert.Equal("hr:0 = 0\n", run.Output);
    }

    [Theory]
    [InlineData("babble", 1)]
    [InlineData("disconnect", 0)]
    public async Task AHostThatAsksNothingHearsBabbleOrIsHungUpOn(string fault, int bytes)
    {
        await using var simulator = Simulate("--fault", fault);
        using var host = new System.Net.Sockets.TcpClient();
        await host.ConnectAsync("127.0.0.1", new Uri((await FlagsAsync(simulator))[3]).Port);

        Assert.Equal(bytes, await host.GetStream().ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(60)));
    }

    [Fact]
    public async Task TheSameSeedGivesTheSameFaults()
    {
        static async Task<(string Seconds, string Reply)> DrawAsync(int seed)
        {
            await using var bench = await Bench.StartAsync("modbus-rtu");
            var (line, reply) = (bench.Server.Line, new TaskCompletionSource<string>());
            line.FrameSent += frame => _ = !frame.FromHost && reply.TrySetResult(frame.Hex);
            var injector = new FaultInjector([line], [new(Trouble.Echo, 0.5, null), new(Fault.DamagedReply, 1, null)], seed);
            var seconds = string.Concat(Enumerable.Range(0, 300).Select(_ =>
            {
                injector.Tick();
                return line.Echoes ? 'e' : '-';
            }));
            await bench.RunAsync("read", "hr:0[50]", "--timeout", "50ms", "--retries", "0");
            return (seconds, await reply.Task.WaitAsync(TimeSpan.FromSeconds(60)));
        }

        var (first, again, other) = (await DrawAsync(1), await DrawAsync(1), await DrawAsync(2));

        Assert.Equal(first, again);
        Assert.NotEqual(first.Seconds, other.Seconds);
        Assert.NotEqual(first.Reply, other.Reply);
    }

    [LinuxFact]
    public async Task APlantGetsALineForEachLinkAndATerminalForAPortThatIsNotThere()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.Save("two.hocon", $$"""
            multidrop.links {
              a { endpoint = "{{bench.PathOf("tty")}}", timeout = 30s, devices.recorder { driver = logoprint, station = 20 } }
              b { endpoint = "{{Loopback}}", devices.meter.driver = modbus-tcp }
            }
            """);
        await using var simulator = new ToolRun("simulate", plant, "--json");
        await simulator.LineAsync("\"link\":\"b\"");

        var port = simulator.Json[0].Field("endpoint");
        var run = await ToolRun.RunAsync(
            "read", "--driver", "logoprint", "--station", "20", "--timeout", "30s", "--endpoint", port, "input1");

        Assert.Equal("input1 = 21\n", run.Output);
        Assert.StartsWith("tcp://127.0.0.1:", simulator.Json[1].Field("endpoint"));
    }

    [Fact]
    public async Task APortThatIsTakenIsAFailureOfTheLink()
    {
        await using var bench = await Bench.StartAsync();

        var run = await bench.RunAsync("simulate", "--json");

        Assert.Equal((1, "link-down"), (run.Status, Assert.Single(run.Json).Field("error")));
    }

    private static ToolRun Simulate(params string[] args) =>
        new(["simulate", "--driver", "modbus-rtu", "--endpoint", Loopback, "--json", .. args]);

    private static async Task<string[]> FlagsAsync(ToolRun simulator)
    {
        var state = JsonElement.Parse(await simulator.LineAsync("\"state\""));
        return ["--driver", "modbus-rtu", "--endpoint", state.Field("endpoint"), "--set", "timeout=30s"];
    }
}
