using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class ModbusDriverTests
{
    private static readonly DeviceOptions Meter = new("meter", "modbus-rtu") { Station = 17 };

    [Theory]
    [InlineData("hr:49", "03 00 31 00 01")]
    [InlineData("40050", "03 00 31 00 01")]
    [InlineData("400050:f32", "03 00 31 00 02")]
    [InlineData("465536", "03 FF FF 00 01")]
    [InlineData("IR:0x31:u64[2]", "04 00 31 00 08")]
    [InlineData("30001:text(5)", "04 00 00 00 03")]
    [InlineData("coil:976[9]", "01 03 D0 00 09")]
    [InlineData("00977", "01 03 D0 00 01")]
    [InlineData("di:3:bool", "02 00 03 00 01")]
    [InlineData("10004", "02 00 03 00 01")]
    public void AnAddressIsReadWith(string address, string pdu) => On(Meter, async (client, _, line) =>
    {
        await client.ReadAsync<object>(address);

        Assert.Equal(pdu, PduOf(Assert.Single(line.Requests())));
    });

    [Theory]
    [InlineData("hr:1", "3", "on", "06 00 01 00 03")]
    [InlineData("hr:1", "3", "off", "10 00 01 00 01 02 00 03")]
    [InlineData("hr:1[1]", "3", "on", "10 00 01 00 01 02 00 03")]
    [InlineData("hr:1:bool", "on", "on", "06 00 01 00 01")]
    [InlineData("hr:1:f32:cdab", "550", "on", "10 00 01 00 02 04 80 00 44 09")]
    [InlineData("coil:172", "on", "on", "05 00 AC FF 00")]
    [InlineData("coil:172", "0", "off", "0F 00 AC 00 01 01 00")]
    [InlineData("coil:19[10]", "1,0,1,1,0,0,1,1,1,0", "on", "0F 00 13 00 0A 02 CD 01")]
    public void AValueIsWrittenWith(string address, string value, string singleWrites, string pdu) =>
        On(Meter.With("single-writes", singleWrites), async (client, _, line) =>
        {
            await client.WriteAsync(address, value);

            Assert.Equal(pdu, PduOf(Assert.Single(line.Requests())));
        });

    [Theory]
    [InlineData("50", "five or six digits")]
    [InlineData("40000", "count from 1")]
    [InlineData("hr:65536", "from 0 to 65535")]
    [InlineData("hr:1:f33", "not a Modbus address")]
    [InlineData("coil:1:f32", "single bit")]
    [InlineData("hr:1.16", "from 0 to 15")]
    [InlineData("ir:1", "can only be read")]
    [InlineData("hr:1.3", "Write the whole register")]
    public void AWrongWriteIsRefusedUnsent(string address, string explanation) => On(Meter, async (client, _, line) =>
    {
        Assert.Contains(
            explanation, (await client.WriteAsync(address, 1).FailsAs(ErrorKind.Invalid)).Message, StringComparison.Ordinal);
        Assert.Empty(line.Traffic);
    });

    [Fact]
    public void TheDevicesOrderIsTheDefaultOfItsAddresses() => On(Meter.With("order", "cdab"), async (client, device, _) =>
    {
        device["hr:0[2]"] = "0x8000,0x4409";

        Assert.Equal(
            (550f, 0x80004409u), (await client.ReadAsync<float>("hr:0:f32"), await client.ReadAsync<uint>("hr:0:u32:abcd")));
        Assert.Equal(550f, device["hr:0:f32"]);
        Assert.Equal((true, false), (await client.ReadAsync<bool>("hr:0.15"), await client.ReadAsync<bool>("hr:0.14")));
    });

    [Fact]
    public void LongRunsAreSplitWithinTheLimits() => On(Meter, async (client, _, line) =>
    {
        ushort[] words = [.. Enumerable.Range(1, 300).Select(i => (ushort)i)];
        bool[] bits = [.. Enumerable.Range(0, 2100).Select(i => i % 3 == 0)];

        await client.WriteRegistersAsync(65236, words);
        await client.WriteCoilsAsync(0, bits);

        Assert.Equal(words, await client.ReadHoldingRegistersAsync(65236, 300));
        Assert.Equal(bits, await client.ReadCoilsAsync(0, 2100));
        Assert.Equal(
            [123, 123, 54, 1968, 132, 125, 125, 50, 2000, 100],
            line.Requests().Select(frame => (int)Pdu.Word(Hex.Parse(frame), 4)));
    });

    [Fact]
    public void ASplitWriteTearsNoNumberAndSaysHowFarItGot() => On(Meter, async (client, device, _) =>
    {
        device.Refuse("hr:130");

        var error = await client.WriteAsync("hr:0:f32[100]", new float[100]).FailsAs(ErrorKind.Refused);

        Assert.Contains(
            "122 of 200 holding registers were written before the request at hr:122 failed",
            error.Message,
            StringComparison.Ordinal);
    });

    [Theory]
    [InlineData(1, "illegal function", ErrorKind.Refused)]
    [InlineData(2, "illegal data address", ErrorKind.Refused)]
    [InlineData(3, "illegal data value", ErrorKind.Refused)]
    [InlineData(6, "busy", ErrorKind.Refused)]
    [InlineData(99, "maker's own", ErrorKind.Refused)]
    [InlineData(5, "still working", ErrorKind.OutcomeUnknown)]
    [InlineData(11, "gateway's target", ErrorKind.OutcomeUnknown)]
    public void AnExceptionIsToldInWords(byte code, string words, ErrorKind ofWrite) => On(Meter, async (client, device, _) =>
    {
        device.Refuse("hr:0", code);

        var error = await client.ReadHoldingRegistersAsync(0, 1).FailsAs(ErrorKind.Refused);

        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.Equal((code, code), (error.Code, (await client.WriteRegisterAsync(0, 1).FailsAs(ofWrite)).Code));
    });

    [Theory]
    [InlineData("off", 2)]
    [InlineData("on", 1)]
    public void OnTcpStationZeroAnswersUnlessItIsSetToBeTheBroadcast(string broadcast, int frames) =>
        On(Meter.With("broadcast", broadcast) with { Driver = "modbus-tcp", Station = 0 }, async (client, _, line) =>
        {
            await client.WriteRegisterAsync(1, 3);

            Assert.Equal("00 01 00 00 00 06 00 06 00 01 00 03", line.Requests()[0]);
            Assert.Equal(frames, line.Traffic.Count);
        });

    [Fact]
    public void AFrameIsExplainedFieldByField()
    {
        var (driver, devices) = PlantTesting.SetupOf(plant => plant.AddModbus().AddLink(new("line", "COM1") { Devices = [Meter] }));

        var explained = driver.Explain(devices[0], Hex.Parse("01 10 01 3B 00 02 04 80 00 44 09 66 5E"), fromDevice: false, default);

        Assert.Equal(("write hr:315[2] = 32768,17417", 1, null), (explained?.Summary, explained?.Station, explained?.Fault));
        Assert.Equal(
            ["station", "function", "address", "count", "byte count", "registers", "crc"],
            explained!.Fields.Select(field => field.Name));
    }

    private static string PduOf(string frame) => Values.Hex(Envelope.Rtu.PduOf(Hex.Parse(frame)));

    private static void On(DeviceOptions device, Func<ModbusClient, ModbusSimulator, SimulatedLine, Task> test) =>
        PlantTesting.Simulate(
            plant => plant.AddModbus().AddLink(new("line", "tcp://127.0.0.1:502") { Devices = [device] }),
            (run, _) => test(run.Plant.Device<ModbusClient>("meter"), run.Simulator<ModbusSimulator>("meter"), run.Line("line")));
}
