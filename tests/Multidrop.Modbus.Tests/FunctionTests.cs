using System.Text;
using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class FunctionTests
{
    [Theory]
    [InlineData("modbus-rtu", "/dev/ttyUSB0")]
    [InlineData("modbus-ascii", "/dev/ttyUSB0")]
    [InlineData("modbus-ascii", "tcp://127.0.0.1:4001")]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502")]
    public void EveryFunctionWorksAndIsExplained(string driver, string endpoint) => Run(driver, endpoint, async (plant, client) =>
    {
        var device = plant.Simulator<ModbusSimulator>("device");
        device["hr:4"] = 0x12;
        device["hr:50[3]"] = "2,440,4740";

        await client.MaskWriteRegisterAsync(4, 0xF2, 0x25);
        Assert.Equal([0x17, 8], await client.ReadWriteRegistersAsync(4, 2, 5, [8]));
        Assert.Equal([440, 4740], await client.ReadFifoAsync(50));
        Assert.Empty(await client.ReadFifoAsync(50));
        await client.WriteFileRecordAsync(4, 7, [1, 2, 3]);
        Assert.Equal([2, 3], await client.ReadFileRecordAsync(4, 8, 2));
        Assert.Equal(0, await client.ReadExceptionStatusAsync());
        Assert.Equal(new(false, 7), await client.ReadEventCounterAsync());
        Assert.Equal(0xA537, await client.ReadDiagnosticAsync(0, 0xA537));
        await client.ClearCountersAsync();
        Assert.Equal(0, (await client.ReadEventCounterAsync()).Events);
        Assert.Equal([1, 0xFF], (await client.ReportServerIdAsync())[..2]);
        Assert.Equal("Multidrop", (await client.ReadIdentificationAsync())["vendor"]);
        Assert.Equal(1, (await client.RawRequestAsync(65, new byte[] { 1, 2 }).FailsAs(ErrorKind.Refused)).Code);

        var (known, setups) = SetupOf(driver);
        Assert.All(plant.Line("line").Traffic, frame =>
            Assert.True(known.Explain(setups[0], Hex.Parse(frame.Hex), !frame.FromHost, default) is { Fault: null }, frame.Hex));
    });

    [Theory]
    [InlineData("16 00 04 00 F2 00 25", false, "mask write register: hr:4 and 0x00F2 or 0x0025")]
    [InlineData("14 07 06 00 04 00 01 00 02", false, "read file record: file 4 record 1[2]")]
    [InlineData("14 06 05 06 0D FE 00 20", true, "read file record: 3582,32")]
    [InlineData("17 00 03 00 06 00 0E 00 01 02 00 FF", false, "read and write registers: read hr:3[6], write hr:14[1] = 255")]
    [InlineData("18 00 06 00 02 01 B8 12 84", true, "read FIFO: 2 values 440,4740")]
    [InlineData("2B 0E 01 01 00 00 02 00 01 41 01 02 42 1B", true, "read identification: A, B")]
    public void AFrameIsPutIntoWords(string pdu, bool fromDevice, string summary)
    {
        var (driver, setups) = SetupOf("modbus-rtu");

        var explained = driver.Explain(setups[0], Envelope.Rtu.Wrap(1, Hex.Parse(pdu)), fromDevice, default);

        Assert.StartsWith(summary, explained?.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void AnAsciiFrameEndsInItsLrc() =>
        Assert.Equal(":1103006B00037E\r\n", Encoding.ASCII.GetString(Envelope.Ascii.Wrap(0x11, [3, 0, 0x6B, 0, 3])));

    [Theory]
    [InlineData("read-fifo", "address=1")]
    [InlineData("clear-counters")]
    [InlineData("raw-request", "function=65")]
    public void WhatCannotBeRepeatedIsSentOnce(string operation, params string[] arguments) =>
        Run("modbus-rtu", "/dev/ttyUSB0", async (plant, _) =>
        {
            plant.Line("line").FailOnce(Fault.LostReply);

            await plant.Plant.CallAsync("device", operation, arguments).FailsAs(ErrorKind.OutcomeUnknown);

            Assert.Single(plant.Line("line").Requests());
        });

    [Fact]
    public void NoOperationIsAWayRoundAllowDestructive() => Run("modbus-rtu", "/dev/ttyUSB0", async (plant, client) =>
    {
        await client.DiagnoseAsync(4).FailsAs(ErrorKind.Invalid);
        await client.ReadDiagnosticAsync(4).FailsAs(ErrorKind.Invalid);
        await client.RawRequestAsync(8, new byte[] { 0, 4, 0, 0 }).FailsAs(ErrorKind.Invalid);

        Assert.Empty(plant.Line("line").Requests());
    });

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void AVendorsReplyIsFoundOnAnRtuLine(int? length) => Run("modbus-rtu", "/dev/ttyUSB0", async (plant, client) =>
    {
        var line = plant.Line("line");
        line.SetDead("device");
        line.FrameSent += frame =>
        {
            if (frame.FromHost)
                line.Inject(Envelope.Rtu.Wrap(1, [65, 7, 8, 9]));
        };

        Assert.Equal([7, 8, 9], await client.RawRequestAsync(65, new byte[] { 1 }, length));
    });

    private static (Driver Driver, IReadOnlyList<DeviceSetup> Devices) SetupOf(string driver) =>
        PlantTesting.SetupOf(
            plant => plant.AddModbus().AddLink(new("line", "tcp://127.0.0.1:502") { Devices = [new("device", driver)] }));

    private static void Run(string driver, string endpoint, Func<SimulatedPlant, ModbusClient, Task> test) =>
        PlantTesting.Simulate(
        plant => plant.AddModbus().AddLink(new("line", endpoint) { ["retry-writes"] = "on", Devices = [new("device", driver)] }),
        (plant, _) => test(plant, plant.Plant.Device<ModbusClient>("device")));
}
