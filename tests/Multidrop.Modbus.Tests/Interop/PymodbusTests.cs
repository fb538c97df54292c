using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>Our drivers against a server that we did not write.</summary>
public sealed class PymodbusTests
{
    private static readonly string Script = Repository.PathOf("tests/Multidrop.Modbus.Tests/Interop/pymodbus_server.py");

    [NeedsTheory("python:pymodbus", "python:serial_asyncio")]
    [InlineData("modbus-tcp", "tcp")]
    [InlineData("modbus-rtu", "rtu-over-tcp")]
    public async Task OverTcp(string driver, string kind)
    {
        await using var server = OutsideProgram.Start(Needs.Python, Script, kind);

        await ExerciseAsync(driver, new("line", await server.ReadLineAsync()));
    }

    [NeedsTheory("python:pymodbus", "python:serial_asyncio")]
    [InlineData("termios")]
    [InlineData("system-io-ports")]
    public async Task OverAPseudoTerminal(string api)
    {
        using var cable = new NullModem();
        await using var server = OutsideProgram.Start(Needs.Python, Script, "serial", cable.DevicePort);
        await server.ReadLineAsync();

        await ExerciseAsync("modbus-rtu", new("line", cable.HostPort) { Baud = 115200, ["serial-api"] = api });
    }

    private static async Task ExerciseAsync(string driver, LinkOptions link)
    {
        await using var running = await PlantTesting.StartAsync(plant => plant.AddModbus()
            .AddLink(link with { Timeout = 30.Seconds(), Devices = [new("meter", driver) { Station = 7 }] }));
        var meter = running.Plant.Device<ModbusClient>("meter");
        ushort[] words = [.. Enumerable.Range(0, 300).Select(i => (ushort)(i * 200))];
        bool[] bits = [.. Enumerable.Range(0, 2100).Select(i => i % 5 == 0)];

        await meter.WriteRegistersAsync(1, words);
        await meter.WriteRegisterAsync(0, 0xBEEF);
        await meter.WriteCoilsAsync(1, bits);
        await meter.WriteCoilAsync(0, true);

        Assert.Equal([0xBEEF, .. words], await meter.ReadHoldingRegistersAsync(0, 301));
        Assert.Equal([true, .. bits], (await meter.ReadCoilsAsync(0, 2101)).ToList());
        Assert.Equal([false, true, false, false, true], (await meter.ReadDiscreteInputsAsync(2, 5)).ToList());
        Assert.Equal([998, 999], await meter.ReadInputRegistersAsync(998, 2));
        Assert.Equal(550, await meter.ReadAsync<float>("30001:f32"));
        Assert.Equal(2, (await meter.ReadHoldingRegistersAsync(999, 2).FailsAs(ErrorKind.Refused)).Code);
    }
}
