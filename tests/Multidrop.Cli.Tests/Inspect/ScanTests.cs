using System.Text.Json;
using Multidrop.Inspection;
using Multidrop.Simulation;
using Multidrop.Testing;
using Multidrop.Transports;
using static Multidrop.Cli.Tests.Inspect.Workshop;

namespace Multidrop.Cli.Tests.Inspect;

public class ScanTests
{
    [LinuxFact]
    public async Task StationsAreFoundWithReadsAloneAndCheckAcceptsThePlant()
    {
        using var shop = new Workshop();
        await using var server = await ServeAsync("modbus-rtu", "pty", 2, 4);
        var run = await ToolRun.RunAsync(
            "scan", "--driver", "modbus-rtu", "--endpoint", server.Endpoint, "--station", "0-4", "--set", "order=cdab");
        Assert.Equal(0, run.Status);
        Assert.All(server.Line.Requests(), request => Assert.Matches("^(0[1-4] 0[34]|0[24] 2B 0E) ", request));

        await File.WriteAllTextAsync(shop.PathOf("plant.hocon"), run.Output);
        Assert.Equal(0, (await ToolRun.RunAsync("check", shop.PathOf("plant.hocon"))).Status);
        var devices = KnownDrivers.NewBuilder().FromFile(shop.PathOf("plant.hocon")).Plan().Devices;
        Assert.Equal(
            [(2, "cdab"), (4, "cdab")], devices.Select(device => (device.Setup.Station ?? 0, device.Setup.Text("order"))));
    }

    [LinuxFact]
    public async Task ALateReplyIsNotTakenForTheNextStationsAndItsOwnStationIsAskedAgain()
    {
        await using var server = await ServeAsync("modbus-rtu", "pty", 1);
        server.Line.Lateness = (100.Ms(), 100.Ms());
        server.Line.FailOnce(Fault.LateReply);
        Assert.Equal([1], Stations(await ScanAsync("modbus-rtu", server.Endpoint, "--station", "1-5", "--timeout", "50ms")));
    }

    [Fact]
    public async Task ASocketThatIsRenewedAfterSilenceLosesNoStation()
    {
        await using var server = await ServeAsync("modbus-rtu", "tcp://127.0.0.1:0", 5);
        Assert.Equal([5], Stations(await ScanAsync("modbus-rtu", server.Endpoint, "--station", "1-5")));
    }

    [Fact]
    public async Task AStationThatAnswersOnlyWithDamageIsNamedButNotListed()
    {
        await using var server = await ServeAsync("modbus-rtu", "tcp://127.0.0.1:0", 1, 2);
        server.Line.FailRandomly(Fault.DamagedReply, 1, "d2");
        var run = await ScanAsync("modbus-rtu", server.Endpoint, "--station", "1,2", "--timeout", "1s", "--retries", "0");
        Assert.Equal([1], Stations(run));
        Assert.Equal([2], Stations(run, "doubtful"));
    }

    [LinuxFact]
    public async Task ARefusalIsAnAnswerUnlessAGatewayGivesItAndTheNextRateIsTriedAfterNone()
    {
        using var line = PseudoTerminal.Open();
        var asked = 0;

        // A pseudo-terminal carries any rate, so this device plays deaf for as long as the first one is tried.
        line.Start(bytes => line.Write(++asked <= 2 || bytes[0] == 1 ? Rtu($"{bytes[0]:X2} 83 0B") : Rtu("02 83 02")));
        var run = await ScanAsync("modbus-rtu", line.Path, "--station", "1-2", "--baud", "9600,19200,38400", "--timeout", "30s");
        Assert.Equal([2], Stations(run));
    }

    [LinuxFact]
    public async Task TheScanEndsWithTheFirstRateThatIsAnswered()
    {
        await using var server = await ServeAsync("modbus-rtu", "pty", 1);
        server.Line.FailOnce(Fault.LostRequest);
        var run = await ScanAsync(
            "modbus-rtu", server.Endpoint, "--station", "1", "--baud", "9600,19200,38400", "--timeout", "1s");
        Assert.Contains("baud = 19200", Result(run).GetProperty("plant").GetString(), StringComparison.Ordinal);
    }

