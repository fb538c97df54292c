using Multidrop.Simulation;
using Multidrop.Testing;
using Bench = Multidrop.GrafSyteco.Tests.Bench<
    Multidrop.GrafSyteco.GrafSytecoTerminalClient, Multidrop.GrafSyteco.GrafSytecoTerminalSimulator>;

namespace Multidrop.GrafSyteco.Tests;

public sealed class TerminalTests
{
    [Fact]
    public void TheEscapeKeyJustBeforeAReportIsStillAKey() => Run("", async b =>
    {
        b.Panel.ReplyDelay = 20.Ms();
        b.Panel.PressKey("escape");

        await b.Client.ReadCursorAsync().Gives(new(1, 1));
        Assert.Equal("key-pressed key=escape", await b.EventsAsync());
    });

    [Fact]
    public void ALateAnswerbackIsNotTakenForKeys() => Run("retries=0; check-every=0s", async b =>
    {
        b.Line.Lateness = (2.Seconds(), 2.Seconds());
        b.Line.FailOnce(Fault.LateReply);

        await b.Client.ReadIdentityAsync().FailsAs(ErrorKind.Timeout);
        Assert.Equal("", await b.EventsAsync(2000));
        await b.Client.ReadIdentityAsync().Gives(new("ITS6000"));
        b.Panel.PressKey("f2");
        Assert.Equal("key-pressed key=f2", await b.EventsAsync());
    });

    [Fact]
    public void APausedPanelHoldsItsKeysAndDoesNotGoOffline() => Run("", async b =>
    {
        await b.Client.SendControlAsync(Vt100Control.Xoff);
        await b.Time.Delay(50.Ms());
        b.Panel.PressKey("enter");
        Assert.Equal("", await b.EventsAsync(60_000));
        await b.Client.ReadStatusAsync().FailsAs(ErrorKind.Refused);

        await b.Client.SendControlAsync(Vt100Control.Xon);

        Assert.Equal("key-pressed key=enter", await b.EventsAsync());
    });

    [Fact]
    public void TheLastRowScrollsAndTheBellEnds() => Run("", async b =>
    {
        await b.Client.WriteTextAsync("Öl\r\n20 °C", row: 8);
        await b.Client.SendControlAsync(Vt100Control.Bell);
        await b.Time.Delay(490.Ms());
        Assert.True(b.Panel.IsAlarmOutputOn);
        await b.Time.Delay(20.Ms());

        Assert.False(b.Panel.IsAlarmOutputOn);
        Assert.Equal(["Öl", "20 °C"], b.Panel.Lines.TakeLast(2));
    });

    [Theory]
    [InlineData("a\e[1x", 1, "For the rest see send-control")]
    [InlineData("€", 1, "0x20 to 0xFF")]
    [InlineData("a", 9, "row must be from 1 to 8")]
    public void TextThatThePanelWouldMisreadIsRefused(string text, int row, string expected) => Run("", async b =>
        Assert.Contains(expected, (await b.Client.WriteTextAsync(text, row).FailsAs(ErrorKind.Invalid)).Message));

    [LinuxFact]
    public async Task ATerminalWorksOverAPseudoTerminal()
    {
        await using var server = new SimulatorServer(Rig.Panel(Rig.Vt100, "", "pty"));
        await server.StartAsync();
        await using var host = await PlantTesting.StartAsync(Rig.Panel(Rig.Vt100, "timeout=20s", server.Endpoint));
        var client = host.Plant.Device<GrafSytecoTerminalClient>("panel");

        await client.WriteTextAsync("Hi", 2, 7);

        await client.ReadCursorAsync().Gives(new(2, 9));
        Assert.Equal("      Hi", server.Simulator<GrafSytecoTerminalSimulator>("panel").Lines[1]);
    }

    private static void Run(string settings, Func<Bench, Task> test) => Rig.Run(Rig.Panel(Rig.Vt100, settings), test);
}
