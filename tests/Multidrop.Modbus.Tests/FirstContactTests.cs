using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class FirstContactTests
{
    [Fact]
    public void ItShowsAFloatInEveryOrder() => PlantTesting.Simulate(
        plant => plant.AddModbus().AddLink(new("line", "/dev/ttyS0") { Devices = [new("meter", "modbus-rtu")] }),
        async (simulated, _) =>
        {
            simulated.Simulator<ModbusSimulator>("meter")["ir:12:f32:cdab"] = 21.5f;

            var findings = await simulated.Plant.Device<ModbusClient>("meter").FirstContactAsync("ir:12");

            Assert.Equal(
                [FindingKind.Confirmed, FindingKind.Open, FindingKind.Confirmed], findings.Take(3).Select(one => one.Kind));
            Assert.Contains("21.5 in cdab", findings[1].Evidence, StringComparison.Ordinal);
        });
}
