using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class SimulatorTests
{
    [Theory]
    [InlineData("hr:4.15", true)]
    [InlineData("ir:4:bool", true)]
    [InlineData("40005:i32:cdab", -70000)]
    [InlineData("ir:65534:f32", 1.5f)]
    [InlineData("hr:0:text(5)", "hello")]
    [InlineData("di:3[2]", new[] { false, true })]
    public void AStationsIndexerAgreesWithTheDriver(string address, object value) => On("modbus-rtu", async (plant, _) =>
    {
        var meter = plant.Simulator<ModbusSimulator>("device");

        meter[address] = value;

        Assert.Equal(value, meter[address]);
        Assert.Equal(value, await plant.Plant.Device<ModbusClient>("device").ReadAsync<object>(address));
    });

    [Fact]
    public void SettingOneBitLeavesItsNeighbours() => On("modbus-rtu", (plant, _) =>
    {
        var meter = plant.Simulator<ModbusSimulator>("device");

        (meter["hr:0"], meter["hr:0.0"], meter["hr:0.8"]) = (0x0F, false, true);

        Assert.Equal((ushort)0x10E, meter["hr:0"]);
        return Task.CompletedTask;
    });

    [Theory]
    [InlineData("modbus-rtu", 1)]
    [InlineData("modbus-tcp", 2)]
    public void ARestartedStationKeepsOnlyItsInputs(string driver, int connections) => On(driver, async (plant, time) =>
    {
        var meter = plant.Simulator<ModbusSimulator>("device");
        string[] addresses = ["coil:0", "di:0", "hr:0", "ir:0"];
        Array.ForEach(addresses, address => meter[address] = 1);
        await time.Delay(1.Seconds());

        meter.Restart();
        await time.Delay(10.Seconds());

        var samples = await plant.Plant.Device<ModbusClient>("device").ReadManyAsync(addresses);
        Assert.Equal([false, true, (ushort)0, (ushort)1], samples.Select(sample => sample.Value));
        Assert.Equal(connections, plant.Line("line").Openings);
    });

    [Fact]
    public void EveryNameOfTheRecorderIsReadAsItWasSet() => On("logoprint", async (plant, _) =>
    {
        var (recorder, client) = (plant.Simulator<LogoprintSimulator>("device"), plant.Plant.Device<LogoprintClient>("device"));
        var fields = RecorderField.All.Where(one => one.Address != Map.SystemError && one.Name != "print-pending"
            && one.Kind != FieldKind.RuntimeErrorText);
        foreach (var (i, one) in fields.Index())
        {
            var value = recorder[one.Name] switch
            {
                _ when one.Name == "clock" => "1998-02-17-13:45:09",
                _ when one.Name == "chart-speed" => (ushort)720,
                bool before => !before,
                float => i + 0.5f,
                ushort => (ushort)i,
                _ => (object)$"text {i}",
            };

            recorder[one.Name] = value;

            Assert.Equal((one.Name, value, value), (one.Name, recorder[one.Name], await client.ReadAsync<object>(one.Name)));
        }
    });

    [Fact]
    public void TheRecordersNamesWordsAndBitsAreOneMemory() => On("logoprint", (plant, _) =>
    {
        var recorder = plant.Simulator<LogoprintSimulator>("device");

        (recorder["logic2"], recorder["coil:0x3D7"], recorder["hr:0x31:f32"]) = (true, true, 200000);

        Assert.Equal([(ushort)0x82, true, 200000f], [recorder["ir:0x3D"], recorder["logic8"], recorder["input1"]]);
        return Task.CompletedTask;
    });

    [Theory]
    [InlineData("modbus-rtu", "hr:65535:f32", "beyond hr:65535")]
    [InlineData("modbus-rtu", "coil:0:u16", "single bit")]
    [InlineData("modbus-rtu", "input1", "not a Modbus address")]
    [InlineData("logoprint", "hr:0x409", "beyond hr:1032")]
    [InlineData("logoprint", "imput1", "input1")]
    [InlineData("logoprint", "chart-speed", "0, 5, 10")]
    [InlineData("logoprint", "clock", "1998-02-17")]
    [InlineData("logoprint", "system-error-text", "number")]
    public void WhatCannotBeSetIsExplained(string driver, string address, string words) => On(driver, (plant, _) =>
    {
        var error = Assert.Throws<MultidropException>(() => driver == "logoprint"
            ? plant.Simulator<LogoprintSimulator>("device")[address] = 1
            : plant.Simulator<ModbusSimulator>("device")[address] = 1);

        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        return Task.CompletedTask;
    });

    [Fact]
    public void ARecorderWithoutPaperCannotBeStarted() => On("logoprint", (plant, _) =>
    {
        var recorder = plant.Simulator<LogoprintSimulator>("device");
        recorder.StopRecording();
        recorder.StartRecording();
        Assert.Equal(false, recorder["stopped"]);

        recorder["paper-out"] = true;
        recorder.StartRecording();

        Assert.Equal([true, true, "no paper"], [recorder.IsPaperOut, recorder["stopped"], recorder["runtime-error-text"]]);
        return Task.CompletedTask;
    });

    private static void On(string driver, Func<SimulatedPlant, VirtualTime, Task> test) => PlantTesting.Simulate(
        plant => plant.AddModbus().AddLink(new("line", "tcp://127.0.0.1:502") { Devices = [new("device", driver)] }), test);
}
