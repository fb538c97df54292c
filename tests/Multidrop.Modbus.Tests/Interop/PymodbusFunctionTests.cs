using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>ASCII and the rarer functions, against a pymodbus that is new enough to serve them.</summary>
public sealed class PymodbusFunctionTests
{
    private static readonly string Script = Repository.PathOf("tests/Multidrop.Modbus.Tests/Interop/pymodbus_functions.py");

    [NeedsTheory("conda:python")]
    [InlineData("modbus-tcp", "socket")]
    [InlineData("modbus-rtu", "rtu")]
    [InlineData("modbus-ascii", "ascii")]
    public async Task EveryFunctionIsUnderstood(string driver, string framer)
    {
        await using var server = OutsideProgram.Start(Needs.CondaProgram("python"), Script, framer);
        var link = new LinkOptions("line", await server.ReadLineAsync()) { Timeout = 10.Seconds() };
        await using var running = await PlantTesting.StartAsync(
            plant => plant.AddModbus().AddLink(link with { Devices = [new("meter", driver) { Station = 7 }] }));
        var meter = running.Plant.Device<ModbusClient>("meter");

        Assert.Equal([10, 11], await meter.ReadHoldingRegistersAsync(10, 2));
        await meter.WriteRegistersAsync(4, [0x12]);
        await meter.MaskWriteRegisterAsync(4, 0xF2, 0x25);
        Assert.Equal([0x17, 99, 6], await meter.ReadWriteRegistersAsync(4, 3, 5, [99]));
        Assert.Equal(0xA537, await meter.ReadDiagnosticAsync(0, 0xA537));
        await meter.ClearCountersAsync();
        Assert.Equal(0, await meter.ReadDiagnosticAsync(12));
        Assert.Equal(0, await meter.ReadExceptionStatusAsync());
        Assert.Equal(0, (await meter.ReadEventCounterAsync()).Events);
        Assert.Equal("EX-1", (await meter.ReadIdentificationAsync())["product-code"]);
        await meter.WriteFileRecordAsync(4, 7, [1, 2, 3]);
        Assert.NotEmpty(await meter.ReadFifoAsync(3));
        Assert.Equal(10, (await meter.ReadFileRecordAsync(4, 7, 10)).Length);

        // This takes two replies.
        var regular = await meter.ReadIdentificationAsync(IdentificationLevel.Regular);
        Assert.Equal((new string('u', 150), new string('n', 150)), (regular["vendor-url"], regular["product-name"]));
        Assert.StartsWith(
            "Example", System.Text.Encoding.ASCII.GetString(await meter.ReportServerIdAsync()), StringComparison.Ordinal);
    }
}
