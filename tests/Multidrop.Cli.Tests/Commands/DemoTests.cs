using Multidrop.Testing;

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
            line => line.EndsWith("mixer is online", StringComparison.Ordinal)));
        var devices = plant.Plan().Devices;
        foreach (var tag in devices.SelectMany(device => device.Tags, (device, tag) => $" {device.Name}/{tag.Name} = "))
            await demo.LineAsync(lines => lines.FirstOrDefault(line => line.Contains(tag) && !line.Contains("= bad (")));
        await demo.DisposeAsync();

        Assert.Equal(0, demo.Status);
        Assert.DoesNotContain('\e', demo.Output);
    }

    [Fact]
    public async Task OnAScreenItDrawsATableWithTheInjectedFaultAndGivesTheCursorBack()
    {
        await using var demo = new ToolRun(terminal => terminal with { OutIsScreen = true }, "demo", "--fault", "dead@pump");

        await demo.LineAsync("DEVICE", "STATE", "TAGS");
        await demo.LineAsync("pump", "offline", "flow");
        await demo.DisposeAsync();

        Assert.Equal(0, demo.Status);
        Assert.Contains("\e[?25h", demo.Output[^32..], StringComparison.Ordinal);
    }
}
