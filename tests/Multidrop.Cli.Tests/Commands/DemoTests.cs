using Multidrop.Testing;
using static System.StringComparison;

namespace Multidrop.Cli.Tests.Commands;

public sealed class DemoTests
{
    [Fact]
    public async Task EveryTagIsReadTheRecorderPrintsAndAStationFailsAndComesBack()
    {
        var plant = Directory.GetFiles(Repository.PathOf("hocon/demo"), "*.hocon")
            .Aggregate(KnownDrivers.NewBuilder(), (all, file) => all.FromFile(file));
        plant.SimulatesImages = true;
        await using var demo = new ToolRun("demo");

        foreach (var device in plant.Plan().Devices)
            await demo.LineAsync($" {device.Name} is online");
        await demo.LineAsync("recorder event print", "Batch 42");
        var failure = await demo.LineAsync("mixer is offline");
        await demo.LineAsync(lines => lines.SkipWhile(line => line != failure).FirstOrDefault(
            line => line.EndsWith("mixer is online", Ordinal)));
        var devices = plant.Plan().Devices;
        foreach (var tag in devices.SelectMany(device => device.Tags, (device, tag) => $" {device.Name}/{tag.Name} = "))
            await demo.LineAsync(lines => lines.FirstOrDefault(line => line.Contains(tag) && !line.Contains("= bad (")));
        await demo.DisposeAsync();

        Assert.Equal(0, demo.Status);
        Assert.DoesNotContain('\e', demo.Output);
    }

    [NeedsFact("mbpoll")]
    public async Task WithAllItSaysWhereEachWayIsAndAValueWrittenThroughOneShowsInTheOthers()
    {
        await using var demo = new ToolRun("demo", "--all");
        var url = (await demo.LogAsync("Page, history and API")).Split(' ').Single(word => word.StartsWith("http", Ordinal));
        var port = (await demo.LogAsync("Modbus TCP")).Split(':', ';')[2];
        await demo.LineAsync("pump/setpoint = 0");

        var written = await OutsideProgram.RunAsync("mbpoll", "-1", "-0", "-o", "10", "-r", "0", "-p", port, "127.0.0.1", "1450");
        await demo.LineAsync("pump/setpoint = 1450");
        await demo.LineAsync("recorder", "alarm-raised");
        using var http = new HttpClient { BaseAddress = new(url) };

        Assert.Equal(0, written.ExitCode);
        Assert.Contains("\"value\":1450", await http.GetStringAsync("api/v1/tags/pump/setpoint"), Ordinal);
        Assert.Contains("\"via\":\"modbus-server\"", await http.GetStringAsync("api/v1/journal?kind=command"), Ordinal);
    }

    [Fact]
    public async Task OnAScreenItDrawsATableWithTheInjectedFaultAndGivesTheCursorBack()
    {
        await using var demo = new ToolRun(terminal => terminal with { OutIsScreen = true }, "demo", "--fault", "dead@pump");

        await demo.LineAsync("DEVICE", "STATE", "TAGS");
        await demo.LineAsync("pump", "offline", "flow");
        await demo.DisposeAsync();

        Assert.Equal(0, demo.Status);
        Assert.Contains("\e[?25h", demo.Output[^32..], Ordinal);
    }
}
