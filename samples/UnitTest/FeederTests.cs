using Multidrop;
using Multidrop.Modbus;
using Multidrop.Simulation;
using Xunit;

namespace UnitTest;

public sealed class FeederTests
{
    [Theory]
    [InlineData(Fault.LostRequest)]
    [InlineData(Fault.LostReply)]
    [InlineData(Fault.LateReply)]
    public void AnOrderDropsOnePortionWhicheverFrameFails(Fault fault) => VirtualTime.Run(async time =>
    {
        await using var simulated = new SimulatedPlant(m => m.AddModbus().FromFile("plant.hocon"), time);
        var portions = 0;
        simulated.Simulator<ModbusSimulator>("feeder").Written += _ => portions++;
        await simulated.StartAsync();

        simulated.Line("line1").FailOnce(fault);
        await new Feeder(simulated.Plant).FeedAsync(order: 42);

        Assert.Equal(1, portions);
        Assert.True(time.Elapsed > TimeSpan.FromSeconds(1), "The write should have timed out, in virtual time.");
    });

    [Fact]
    public void ADeadFeederIsReportedToTheCaller() => VirtualTime.Run(async time =>
    {
        await using var simulated = new SimulatedPlant(m => m.AddModbus().FromFile("plant.hocon"), time);
        await simulated.StartAsync();

        simulated.Line("line1").SetDead("feeder");
        var failure = await Assert.ThrowsAsync<MultidropException>(() => new Feeder(simulated.Plant).FeedAsync(order: 42));

        Assert.Equal(("feeder", 7), (failure.Device, failure.Station));
    });
}
