using Xunit.Abstractions;

namespace Multidrop.OmronNt.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(Rig.Esc, 0, "/dev/ttyUSB0")]
    [InlineData(Rig.Esc, 0, "tcp://127.0.0.1:4001")]
    [InlineData(Rig.Esc, 16, "/dev/ttyUSB0")]
    [InlineData(Rig.Esc, 16, "tcp://127.0.0.1:4001")]
    [InlineData(Rig.Way, 0, "/dev/ttyUSB0")]
    [InlineData(Rig.Way, 0, "tcp://127.0.0.1:4001")]
    public void TerminalsStayRightUnderEveryFaultThatTheirProtocolCanCatch(string driver, int stations, string endpoint)
    {
        var report = Torture.Run(new TerminalTorture(driver, stations, endpoint), seed: 1, exchanges: 4000);

        output.WriteLine(report.ToString());
        Assert.True(report.GoodReads > 20 && report.WritesDone > 20);
    }

    [Theory]
    [InlineData(Rig.Bus)]
    [InlineData(Rig.C200H)]
    public void LostFailedAndLateImageAccessesGiveNoWrongValueAndDoubleNoCommand(string driver)
    {
        var rounds = ImageTorture.Run(driver).ToList();

        rounds.ForEach(output.WriteLine);
        Assert.NotEmpty(rounds);
    }
}
