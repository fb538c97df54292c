using System.Text;
using Microsoft.Extensions.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Tests.Hosting;

public sealed class EmbeddingTests
{
    private const string Json = """
        { "Multidrop": { "Links": { "line": { "Endpoint": "/dev/ttyUSB0", "timeout": "500ms", "devices": {
          "meter": { "driver": "modbus-rtu", "stations": ["1-2", 7], "tags": {
            "plain": "hr:0",
            "state": { "address": "hr:1", "every": "250ms", "labels": { "0": "off", "1": "on" }, "no-value": [8, 9] }
        } } } } } } }
        """;

    [Fact]
    public void ConfigurationHasThePlantFilesWordsAndReloads()
    {
        var configuration = Configuration();
        PlantTesting.Simulate(
            plant => plant.AddModbus().FromConfiguration(configuration.GetSection("Multidrop")), async (simulated, time) =>
        {
            var plant = simulated.Plant;
            simulated["meter-7/state"] = "on";
            await plant.WaitUntilOnlineAsync("*");
            Assert.Equal(["meter-1", "meter-2", "meter-7"], plant.Catalogue.Devices.Select(device => device.Name));
            Assert.Equal("on", (await plant.ReadAsync("meter-7/state")).Label);
            Assert.Equal(["8", "9"], plant.Catalogue.FindTag("meter-1/state")!.NoValue);

            string[] changes = ["2s", "nonsense"];
            foreach (var every in changes)
            {
                configuration["multidrop:links:line:devices:meter:tags:state:every"] = every;
                configuration.Reload();
                await time.Delay(1.Seconds());
                Assert.Equal(2.Seconds(), plant.Catalogue.FindTag("meter-1/state")?.Every);
            }
        });
    }

    [Theory]
    [InlineData("timeout", "500", "configuration Multidrop:Links:line:timeout: timeout: '500' is not a time")]
    [InlineData("buad", "9600", "Did you mean 'baud'?")]
    [InlineData("devices:meter:station", "3", "also has a station")]
    [InlineData("devices:meter:stations:1", "2", "Station 2 is named twice")]
    [InlineData("devices:meter:stations:1", "9-8", "counts down")]
    public void AMistakeInConfigurationIsToldWithItsKey(string key, string value, string why)
    {
        var configuration = Configuration();
        configuration[$"Multidrop:Links:line:{key}"] = value;
        var problems = PlantTesting.Problems(plant => plant.AddModbus().FromConfiguration(configuration.GetSection("Multidrop")));
        Assert.Contains(why, problems, StringComparison.Ordinal);
    }

    [Fact]
    public void ADeviceWithNothingToPollIsIdleAndIsAskedNothing() => On(RtuLine(1), async rig =>
    {
        await rig.Plant.WaitUntilOnlineAsync("1");
        await rig.Time.Delay(60.Seconds());
        Assert.Equal((DeviceState.Idle, 0), (rig.StateOf(1), rig.Requests().Count));
        await rig.Read(1, 5);
        Assert.Equal(DeviceState.Online, rig.StateOf(1));
    });

    [Fact]
    public void ADriverWithoutASimulatorLeavesOnlyItsOwnDeviceSilent() => PlantTesting.Simulate(
        plant => plant.AddModbus().AddDriver(new Unsimulated(plant.Drivers.First(driver => driver.Name == "modbus-rtu")))
            .AddLink("line", "COM1",
                link => link with { Devices = [Meter(1, "hr:0"), Meter(2, "hr:0") with { Driver = "bare" }] }),
        async (simulated, time) =>
        {
            await time.Delay(30.Seconds());
            Assert.Equal([DeviceState.Online, DeviceState.Offline], simulated.Plant.Status.Select(status => status.State));
        });

    private static IConfigurationRoot Configuration()
    {
        using var json = new MemoryStream(Encoding.UTF8.GetBytes(Json));
        var parsed = new ConfigurationBuilder().AddJsonStream(json).Build();
        return new ConfigurationBuilder().AddInMemoryCollection(parsed.AsEnumerable().Where(pair => pair.Value is not null))
            .Build();
    }

    private sealed class Unsimulated(Driver inner) : Driver
    {
        public override string Name => "bare";

        public override string Summary => Name;

        public override IReadOnlyList<Carrier> Carriers => inner.Carriers;

        public override DeviceProtocol CreateProtocol(DeviceSetup setup) => inner.CreateProtocol(setup);

        public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => inner.CreateFraming(devices);
    }
}
