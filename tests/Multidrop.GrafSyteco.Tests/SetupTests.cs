using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

public sealed class SetupTests
{
    [Theory]
    [InlineData(Rig.Telegrams, Rig.Serial, "can=canopen", "can is for a CAN link")]
    [InlineData(Rig.Telegrams, Rig.Can, "station=32", "0 to 31")]
    [InlineData(Rig.Telegrams, Rig.Can, "can=canopen; station=0", "1 to 127")]
    [InlineData(Rig.Telegrams, Rig.Can, "can=free; to-panel=1", "needs from-panel")]
    [InlineData(Rig.Telegrams, Rig.Can, "can=free; from-panel=1", "needs to-panel")]
    [InlineData(Rig.Telegrams, Rig.Can, "can=free; from-panel=1; to-panel=2,1", "also receives")]
    [InlineData(Rig.Telegrams, Rig.Can, "can=free; from-panel=1; to-panel=2,3,4,5,6,7,8,9,10", "at most eight")]
    [InlineData(Rig.Telegrams, Rig.Can, "to-panel=2", "only with can = free")]
    [InlineData(Rig.Telegrams, Rig.Can, "panel-is-master=on", "only with can = canopen")]
    [InlineData(Rig.Telegrams, Rig.Serial, "variables.65501=a/b", "0 to 65500")]
    [InlineData(Rig.Telegrams, Rig.Serial, "variables.1=speed", "is not DEVICE/TAG")]
    [InlineData(Rig.Telegrams, Rig.Serial, "variables.1=plc/speed", "plc")]
    [InlineData(Rig.Telegrams, Rig.Serial, "variables.1=a/b; variables.0x1=a/c", "twice")]
    [InlineData(Rig.Fx, Rig.Serial, "keys=M321", "divided by 8")]
    [InlineData(Rig.Fx, Rig.Serial, "status=D7990", "past the end")]
    [InlineData(Rig.Fx, Rig.Serial, "page-bytes=9", "32 at most")]
    [InlineData(Rig.Fx, Rig.Serial, "variables.1=a/b as i32; variables.2=a/b", "shares a word")]
    [InlineData(Rig.RequestResponse, Rig.Serial, "keys=40", "overlaps the 44 bytes of status")]
    [InlineData(Rig.Digsy, null, "key-bytes=1", "must be even")]
    [InlineData(Rig.Digsy, null, "status=0x401", "even address")]
    public void ASettingThatCannotWorkIsRefused(string driver, string? endpoint, string settings, string expected) =>
        Assert.Contains(expected, PlantTesting.Problems(Rig.Panel(driver, settings, endpoint)));

    [Theory]
    [InlineData(Rig.Telegrams, Rig.Serial, "format", "7E1", "8 data bits")]
    [InlineData(Rig.Telegrams, Rig.Serial, "flow-control", "xon-xoff", "XON and XOFF")]
    [InlineData(Rig.Telegrams, "slcan:/dev/ttyACM0", "bitrate", "800000", "A panel runs at")]
    [InlineData(Rig.Fx, Rig.Serial, "format", "8N1", "7E1")]
    [InlineData(Rig.Fx, Rig.Serial, "baud", "19200", "9600 baud only")]
    [InlineData(Rig.RequestResponse, Rig.Serial, "baud", "19200", "300 to 9600")]
    public void ALineThatThePanelCannotDoIsRefused(string driver, string endpoint, string setting, string value, string expected) =>
        Assert.Contains(expected, PlantTesting.Problems(plant =>
            plant.AddGrafSyteco().AddLink(new("line", endpoint) { [setting] = value, Devices = [new("panel", driver)] })));

    [Theory]
    [InlineData(Rig.Serial, "station=1", "carries one GRAF-SYTECO panel")]
    [InlineData(Rig.Can, "station=0", "both use the CAN identifier 0x702")]
    [InlineData(Rig.Can, "can=canopen; station=2", "both use the CAN identifier 0x702")]
    public void TwoPanelsThatCannotBeToldApartAreRefused(string endpoint, string second, string expected) =>
        Assert.Contains(expected, PlantTesting.Problems(plant => plant.AddGrafSyteco().AddLink(
            new("line", endpoint) { Devices = [new("first", Rig.Telegrams), Rig.Device("second", Rig.Telegrams, second)] })));

    [Theory]
    [InlineData(Rig.Telegrams, "var:1:f64", "one value of 32 bits")]
    [InlineData(Rig.Telegrams, "var:1[2]", "one value of 32 bits")]
    [InlineData(Rig.Telegrams, "page:u32", "a type of its own")]
    [InlineData(Rig.Telegrams, "pgae", "page")]
    [InlineData(Rig.Telegrams, "sdo:0x1000:0", "can = canopen")]
    [InlineData(Rig.Fx, "step:6876", "does not lie within 0 to 6875")]
    [InlineData(Rig.Fx, "clock", "not an address of the image")]
    [InlineData(Rig.Vt100, "at:1:1", "can only be written")]
    public void AWrongAddressIsRefused(string driver, string address, string expected) =>
        Assert.Contains(expected, PlantTesting.Problems(plant =>
        plant.AddGrafSyteco()
            .AddLink(new("line", Rig.Serial) { Devices = [new("panel", driver) { Tags = [new("tag", address)] }] })));

    [Theory]
    [InlineData(PanelModel.Its61, "f48 escape enter digit-4 digit-8 digit-0 digit-9 sign", 48, 66, 71, 67, 70, 73, 78, 80)]
    [InlineData(
        PanelModel.At77, "f40 escape enter backspace digit-0 digit-7 digit-1 digit-2 sign", 40, 42, 47, 48, 49, 50, 56, 58, 61)]
    [InlineData(PanelModel.Its72, "f64 escape left enter", 64, 2, 3, 7)]
    public void EachModelHasItsKeys(PanelModel model, string names, params int[] numbers) =>
        Assert.Equal(numbers, names.Split(' ').Select(name => PanelKeys.NumberOf(model, name)));

    [Fact]
    public void TheDemoPlantRunsWithEveryTagGood() => PlantTesting.Simulate(
        plant => plant.AddGrafSyteco().FromFile(Repository.PathOf("hocon/demo/graf-syteco.hocon")), async (plant, time) =>
        {
            var samples = plant.Plant.Subscribe("*").Gather();
            await time.Delay(5.Seconds());

            Assert.NotEmpty(samples);
            Assert.All(samples, sample => Assert.Null(sample.Error));
        });
}
