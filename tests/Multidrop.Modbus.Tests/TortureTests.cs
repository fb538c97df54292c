using Multidrop.Testing;
using Xunit.Abstractions;

namespace Multidrop.Modbus.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("modbus-rtu", "/dev/ttyUSB0", false, 1)]
    [InlineData("modbus-rtu", "/dev/ttyUSB0", true, 1)]
    [InlineData("modbus-rtu", "tcp://127.0.0.1:4001", false, 1)]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502", false, 1)]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502", false, 16)]
    public void ThirtyOneStationsStayRightUnderEveryFault(string driver, string endpoint, bool echo, int inFlight)
    {
        var report = Torture.Run(new ModbusTorture(driver, endpoint) { HasEcho = echo, InFlight = inFlight }, seed: 1);

        output.WriteLine(report.ToString());
        Assert.True(report.WritesUnknown > 0);
    }

    [Fact]
    public void ASeedReplaysItsRun() => Assert.Equal(
        Torture.Run(new ModbusTorture("modbus-rtu", "/dev/ttyUSB0"), seed: 2, exchanges: 3000),
        Torture.Run(new ModbusTorture("modbus-rtu", "/dev/ttyUSB0"), seed: 2, exchanges: 3000));
}
