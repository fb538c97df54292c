using Multidrop.Simulation;
using Multidrop.Testing;
using Bench =
    Multidrop.GrafSyteco.Tests.Bench<Multidrop.GrafSyteco.GrafSytecoImageClient, Multidrop.GrafSyteco.GrafSytecoImageSimulator>;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>What the manual says of a controller's memory, checked against its bytes rather than against the simulator.</summary>
public sealed class ProjectMaskTests
{
    [Theory]
    [InlineData("", 2)]
    [InlineData("led-bytes=1", 1)]
    [InlineData("led-bytes=8; key-bytes=8", 0)]
    public void ACountThatIsNotSetIsAWarning(string settings, int warnings)
    {
        var plant = new PlantBuilder();
        Rig.Panel(Rig.Fx, settings)(plant);

        Assert.Equal(warnings, plant.Check().Warnings.Count);
    }

    [Fact]
    public void OnAnS5TheKeypadOfAModel71HasTheFlagsFrom50() => On(Rig.S5, "model=at71", async (plant, image, time) =>
    {
        var events = plant.Events("panel").Gather();
        await time.Delay(200.Ms());
        events.Clear();
        image.Bytes[84 + 6] = 0b110;
        await time.Delay(200.Ms());

        Assert.Equal("key-pressed key=50 name=escape | key-pressed key=51 name=digit-4", events.Text());
        var samples = await Panel(plant).ReadManyAsync(["key:escape", "key:50", "key:digit-7", "key:backspace"]);
        Assert.Equal([true, true, false, null], samples.Select(sample => sample.Value));
    });

    [Fact]
    public void TheSimulatorPressesThoseFlags() => Rig.Run(Rig.Panel(Rig.S5, "model=its77"), async (Bench b) =>
    {
        b.Panel.PressKey("sign");

        Assert.Equal(64, Assert.Single(await b.Client.ReadKeysAsync()));
    });

    [Fact]
    public void WithTheBase3FEAHandleIsItsWordsNumber() => On(Rig.Digsy, "actual-values=0x3FE", async (plant, image, _) =>
    {
        await Panel(plant).WriteAsync("var:100", 0x1234);

        Assert.Equal([0x34, 0x12], image.Bytes[198..200]);
        await Panel(plant).WriteAsync("var:0", 1).FailsAs(ErrorKind.Invalid);
    });

    [Fact]
    public void Page0IsCalledByItsFlags() => On(Rig.S5, "led-bytes=1; page-bytes=4", async (plant, image, _) =>
    {
        await Panel(plant).ShowPageAsync(0);
        await Panel(plant).ShowPriorityPageAsync(0);
        Assert.Equal([0, 1, 0, 0, 0, 1], image.Bytes[44..50]);

        await Panel(plant).HidePageAsync(0);
        Assert.Equal(new byte[6], image.Bytes[44..50]);
    });

    [Fact]
    public void Page0IsRefusedWhereItHasNoFlag() =>
        On(Rig.Digsy, "", (plant, _, _) => Panel(plant).ShowPageAsync(0).FailsAs(ErrorKind.Invalid));

    [Fact]
    public void ADigsyPanelIsOfflineWhileItsClockStands() => On(Rig.Digsy, "", async (plant, image, time) =>
    {
        DeviceState State() => plant.Status.Single().State;
        await time.Delay(30.Seconds());
        Assert.Equal(DeviceState.Online, State());

        Convert.FromHexString("0000080105012620").CopyTo(image.Bytes, 10);
        Assert.Contains(await Panel(plant).FirstContactAsync(),
            finding => finding.Evidence.StartsWith("It stands", StringComparison.Ordinal));
        await time.Delay(30.Seconds());
        Assert.Equal(DeviceState.Offline, State());

        for (var second = 1; second < 60; second++)
        {
            image.Bytes[10] = PanelClock.Bcd(second);
            await time.Delay(1.Seconds());
        }

        Assert.Equal(DeviceState.Online, State());
    });

    private static GrafSytecoImageClient Panel(Plant plant) => plant.Device<GrafSytecoImageClient>("panel");

    private static void On(string driver, string settings, Func<Plant, PlainImage, VirtualTime, Task> test)
    {
        var image = new PlainImage();
        PlantTesting.Simulate(
            Rig.Panel(driver, settings).And(builder => builder.AddProcessImage("plc", image)),
            (simulated, time) => test(simulated.Plant, image, time));
    }
}