    [LinuxFact]
    public async Task AnAdapterThatIsPulledDoesNotCostTheStationsFoundSoFar()
    {
        using var line = PseudoTerminal.Open();
        var movedOn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        line.Start(bytes =>
        {
            if (bytes[0] == 1)
                line.Write(Rtu("01 03 02 00 07"));
            else
                movedOn.TrySetResult();
        });
        var scanning = ScanAsync("modbus-rtu", line.Path, "--station", "1-3", "--timeout", "30s");
        await movedOn.Task.WaitAsync(60.Seconds());
        line.Dispose();

        var run = await scanning;
        Assert.Equal((1, "link-down"), (run.Status, run.Json[1].Field("error")));
        var result = run.Json[0].GetProperty("value");
        Assert.Equal(("false", "1"), (result.Field("complete"), result.GetProperty("stations")[0].Field("station")));
    }

    [LinuxFact]
    public async Task AnEchoingAdapterIsNamedWhenNobodyIsFound()
    {
        using var line = PseudoTerminal.Open();
        line.Start(line.Write);
        var run =
            await ToolRun.RunAsync("scan", "--driver", "modbus-rtu", "--endpoint", line.Path, "--station", "1", "--retries", "0");
        Assert.Equal((1, ""), (run.Status, run.Output));
        Assert.Contains("set echo = on", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(FrameFinderTests.DemoPlants), MemberType = typeof(FrameFinderTests))]
    public async Task EveryDriversDeviceIsFoundOrSaidToBeBeyondAsking(string file)
    {
        var plan = KnownDrivers.NewBuilder().FromFile(Repository.PathOf($"hocon/demo/{file}"));
        plan.SimulatesImages = true;
        foreach (var device in plan.Plan().Devices.Where(device => device.Setup.Driver.Carriers.Contains(Drivers.Carrier.Tcp)))
        {
            var (driver, station) = (device.Setup.Driver.Name, device.Setup.Station);
            var format = device.Setup.Format.ToString();
            var one = new DeviceOptions("one", driver) { Station = station };
            var link = new LinkOptions("line", "tcp://127.0.0.1:0") { Format = format, Devices = [one] };
            await using var server = new SimulatorServer(plant => plant.AddKnownDrivers().AddLink(link));
            await server.StartAsync();
            string[] number = station is null ? [] : ["--station", $"{station}"];
            var run = await ScanAsync(driver, server.Endpoint, ["--timeout", "30s", "--format", format, .. number]);
            if (device.Traits.SilenceLimit is null)
                Assert.Single(Result(run).GetProperty("stations").EnumerateArray());
            else
                Assert.Contains("Listen with sniff instead", run.Output, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void AllMeansWhatTheDriverCanDoAndNeverTheBroadcast()
    {
        var rounds = new ScanPlan(KnownDrivers.All)
            .Rounds(new("line", "none") { Format = "all", Devices = [new("device", "modbus-rtu")] }, []);
        Assert.Equal(["8N1", "8E1", "8O1", "8N2"], rounds.Select(round => round.Line.Format.ToString()));
        Assert.Equal(Enumerable.Range(1, 247), rounds[0].Stations.Select(station => station ?? -1));
    }

    [Fact]
    public void ATerminalIsSoughtWithoutANumberAndThenWithEach()
    {
        var rounds = new ScanPlan(KnownDrivers.All).Rounds(new("line", "none") { Devices = [new("device", "omron-nt")] }, []);
        Assert.Equal([[null], [.. Enumerable.Range(0, 16).Cast<int?>()]], rounds.Select(round => round.Stations.ToArray()));
    }

    [Theory]
    [InlineData(2, "needs 8 data bits", "none", "--format", "8N1,7E1")]
    [InlineData(2, "is the broadcast", "none", "--station", "0")]
    [InlineData(2, "Only a serial port's", "tcp://127.0.0.1:1", "--baud", "all")]
    [InlineData(1, "no-such-port", "./no-such-port", "--station", "1")]
    public async Task WhatCannotBeScannedSaysWhy(int status, string complaint, string endpoint, string flag, string value)
    {
        var run = await ToolRun.RunAsync("scan", "--driver", "modbus-rtu", "--endpoint", endpoint, flag, value);
        Assert.Equal(status, run.Status);
        Assert.Contains(complaint, run.Errors, StringComparison.Ordinal);
    }

    private static Task<ToolRun> ScanAsync(string driver, string endpoint, params string[] more) =>
        ToolRun.RunAsync(["scan", "--json", "--driver", driver, "--endpoint", endpoint, .. more]);

    private static JsonElement Result(ToolRun run)
    {
        Assert.True(run.Status == 0, run.Output);
        return Assert.Single(run.Json).GetProperty("value");
    }

    private static IEnumerable<int> Stations(ToolRun run, string list = "stations") =>
        Result(run).GetProperty(list).EnumerateArray().Select(station => station.GetProperty("station").GetInt32());
}
