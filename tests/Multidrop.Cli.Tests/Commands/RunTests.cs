using System.Runtime.InteropServices;
using Multidrop.Cli.Running;

namespace Multidrop.Cli.Tests.Commands;

public sealed class RunTests
{
    [Fact]
    public async Task ItPrintsStatesSamplesAndEventsAndSaysNothingOfItsOwnStop()
    {
        await using var bench = await Bench.StartAsync("logoprint");
        await using var run = new ToolRun(
            "run", bench.SavePlant("reset-check = 20ms, tags.oven { address = input1, scale = 2, unit = K }"), "--json");

        await run.LineAsync("""link":"net","device":"plc","state":"online"}""");
        await run.LineAsync("""device":"plc","tag":"oven","value":42,"quality":"good","unit":"K"}""");
        await using (new Timer(_ => bench.Recorder.Restart(), null, 0, 200))
            await run.LineAsync("""kind":"event""", """device":"plc","event":"reset""");
        await run.DisposeAsync();

        Assert.Equal(0, run.Status);
        Assert.DoesNotContain("link-down", run.Output);
        Assert.Contains("Device plc on link net is online", run.Errors);
    }

    [Fact]
    public async Task WithChangesAValueThatStaysIsPrintedOnce()
    {
        await using var bench = await Bench.StartAsync();
        bench.Modbus["hr:4:f32"] = float.NaN;
        await using var run = new ToolRun(
            "run", "--changes", bench.SavePlant("""tags { still = "hr:0[2]", odd = "hr:4:f32[2]", moving = "hr:1[2]" }"""));

        for (var value = 1; value <= 3; value++)
        {
            bench.Modbus["hr:2"] = value;
            await run.LineAsync($"plc/moving = 0,{value}");
        }

        Assert.Single(run.Lines, line => line.EndsWith("plc/still = 0,0", StringComparison.Ordinal));
        Assert.Single(run.Lines, line => line.EndsWith("plc/odd = NaN,0", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ForEndsItWithStatus0EvenIfALinkIsDown()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.SavePlant("", $$"""gone { endpoint = "{{bench.PathOf("tty")}}", devices.x.driver = modbus-rtu }""");

        Assert.Equal(0, (await ToolRun.RunAsync("run", "--for", "100ms", plant)).Status);
    }

    [Fact]
    public async Task ALinkOnAProgramsOwnImageIsLeftOutWithAWarningAndTheOthersRun()
    {
        const string Rack = "rack { endpoint = \"image:kiln\", devices.panel.driver = omron-nt-c200h }";
        await using var bench = await Bench.StartAsync();
        var plant = bench.SavePlant("tags.first = \"hr:0\"", Rack);
        await using var run = new ToolRun("run", plant);

        await run.LineAsync("plc/first = 0");
        await run.LogAsync("warn Link 'rack' runs only in a program", "left out");
        var check = await ToolRun.RunAsync("check", plant);
        Assert.Equal(0, check.Status);
        Assert.Contains("warning: Link 'rack' runs only in a program", check.Output);

        var alone = await ToolRun.RunAsync("run", bench.Save("rack.hocon", $"multidrop.links.{Rack}"));
        Assert.Equal(2, alone.Status);
        Assert.Contains("nothing to run", alone.Errors);
    }

    [Fact]
    public async Task WatchFollowsIncludesAndTagListsAndOutlivesAHalfSavedFile()
    {
        await using var bench = await Bench.StartAsync();
        bench.Save("more.conf", "tags.first = \"hr:0\"");
        await using var run = new ToolRun("run", bench.SavePlant("include \"more.conf\""), "--watch", "--changes", "--json");
        await run.LineAsync("\"first\"");

        bench.Save("more.conf", "tags { first = \"hr:0\", sec");
        await run.LineAsync("\"kind\":\"error\"", "more.conf");
        await run.LogAsync("was not reloaded");
        Assert.DoesNotContain("\"bad\"", run.Output);

        // The list that it now names does not exist yet. It then arrives as editors save: under another name, and renamed.
        bench.Save("more.conf", "tags-file = list.csv");
        await run.LineAsync("\"kind\":\"error\"", "list.csv");
        File.Move(bench.Save("list.tmp", "name,address\nsecond,hr:1\n"), bench.PathOf("list.csv"));
        await run.LineAsync("\"second\"", "\"good\"");
    }

    [Testing.LinuxFact]
    public async Task AHangUpReloadsWithoutWatch()
    {
        await using var bench = await Bench.StartAsync();
        await using var run = new ToolRun("run", bench.SavePlant("tags.first = \"hr:0\""), "--changes");
        await run.LineAsync("plc/first = 0");

        bench.SavePlant("tags.second = \"hr:0\"");
        run.Signal(PosixSignal.SIGHUP);

        Assert.EndsWith("plc/second = 0", await run.LineAsync("plc/second"));
    }

    [Testing.LinuxFact]
    public async Task AChangeCountsOnceTheFileHasStayedAsItIsAndALinkIsFollowed()
    {
        await using var bench = await Bench.StartAsync();
        File.CreateSymbolicLink(bench.PathOf("link"), bench.Save("real", "1"));
        var watch = new FileWatch(() => [bench.PathOf("link")]);
        bool[] Look(int times) => [.. Enumerable.Range(0, times).Select(_ => watch.HasSettledOnChange())];
        Assert.Equal([false, false, false], Look(3));

        bench.Save("real", "12");
        Assert.Equal([false, false], Look(2));
        bench.Save("real", "123");
        Assert.Equal([false, false, true], Look(3));

        watch.Restart();
        Assert.Equal([false, false, false], Look(3));
    }

    [Fact]
    public async Task AReaderThatFallsBehindIsToldWhatItMissed()
    {
        await using var bench = await Bench.StartAsync();
        var tags = string.Join('\n', Enumerable.Range(0, 100).Select(i => $"tags.t{i} = \"hr:{i}\""));
        var (replies, enough) = (0, new TaskCompletionSource());
        bench.Server.Line.FrameSent += frame => _ = !frame.FromHost && ++replies > 200 && enough.TrySetResult();

        await using var run = new ToolRun(
            terminal => terminal with { Out = new Stalled(terminal.Out, enough.Task) }, "run",
            bench.SavePlant($"every = 0s\n{tags}"), "--json");

        var line = System.Text.Json.JsonElement.Parse(await run.LineAsync("\"missed\""));
        Assert.True(line.GetProperty("missed").GetInt64() > 0);
    }

    private sealed class Stalled(Stream inner, Task until) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            until.Wait(TimeSpan.FromSeconds(60));
            inner.Write(buffer);
        }
    }
}
