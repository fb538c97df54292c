using System.Runtime.InteropServices;
using Multidrop.Deutschmann;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Reaching;

/// <summary>Commands whose run is another process, or that are one themselves.</summary>
public class PipeTests
{
    [LinuxFact]
    public async Task FilesAreCountedFromTheFolderOfWhoeverAsks()
    {
        await using var bench = await Bench.StartAsync("deutschmann");
        var file = bench.SavePlant("tags.angle = position");
        Task<ProgramResult> CallAsync(params string[] words)
        {
            var start = Bench.Process(["call", "--plant", "plant.hocon", .. words]);
            start.WorkingDirectory = Path.GetDirectoryName(file);
            return OutsideProgram.RunAsync(start);
        }

        var alone = await CallAsync("export-program", "program=0", "file=alone.csv");
        var missing = await CallAsync("diff-program", "file=missing.csv");
        await using var run = new ToolRun("run", file);
        await run.LineAsync("plc is online");
        await File.WriteAllTextAsync(file, "{");

        Assert.Equal((0, 2), (alone.ExitCode, missing.ExitCode));
        Assert.Equal(alone, await CallAsync("export-program", "program=0", "file=through.csv", "--capture", "through.pcapng"));
        Assert.Equal(
            await File.ReadAllTextAsync(bench.PathOf("alone.csv")), await File.ReadAllTextAsync(bench.PathOf("through.csv")));
        Assert.True(new FileInfo(bench.PathOf("through.pcapng")).Length > 100);
        Assert.Equal(missing, await CallAsync("diff-program", "file=missing.csv"));
        Assert.Equal(
            2, (await ToolRun.RunAsync("call", "--plant", file, "export-program", "program=0", "file=/dev/stdout")).Status);
    }

    [Fact]
    public async Task ProgressReachesTheScreenAndCtrlCEndsTheCallButNotTheRun()
    {
        await using var bench = await Bench.StartAsync("deutschmann");
        var file = bench.SavePlant("every = 1h, tags.angle = position");
        await using var run = new ToolRun("run", file);
        await run.LineAsync("plc/angle");
        await File.WriteAllTextAsync(file, "{");
        bench.Server.Simulator<DeutschmannSimulator>("device").ReplyDelay = 20.Ms();

        string[] words = ["call", "--plant", file, "backup", $"file={bench.PathOf("backup.json")}"];
        var backup = await new ToolRun(terminal => terminal with { ErrorIsScreen = true }, words).EndAsync();
        Assert.Equal(0, backup.Status);
        Assert.Matches(@"backup.*\d%", backup.Errors);

        var sent = NextRequestAsync(bench);
        await using var second = new ToolRun(words);
        await sent;
        second.Signal(PosixSignal.SIGINT);
        Assert.Equal(1, (await second.EndAsync()).Status);
        Assert.Contains("interrupted", second.Errors, StringComparison.Ordinal);
        Assert.Equal(0, (await ToolRun.RunAsync("status", "--plant", file)).Status);
        bench.Server.Line.Disconnect();
    }

    [LinuxFact]
    public async Task APlainRunLoadsNoWebServerAndItsDeathInAWriteIsAnUnknownOutcome()
    {
        await using var bench = await Bench.StartAsync();
        var file = bench.SavePlant("every = 1h, tags.speed = \"hr:1\"");
        await using var run = OutsideProgram.Start(Bench.Process("run", file));
        await run.ReadLineAsync(line => line.Contains("plc/speed", StringComparison.Ordinal));
        Assert.Equal(0, (await ToolRun.RunAsync("status", "--plant", file)).Status);
        AssertNoWebServerIn(run);

        var sent = NextRequestAsync(bench);
        await using var write = new ToolRun("write", "--json", "--plant", file, "speed=7");
        await sent;
        run.Signal(ProgramSignal.Kill);
        await write.EndAsync();
        Assert.Equal((1, "outcome-unknown"), (write.Status, Assert.Single(write.Json).Field("error")));

        // The socket that it has left behind is in the way of neither a command nor the next run.
        await run.WaitForExitAsync();
        Assert.Contains(
            "No 'multidrop run'", (await ToolRun.RunAsync("status", "--plant", file)).Errors, StringComparison.Ordinal);
        await using var next = new ToolRun("run", bench.SavePlant(""));
        await next.LineAsync("plc is");
        Assert.Contains("plc", (await ToolRun.RunAsync("status", "--plant", file)).Output, StringComparison.Ordinal);
    }

    [LinuxFact]
    public async Task APlainReadLoadsNoWebServer()
    {
        await using var bench = await Bench.StartAsync();
        var sent = NextRequestAsync(bench);

        await using var read = OutsideProgram.Start(Bench.Process("read", "--plant", bench.SavePlant(""), "hr:0"));
        await sent;

        AssertNoWebServerIn(read);
    }

    /// <summary>That request gets no answer, so whoever sent it is still there.</summary>
    private static Task NextRequestAsync(Bench bench)
    {
        var sent = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bench.Server.Line.SetDead("device");
        bench.Server.Line.FrameSent += frame => _ = frame.FromHost && sent.TrySetResult();
        return sent.Task.WaitAsync(60.Seconds());
    }

    private static void AssertNoWebServerIn(OutsideProgram tool)
    {
        var loaded = File.ReadAllLines($"/proc/{tool.Id}/maps").Select(line => line[(line.LastIndexOf('/') + 1)..]).ToList();
        Assert.Contains("Multidrop.dll", loaded);
        Assert.DoesNotContain(loaded, name => name.StartsWith("Microsoft.AspNetCore", StringComparison.Ordinal));
    }
}
