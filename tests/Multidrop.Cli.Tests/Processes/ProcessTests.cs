using System.Diagnostics;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Processes;

/// <summary>What only a real process shows: signals, pipes and the locale.</summary>
public sealed class ProcessTests
{
    [LinuxFact]
    public async Task SighupReloadsAndSigtermLetsTheExchangeInProgressFinish()
    {
        await using var bench = await Bench.StartAsync();
        await using var tool = OutsideProgram.Start(Bench.Process("run", bench.SavePlant("tags.first = \"hr:0\""), "--changes"));
        await tool.ReadLineAsync(line => line.EndsWith("plc/first = 0", StringComparison.Ordinal));

        bench.SavePlant("tags.second = \"hr:0\"");
        tool.Signal(ProgramSignal.HangUp);
        await tool.ReadLineAsync(line => line.EndsWith("plc/second = 0", StringComparison.Ordinal));

        var asked = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bench.Modbus.ReplyDelay = TimeSpan.FromMilliseconds(500);
        bench.Server.Line.FrameSent += frame => _ = frame.FromHost && asked.TrySetResult();
        await asked.Task.WaitAsync(tool.Timeout);
        tool.Signal(ProgramSignal.Terminate);

        Assert.Equal(0, (await tool.WaitForExitAsync()).ExitCode);
        Assert.False(bench.Server.Line.Traffic[^1].FromHost);
    }

    [NeedsFact("bash")]
    public async Task AClosedPipeEndsItQuietly()
    {
        await using var bench = await Bench.StartAsync();
        var tool = Bench.Process("run", bench.SavePlant("tags.a = \"hr:0\""), "--json", "--log-level", "error");

        var result = await OutsideProgram.RunAsync(
            "bash", ["-c", "set -o pipefail; \"$@\" | head -n 3", "bash", tool.FileName, .. tool.ArgumentList]);

        Assert.Equal((0, 3, ""), (result.ExitCode, result.Lines.Length, result.Errors));
    }

    [NeedsFact("kill")]
    public async Task SigtermEndsItThoughNobodyEmptiesItsPipe()
    {
        await using var bench = await Bench.StartAsync();
        var (replies, pipeIsFull) = (0, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        bench.Server.Line.FrameSent += frame => _ = !frame.FromHost && ++replies > 1000 && pipeIsFull.TrySetResult();
        var start = Bench.Process("run", bench.SavePlant("every = 0s, tags.a = \"hr:0[125]\""), "--log-level", "none");
        start.RedirectStandardOutput = true;
        using var tool = Process.Start(start)!;
        try
        {
            await pipeIsFull.Task.WaitAsync(TimeSpan.FromSeconds(60));
            await OutsideProgram.RunAsync("kill", FormattableString.Invariant($"{tool.Id}"));
            await tool.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(60));

            Assert.Equal(0, tool.ExitCode);
        }
        finally
        {
            tool.Kill();
        }
    }

    [Fact]
    public async Task AGermanLocaleChangesNothing()
    {
        await using var bench = await Bench.StartAsync();
        var start = Bench.Process(["write", .. bench.Flags, "--timeout", "30.5s", "hr:0:f32=1.234"]);
        start.Environment["LC_ALL"] = "de_DE.UTF-8";

        var result = await OutsideProgram.RunAsync(start);

        Assert.Equal((0, 1.234f), (result.ExitCode, bench.Modbus["hr:0:f32"]));
    }

    [LinuxFact]
    public async Task ASingleCallLoadsNothingThatItDoesNotNeed()
    {
        await using var bench = await Bench.StartAsync();
        var asked = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bench.Server.Line.SetDead("device");
        bench.Server.Line.FrameSent += _ => asked.TrySetResult();
        await using var tool = OutsideProgram.Start(Bench.Process(["read", .. bench.Flags, "hr:0"]));
        await asked.Task.WaitAsync(tool.Timeout);

        var loaded = await File.ReadAllTextAsync($"/proc/{tool.Id}/maps");

        Assert.Contains("/Akka.dll", loaded);
        string[] heavy = ["/Spectre.", "/OpenTelemetry", "/Akka.Cluster", "/Microsoft.Extensions.Hosting.dll"];
        Assert.All(heavy, name => Assert.DoesNotContain(name, loaded));
    }
}
