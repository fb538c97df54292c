using Multidrop.Drivers;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class AddressTests
{
    [Theory]
    [InlineData("D100:f32", "01 FF 0A 00 64 00 00 00 20 44 02 00")]
    [InlineData("M100[5]", "00 FF 0A 00 64 00 00 00 20 4D 05 00")]
    [InlineData("X1F", "00 FF 0A 00 1F 00 00 00 20 58 01 00")]
    [InlineData(" y 100", "00 FF 0A 00 00 01 00 00 20 59 01 00")]
    [InlineData("W1A", "01 FF 0A 00 1A 00 00 00 20 57 01 00")]
    [InlineData("BBB", "00 FF 0A 00 BB 00 00 00 20 42 01 00")]
    [InlineData("TN5", "01 FF 0A 00 05 00 00 00 4E 54 01 00")]
    [InlineData("D200:text(8)", "01 FF 0A 00 C8 00 00 00 20 44 04 00")]
    [InlineData("L1000", "00 FF 0A 00 E8 03 00 00 20 4D 01 00")]
    [InlineData("S7", "00 FF 0A 00 07 00 00 00 20 4D 01 00")]
    [InlineData("M32:u32", "01 FF 0A 00 20 00 00 00 20 4D 02 00")]
    [InlineData("M9016:u16", "01 FF 0A 00 38 23 00 00 20 4D 01 00")]
    [InlineData("D7.F", "01 FF 0A 00 07 00 00 00 20 44 01 00")]
    [InlineData("ER2-71:i32", "17 FF 0A 00 47 00 00 00 20 52 02 00 02 00")]
    [InlineData("buffer:0x14[3]", "61 00 14 00 03 00")]
    [InlineData("module:0x13:0x700:u32", "0E FF 0A 00 00 07 00 04 13 00")]
    public void AnAddressIsReadWithThisRequest(string address, string request) => Run(async rig =>
    {
        await rig.Plc.ReadAsync<object>(address);

        Assert.Equal([request], rig.Line.Requests());
    });

    [Theory]
    [InlineData("", "D1A", "decimal number, as in D100")]
    [InlineData("", "X1G", "hexadecimal number, as in X1F")]
    [InlineData("", "D", "decimal number")]
    [InlineData("", "D99999999999", "decimal number")]
    [InlineData("", "T5", "TN for the current value")]
    [InlineData("", "Q5", "not a MELSEC address")]
    [InlineData("", "M8:u16", "such as M0, and not at M8")]
    [InlineData("", "M9008:u16", "such as M9000")]
    [InlineData("", "M0:bool:abcd", "no byte order")]
    [InlineData("", "D0:bool", "D0.0")]
    [InlineData("", "D0.16", "one bit of a word")]
    [InlineData("", "M0.1", "one bit of a word")]
    [InlineData("", "D9255:f32", "D9000 to D9255")]
    [InlineData("", "ER1-8191[2]", "ER1-0 to ER1-8191")]
    [InlineData("", "buffer:6144", "buffer:0 to buffer:6143")]
    [InlineData("cpu=A3N", "D1024", "A3N has D0 to D1023")]
    [InlineData("cpu=a3ncpu", "D1023:f32", "D0 to D1023")]
    [InlineData("cpu=A2A", "X200", "X0 to X1FF")]
    [InlineData("cpu=A2A-S1", "Y400", "Y0 to Y3FF")]
    [InlineData("cpu=A3A", "M8192", "M0 to M8191")]
    [InlineData("cpu=Q3A", "R0", "has no R")]
    [InlineData("cpu=A1N", "ER1-0", "offers no extension registers")]
    [InlineData("extension-blocks=4", "ER5-0", "block must be from 0 to 4")]
    [InlineData("procedure=off", "D0", "only send-raw-buffer")]
    public void AWrongAddressIsRefusedAtStartUpWithItsFix(string settings, string address, string saying) => Assert.Contains(
        saying, PlantTesting.Problems(PlantOf(Tcp, Device(settings) with { Tags = [new("tag", address)] })),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("station=65", "PC number is 255")]
    [InlineData("cpu=A3X", "Did you mean")]
    [InlineData("cpu-timer=3s", "shorter than timeout")]
    [InlineData("cpu-timer=300ms", "steps of 250ms")]
    [InlineData("long-buffer-replies=on", "coding = ascii")]
    [InlineData("record-length=4", "procedure = off")]
    [InlineData("procedure=off station=3", "leave station at 255")]
    public void ASettingThatCannotWorkIsRefusedAtStartUp(string settings, string saying) =>
        Assert.Contains(saying, PlantTesting.Problems(PlantOf(Tcp, Device(settings))), StringComparison.Ordinal);

    [Fact]
    public void StationsOfOneModuleCannotDifferInTheirCoding() => Assert.Contains(
        "cannot share",
        PlantTesting.Problems(PlantOf(Tcp, Device(), Device("station=1 coding=ascii", "far"))),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("binary", "D0:i32", "-2", 0xFFFE, 0xFFFF)]
    [InlineData("ascii", "D0:u32", "0x11223344", 0x3344, 0x1122)]
    [InlineData("binary", "D0:u32:badc", "0x11223344", 0x1122, 0x3344)]
    [InlineData("ascii", "D0:f32", "0.75", 0x0000, 0x3F40)]
    [InlineData("ascii", "D0:text(3)", "12A", 0x3231, 0x0041)]
    [InlineData("binary", "D0:bcd32", "12345678", 0x5678, 0x1234)]
    public void ValuesLieInRegistersAsThePlcProgramExpects(string coding, string address, string value, int d0, int d1) => Run(
        async rig =>
        {
            await rig.Plc.WriteAsync(address, value);

            Assert.Equal(Words(d0, d1), await rig.Plc.ReadWordsAsync("D0", 2));
        },
        $"coding={coding}");

    [Fact]
    public void ABitOfAWordIsReadButNeverWritten() => Run(async rig =>
    {
        rig.Module["D7"] = 0x0402;

        var bits = await rig.Plc.ReadManyAsync(["D7.0", "D7.1", "D7.A", "D7.10", "D7.F"]);
        await rig.Plc.WriteAsync("D7.1", false).FailsAs(ErrorKind.Invalid);

        Assert.Equal([false, true, true, true, false], bits.Select(sample => sample.Value));
        Assert.Equal("01", rig.Commands);
    });

    [Theory]
    [InlineData("", "D0 D10:f32 D40", "01")]
    [InlineData("", "D0 D100", "01 01")]
    [InlineData("max-gap=0", "D0 D2", "01 01")]
    [InlineData("", "M3 M77 M200[5]", "00")]
    [InlineData("", "M3 M401 M900[40] M1300", "01")]
    [InlineData("", "M3 M32:u16", "01")]
    [InlineData("", "M5[2000]", "01")]
    [InlineData("max-gap=2000", "M8191 M9001", "00 00")]
    [InlineData("max-read=64", "D0[100]", "01 01")]
    public void PolledTagsMergeAndKeepTheirValues(string settings, string addresses, string commands) => PlantTesting.Simulate(
        PlantOf(
            Tcp,
            Device(settings) with { Tags = [.. addresses.Split(' ').Select((address, i) => new TagOptions($"t{i}", address))] }),
        async (plant, time) =>
        {
            var rig = new Rig(plant, time);
            await time.Delay(500.Ms());

            Assert.Equal(commands, rig.Commands);
            foreach (var (i, address) in addresses.Split(' ').Index())
                Assert.Equal(rig.Module[address], rig.Plant.Latest($"plc/t{i}")?.Value);
        },
        plant =>
        {
            var module = plant.Simulator<MelsecSimulator>("plc");
            module["D0[200]"] = Ramp(200);
            module["M0[8192]"] = Enumerable.Range(0, 8192).Select(i => i % 7 is 0 or 2 or 3).ToArray();
        });

    [Fact]
    public void AnAddressThatThePlcRefusesSpoilsOnlyItsOwnSample() => Run(async rig =>
    {
        (rig.Module.Cpu.Model, rig.Module["D1020"]) = ("A3N", 7);

        var samples = await rig.Plc.ReadManyAsync(["D1020", "D1030"]);

        Assert.Equal((ushort)7, samples[0].Value);
        Assert.Equal(0x58, samples[1].Error?.Code);
    });

    [Theory]
    [InlineData("d100", 3, "D103:u16[2]")]
    [InlineData("W1F", 1, "W20:u16[2]")]
    [InlineData("X20", 2, "X40:u16[2]")]
    [InlineData("buffer:10", 1, "buffer:11:u16[2]")]
    [InlineData("ER2-10", 1, "ER2-11:u16[2]")]
    public void AProcessImageCanLieInAnyWords(string first, int offset, string address)
    {
        var (driver, devices) = PlantTesting.SetupOf(PlantOf(Tcp, Device()));
        var protocol = driver.CreateProtocol(devices[0]);

        Assert.Equal(address, protocol.WordsAt(first, offset, 2));
        Assert.Equal(Words(0x1234, 0x5678), protocol.Locate(address).Decode(Hex.Parse("34 12 78 56")).Value);
    }

    [Fact]
    public void ThePlannedCostIsWhatTheWireCarries() => Run(
        async rig =>
        {
            var (driver, devices) = PlantTesting.SetupOf(PlantOf(Tcp, Device("coding=ascii")));
            Area area = driver.CreateProtocol(devices[0]).Locate("M0").Area;

            await rig.Plc.ReadBitsAsync("M0", 5);

            Assert.Equal((2, rig.Line.Traffic.Sum(frame => frame.Bytes.Length)), area.Cost(5));
        },
        "coding=ascii");
}
