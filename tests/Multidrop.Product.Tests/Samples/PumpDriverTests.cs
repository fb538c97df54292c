using Multidrop.Simulation;
using NewDriver;

namespace Multidrop.Product.Tests.Samples;

/// <summary>People copy the sample driver, so it must keep the promises as a real one does.</summary>
public sealed class PumpDriverTests
{
    [Fact]
    public void OnAFaultyLineNoValueIsStaleAndNoDoseIsDoubled() => PlantTesting.Simulate(Pump(4), async (simulated, time) =>
    {
        var (pump, device) = (simulated.Plant.Device<PumpClient>("acid"), simulated.Simulator<PumpSimulator>("acid"));
        await pump.WriteAsync("speed", 50);
        simulated.Line("line").Seed(1);
        foreach (var fault in Enum.GetValues<Fault>())
            simulated.Line("line").FailRandomly(fault, 0.04);

        var (done, unknown, read) = (0, 0, 0);
        for (var round = 0; round < 500; round++)
        {
            var before = device.Total;
            var failure = await Record.ExceptionAsync(() => pump.DoseAsync(1));
            var kind = failure is null ? (ErrorKind?)null : Assert.IsType<MultidropException>(failure).Kind;
            Assert.InRange(device.Total - before, kind is null ? 1 : 0, kind is null or ErrorKind.OutcomeUnknown ? 1 : 0);
            (done, unknown) = (done + (kind is null ? 1 : 0), unknown + (kind is ErrorKind.OutcomeUnknown ? 1 : 0));
            try
            {
                Assert.Equal(device.Total, await pump.ReadAsync<ushort>("total"));
                read++;
            }
            catch (MultidropException)
            {
                await time.Delay(5.Seconds());
            }
        }

        Assert.True(done > 250 && unknown > 25 && read > 250, $"{done} done, {unknown} unknown, {read} read");
    });

    [Fact]
    public void AWrongCallIsNotSentAndARefusalHasItsCode() => PlantTesting.Simulate(Pump(4), async (simulated, _) =>
    {
        var pump = simulated.Plant.Device<PumpClient>("acid");

        await pump.DoseAsync(501).FailsAs(ErrorKind.Invalid);
        await pump.WriteAsync("speed", 101).FailsAs(ErrorKind.Invalid);
        await pump.WriteAsync("total", 0).FailsAs(ErrorKind.Invalid);
        await pump.ReadAsync<int>("sped").FailsAs(ErrorKind.Invalid);
        Assert.Empty(simulated.Line("line").Traffic);

        Assert.Equal(1, (await pump.DoseAsync(300).FailsAs(ErrorKind.Refused)).Code);
        Assert.Equal(["3F 04 44 01 01 2C B5"], simulated.Line("line").Requests());
    });

    [Fact]
    public void APumpNeedsItsStation() => Assert.Contains("from 1 to 99", PlantTesting.Problems(Pump(station: null)));

    private static Action<PlantBuilder> Pump(int? station) => plant => plant
        .AddDriver(new PumpDriver())
        .AddLink(new("line", "/dev/ttyUSB0") { Devices = [new("acid", "pump") { Station = station }] });
}
