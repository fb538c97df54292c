using Multidrop.Drivers;

namespace Multidrop.Cli.Tests;

public sealed class PluginTests
{
    private static readonly string ThisAssembly = typeof(PluginTests).Assembly.Location;

    [Fact]
    public async Task APluginsDriverIsKnownOnlyWithTheFlag()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.Save("plant.hocon", "multidrop.links.l { endpoint = COM1, devices.d.driver = plugged }");

        await using var without = await ToolRun.RunAsync("check", plant);
        await using var with = await ToolRun.RunAsync("check", plant, "--plugin", ThisAssembly);

        Assert.Equal((2, 0), (without.Status, with.Status));
    }

    [Theory]
    [InlineData("missing.dll", "does not exist")]
    [InlineData("Multidrop.Cli.Tests.deps.json", "cannot be loaded")]
    [InlineData("Multidrop.Simulation.dll", "has no driver")]
    public async Task AFileThatIsNoPluginIsRefused(string file, string complaint)
    {
        await using var run =
            await ToolRun.RunAsync("call", "--driver", "melsec", "--plugin", Path.Combine(AppContext.BaseDirectory, file));

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task APluginCannotTakeAnothersName()
    {
        await using var run = await ToolRun.RunAsync(
            "call", "--driver", "plugged", "--plugin", ThisAssembly, "--plugin", ThisAssembly);

        Assert.Contains("that name is taken", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ScanShowsWhatAStationSaysOfItself()
    {
        await using var bench = await Bench.StartAsync();

        await using var run = await bench.RunAsync("scan", "--station", "1");

        Assert.Contains("# vendor: Multidrop", run.Output, StringComparison.Ordinal);
    }
}

/// <summary>What the tool finds when this assembly is its plugin.</summary>
public sealed class PluggedDriver : Driver
{
    private readonly Driver real = KnownDrivers.Find("modbus-rtu");

    public override string Name => "plugged";

    public override string Summary => real.Summary;

    public override IReadOnlyList<Carrier> Carriers => real.Carriers;

    public override DeviceProtocol CreateProtocol(DeviceSetup setup) => real.CreateProtocol(setup);

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => real.CreateFraming(devices);
}
