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
    [InlineData("modbus-ascii", "/dev/ttyUSB0", false, 1)]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502", false, 1)]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502", false, 16)]
    public void ThirtyOneStationsStayRightUnderEveryFault(string driver, string endpoint, bool echo, int inFlight)
    {
        var report = Torture.Run(new ModbusTorture(driver, endpoint) { HasEcho = echo, InFlight = inFlight }, seed: 1);

        output.WriteLine(report.ToString());
        Assert.True(report.WritesUnknown > 0);
    }

    [Theory]
    [InlineData("modbus-tcp", "transaction-numbers", "off")]
    [InlineData("modbus-tcp", "header-length", "ignore")]
    [InlineData("modbus-tcp", "skip", "00")]
    [InlineData("modbus-rtu", "skip", "01,02 03")]
    [InlineData("modbus-rtu", "write-echo", "ignore")]
    [InlineData("modbus-rtu", "multiple-writes", "off")]
    [InlineData("modbus-rtu", "register-size", "32")]
    public void NoLenientSettingCostsAPromise(string driver, string setting, string value)
    {
        var report = Torture.Run(new ModbusTorture(driver, "tcp://127.0.0.1:502") { Leniency = (setting, value) }, seed: 1);

        output.WriteLine(report.ToString());
        Assert.True(report.WritesUnknown > 0);
    }

    [Theory]
    [InlineData("/dev/ttyUSB0")]
    [InlineData("tcp://127.0.0.1:4001")]
    [InlineData("udp://127.0.0.1:4001")]
    public void RepliesThatAllLookAlikeStayWithTheirRequests(string endpoint) =>
        output.WriteLine(Torture.Run(new LookAlikeTorture(endpoint), seed: 1).ToString());

    [Fact]
    public void ThirtyOneRecordersPrintEachLineAtMostOnce() =>
        output.WriteLine(Torture.Run(new LogoprintTorture(), seed: 1).ToString());

    [Theory]
    [InlineData(Protection.LateReplies, "Assert.Equal() Failure")]
    [InlineData(Protection.Checksum, "Assert.Equal() Failure")]
    [InlineData(Protection.SingleWrite, "Applied twice")]
    [InlineData(Protection.Silence, "Silence cut short")]
    [InlineData(Protection.Echo, "Reported done but not applied")]
    [InlineData(Protection.Cancellation, "Applied although its caller was told otherwise")]
    [InlineData(Protection.Deadline, "did not end by its deadline")]
    public void TheTestCatchesTheLossOf(Protection protection, string complaint)
    {
        var failure = Assert.ThrowsAny<Exception>(
            () => Torture.RunExactly(new ModbusTorture("modbus-rtu", "/dev/ttyUSB0") { Without = protection }, 1, 10_000));

        Assert.Contains(complaint, failure.Message, StringComparison.Ordinal);
        Assert.Contains("MULTIDROP_TORTURE_SEED=1", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ASeedReplaysItsRun() => Assert.Equal(
        Torture.RunExactly(new ModbusTorture("modbus-rtu", "/dev/ttyUSB0"), seed: 2, exchanges: 3000),
        Torture.RunExactly(new ModbusTorture("modbus-rtu", "/dev/ttyUSB0"), seed: 2, exchanges: 3000));
}
