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
        ["write", "--json", "hr:20=7"], ["call"],
    ];

    [Fact]
    public async Task ThroughARunOrAUrlACommandPrintsWhatItDoesOnItsOwn()
    {
        await using var bench = await Bench.StartAsync();
        var file = bench.SavePlant(Tags);
        await File.AppendAllTextAsync(
            file, "\nmultidrop.http { listen = 0, writes = on, tokens.me { secret = open-sesame, role = engineer } }");
        var alone = await RunAllAsync("--plant", file);
        Assert.Equal([0, 0, 2, 2, 0, 0], alone.Select(one => one.Status));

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
        var socket = LocalPipe.NameOf(LocalPipe.Identify(file));
        await using (var run = new ToolRun("run", file))
        {
            await run.LineAsync("plc is online");
            Assert.True(OperatingSystem.IsWindows()
                || File.GetUnixFileMode(socket) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
            var link = File.CreateSymbolicLink(bench.PathOf("link.hocon"), file).FullName;
            Assert.Equal(0, (await ToolRun.RunAsync("status", "--plant", link)).Status);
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
        await using var run = new ToolRun("run", bench.SavePlant(Tags), "--ui-listen", "0");
        var url = new Uri((await run.LogAsync("The live page is at http://127.0.0.1:")).Split(' ')[^1]);
        await run.LineAsync("plc is online");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = url };
        Assert.Contains("\"speed\"", await client.GetStringAsync("state"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await client.PostAsync("api/v1/devices/plc/read", null)).StatusCode);

        var second = await ToolRun.RunAsync("demo", "--ui-listen", url.Authority);
        Assert.Equal(2, second.Status);
        Assert.Contains("Choose another place with --ui-listen", second.Errors, StringComparison.Ordinal);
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
}
