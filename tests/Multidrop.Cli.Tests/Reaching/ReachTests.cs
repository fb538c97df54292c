using System.Net;
using Multidrop.Cli.Reaching;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Reaching;

public class ReachTests
{
    private const string Tags = """tags.speed { address = "hr:1", scale = 0.1, unit = Hz, max = 50, access = read-write }""";

    private static readonly string[][] Commands =
    [
        ["write", "speed=25.5", "hr:10=1,2,3"], ["read", "speed", "hr:10[3]"], ["write", "hr:10=9", "speed=51"], ["read", "sped"],
        ["write", "--json", "hr:20=7"], ["call"], ["call", "read-holding-registers", "address=10", "count=3"],
    ];

    [Fact]
    public async Task ThroughARunOrAUrlACommandPrintsWhatItDoesOnItsOwn()
    {
        await using var bench = await Bench.StartAsync();
        var file = bench.SavePlant(Tags);
        await File.AppendAllTextAsync(
            file, "\nmultidrop.http { listen = 0, writes = on, tokens.me { secret = open-sesame, role = engineer } }");
        var alone = await RunAllAsync("--plant", file);
        Assert.Equal([0, 0, 2, 2, 0, 0, 0], alone.Select(one => one.Status));

        await using var run = new ToolRun("run", file);
        var url = (await run.LogAsync("The HTTP API")).Split(' ')[^1];
        await run.LineAsync("plc is online");

        // With the file spoiled, only the run can know the device.
        await File.WriteAllTextAsync(file, "{");
        string[][] ways = [["--plant", file], ["--url", url, "--token-file", bench.Save("token", "open-sesame\n")]];
        foreach (var way in ways)
        {
            Assert.Equal(alone, await RunAllAsync(way));
            Assert.Matches(@"plc +net +online", (await ToolRun.RunAsync(["status", .. way])).Output);
            var watch = new ToolRun(["watch", "plc/speed", .. way]);
            await watch.LineAsync("plc/speed = 25.5 Hz");
            await watch.DisposeAsync();
            Assert.Equal(0, watch.Status);
        }

        await using var last = new ToolRun("watch", "--plant", file);
        await last.LineAsync("plc/speed");
        await run.DisposeAsync();
        Assert.Equal(1, (await last.EndAsync()).Status);
        Assert.DoesNotContain("open-sesame", run.Errors + run.Output, StringComparison.Ordinal);
    }

    [LinuxFact]
    public async Task TheSocketIsItsUsersAloneAndCanBeSwitchedOff()
    {
        await using var bench = await Bench.StartAsync();
        var file = bench.SavePlant(Tags);
        var socket = PipePlace.NameOf(PipePlace.Identify(file));
        await using (var run = new ToolRun("run", file))
        {
            await run.LineAsync("plc is online");
            Assert.True(OperatingSystem.IsWindows()
                || File.GetUnixFileMode(socket) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
            var link = File.CreateSymbolicLink(bench.PathOf("link.hocon"), file).FullName;
            Assert.Equal(0, (await ToolRun.RunAsync("status", "--plant", link)).Status);
            var alone = await ToolRun.RunAsync("read", "--plant", file, "--timeout", "30s", "speed");
            Assert.Contains("With --timeout this opens the link itself", alone.Errors, StringComparison.Ordinal);
        }

        await using var closed = new ToolRun("run", file, "--no-socket");
        await closed.LineAsync("plc is online");
        Assert.Contains(
            "No 'multidrop run'", (await ToolRun.RunAsync("status", "--plant", file)).Errors, StringComparison.Ordinal);
        Assert.False(File.Exists(socket));
    }

    [Fact]
    public async Task ThePageOfUiOnlyShowsAndATakenPortIsAWrongCall()
    {
        await using var bench = await Bench.StartAsync();
        await using var run = new ToolRun("run", bench.SavePlant(Tags), "--ui-listen", "0", "--ui-host", "hall.example");
        var url = new Uri((await run.LogAsync("The live page is at http://127.0.0.1:")).Split(' ')[^1]);
        await run.LineAsync("plc is online");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = url };
        Assert.Contains("\"speed\"", await client.GetStringAsync("state"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await client.PostAsync("api/v1/devices/plc/read", null)).StatusCode);
        foreach (var (name, status) in new[] { ("hall.example", HttpStatusCode.OK), ("other.example", HttpStatusCode.Forbidden) })
        {
            client.DefaultRequestHeaders.Host = name;
            Assert.Equal(status, (await client.GetAsync("/")).StatusCode);
        }

        var second = await ToolRun.RunAsync("demo", "--ui-listen", url.Authority);
        Assert.Equal(2, second.Status);
        Assert.Contains("Choose another place with --ui-listen", second.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task StatusShowsEachExtensionWithItsCauseAndItsTable()
    {
        await using var bench = await Bench.StartAsync();
        var file = bench.SavePlant(Tags);
        await File.AppendAllTextAsync(file, "\nmultidrop { http.listen = 0, lister {} }");
        var toolbox = Toolbox.BuiltIn with { Extensions = [.. Toolbox.BuiltIn.Extensions, new Lister()] };
        await using var run = new ToolRun(terminal => terminal, toolbox, "run", file);
        var url = (await run.LogAsync("The HTTP API")).Split(' ')[^1];
        await run.LineAsync("plc is online");

        var status = await ToolRun.RunAsync("status", "--plant", file);

        Assert.Equal(1, status.Status);
        Assert.Matches(@"lister +degraded +0 +The disk is full\.", status.Output);
        Assert.Equal(["lister: Clients", "  ADDRESS    REQUESTS", "  192.0.2.7  12"], status.Lines[^3..]);
        Assert.Equal(status.Output, (await ToolRun.RunAsync("status", "--url", url)).Output);
        Assert.Equal(
            (await ToolRun.RunAsync("status", "--json", "--plant", file)).Output,
            (await ToolRun.RunAsync("status", "--json", "--url", url)).Output);
    }

    private static async Task<List<(int Status, string Output, string Errors)>> RunAllAsync(params string[] way)
    {
        List<(int, string, string)> results = [];
        foreach (var command in Commands)
        {
            var run = await ToolRun.RunAsync([.. command, .. way]);
            results.Add((run.Status, run.Output, run.Errors));
        }

        return results;
    }

    private sealed class Lister : PlantExtension
    {
        public override string Name => "lister";

        public override string Summary => "Has trouble and a table";

        protected internal override Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
        {
            context.ReportDegraded("The disk is full.");
            context.ReportTable(new("Clients", ["Address", "Requests"], [["192.0.2.7", "12"]]));
            return Task.Delay(Timeout.Infinite, cancellationToken);
        }
    }
}
