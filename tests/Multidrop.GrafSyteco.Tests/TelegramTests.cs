using Multidrop.Simulation;
using Multidrop.Testing;
using Bench = Multidrop.GrafSyteco.Tests.Bench<Multidrop.GrafSyteco.GrafSytecoClient, Multidrop.GrafSyteco.GrafSytecoSimulator>;

namespace Multidrop.GrafSyteco.Tests;

public sealed class TelegramTests
{
    internal static void Run(string settings, Func<Bench, Task> test, string endpoint = Rig.Serial) =>
        Rig.Run(Rig.Panel(Rig.Telegrams, settings, endpoint), test);

    [Fact]
    public void TheCommandLineNamesWork() => Run("", async b =>
    {
        await b.Plant.Plant.CallAsync("panel", "show-page", "page=4");
        await b.Plant.Plant.CallAsync("panel", "write-clock", "time=2026-01-05T08:00:00");
        await b.Plant.Plant.CallAsync("panel", "write-buzzer", "volume=quiet", "on-time=500ms");
        await b.Plant.Plant.CallAsync("panel", "draw-shape", "shape=circle", "x1=9", "y1=9", "x2=4", "blink=on");

        Assert.Equal(
            new PanelClock(new(2026, 1, 5, 8, 0, 0), DayOfWeek.Monday), await b.Plant.Plant.CallAsync("panel", "read-clock"));
        Assert.Equal([4], b.Panel.Pages);
        Assert.Equal([1, 50, 0, 0], b.Panel.ReadParameter(15));
        Assert.Equal([new PanelDrawing(PanelShape.Circle, 9, 9, 4) { Blinks = true }], b.Panel.Drawings);
    });

    [Fact]
    public void EventsBetweenARequestAndItsAnswerComeInOrder() => Run("", async b =>
    {
        (b.Panel[260], b.Panel.ReplyDelay) = (7, 100.Ms());
        b.Panel.PressKey(71);
        b.Panel.EnterSetPoint(5, -1);
        b.Panel.ReportError(3);
        b.Panel.SendTelegram(new byte[] { 0x34, 1, 2 });
        b.Panel.ReleaseKey(71);

        await b.Client.ReadVariableAsync(260).Gives(7);
        Assert.Equal(
            "key-pressed key=71 name=enter | set-point handle=5 value=-1 | error code=3 | " +
            "telegram code=52 data=01 02 | key-released key=71 name=enter",
            await b.EventsAsync());
    });

    [Fact]
    public void TheReportOfAnEarlierCommandDoesNotPassForTheStatus() => Run("", async b =>
    {
        b.Panel.ReplyDelay = 50.Ms();
        await b.Client.ShowPageAsync(4);
        await b.Client.ShowPageAsync(5);

        Assert.Equal(5, (await b.Client.ReadStatusAsync()).Page);
        Assert.Equal("status page=4 message=0 state=idle | status page=5 message=0 state=idle", await b.EventsAsync());
    });

    [Fact]
    public void ALateAnswerIsNotTakenForASetPoint() => Run("retries=0; check-every=0s", async b =>
    {
        b.Panel[260] = 7;
        b.Line.Lateness = (2.Seconds(), 2.Seconds());
        b.Line.FailOnce(Fault.LateReply);

        await b.Client.ReadVariableAsync(260).FailsAs(ErrorKind.Timeout);
        Assert.Equal("possible-set-point handle=260 value=7", await b.EventsAsync(2000));
    });

    [Fact]
    public void AnEntryDuringAReadOfItsHandleIsStillTold() => Run("check-every=0s", async b =>
    {
        b.Panel.ReplyDelay = 50.Ms();
        b.Panel.EnterSetPoint(260, 9);

        await b.Client.ReadVariableAsync(260).Gives(9);
        Assert.Equal("set-point handle=260 value=9", await b.EventsAsync());
    });

    [Theory]
    [InlineData("var:1", -5, -5)]
    [InlineData("var:1:i16", -5, -5)]
    [InlineData("var:1:u16", 65535, 65535)]
    [InlineData("var:1:u32", 0xFFFFFFFF, -1)]
    [InlineData("var:1:f32", 1.5, 0x3FC00000)]
    [InlineData("var:1:bcd16", 1234, 0x1234)]
    [InlineData("var:1:bool", 1, 1)]
    public void ATypeSaysHowTheBitsAreRead(string address, double value, int bits) => Run("", async b =>
    {
        await b.Client.WriteAsync(address, value);

        await b.Client.ReadAsync<double>(address).Gives(value);
        Assert.Equal(bits, b.Panel[1]);
    });

    [Fact]
    public void ThePanelGetsWhatWasWrittenOfferedOrEnteredLast() => Run("", async b =>
    {
        async Task<int> AskAsync()
        {
            b.Panel[9] = -1;
            b.Panel.AskFor(9);
            await b.Time.Delay(100.Ms());
            return b.Panel[9];
        }

        Assert.Equal((-1, -1), (await AskAsync(), await AskAsync()));
        Assert.Equal("value-missing handle=9", await b.EventsAsync());
        await b.Client.WriteAsync("var:9", 1);
        await b.Time.Delay(10.Ms());
        await AskAsync().Gives(1);
        await b.Client.WriteAsync("ext:9", 2);
        await AskAsync().Gives(2);
        b.Panel.EnterSetPoint(9, 3);
        await AskAsync().Gives(3);
        await b.Client.ReadAsync<int>("ext:9").Gives(3);
        await b.Client.OfferVariableAsync(9, null);
        await AskAsync().Gives(-1);
    });

    [Fact]
    public void AValueCanBeOfferedWhileTheLinkIsDown() => Run("", async b =>
    {
        b.Line.Unplug();
        await b.Time.Delay(1.Seconds());
        await b.Client.ShowPageAsync(1).FailsAs(ErrorKind.LinkDown);
        await b.Client.OfferVariableAsync(9, 42);
        b.Line.Plug();
        await b.Time.Delay(60.Seconds());

        b.Panel.AskFor(9);
        await b.Time.Delay(100.Ms());
        Assert.Equal(42, b.Panel[9]);
    });

    [Fact]
    public void ABoundVariableFollowsItsTagUntilThatTurnsBad() => Rig.Run(
        Rig.Panel(Rig.Telegrams, "variables.259=source/speed * 100; variables.7=source/speed * 1000 as i16").WithSource(),
        async (Bench b) =>
        {
            b.Plant.Simulator<GrafSytecoSimulator>("source")[1] = -544;
            Assert.Equal("value-missing handle=7", await b.EventsAsync(1200));
            Assert.Equal((-5440, 0), (b.Panel[259], b.Panel[7]));
            Assert.Contains("follows source/speed", (await b.Client.WriteVariableAsync(259, 1).FailsAs(ErrorKind.Invalid)).Message);

            b.Plant.Line("other").SetDead("source");
            Assert.Equal("value-missing handle=259", await b.EventsAsync(2000));
            b.Panel[259] = 1;
            await b.Time.Delay(2.Seconds());
            Assert.Equal(1, b.Panel[259]);
        });

    [Theory]
    [InlineData(Rig.Serial, "", 0)]
    [InlineData(Rig.Serial, "", 2000)]
    [InlineData(Rig.Can, "can=selecan; station=3", 0)]
    [InlineData(Rig.Can, "can=canopen; station=5", 0)]
    [InlineData(Rig.Can, "can=canopen; station=5", 2000)]
    [InlineData(Rig.Can, "can=canopen; station=5; panel-is-master=on", 0)]
    public void WhatThePanelShowedIsRestoredAfterItsRestart(string endpoint, string settings, int startUp) =>
        Run($"allow-destructive=on; {settings}", async b =>
    {
        b.Panel.StartUpTime = startUp.Ms();
        await Task.WhenAll(
            b.Client.WriteParameterAsync(PanelParameter.Contrast, 9), b.Client.WriteAlarmOutputAsync(true),
            b.Client.WriteBuzzerAsync(BuzzerVolume.Loud),
            b.Client.WriteLedsAsync(1, 0x83), b.Client.WriteLedAsync(10, false), b.Client.WriteStatusReportsAsync(false),
            b.Client.ShowPageAsync(7), b.Client.ShowPageAsync(5), b.Client.ShowPageAsync(6), b.Client.HidePageAsync(5),
            b.Client.ShowPriorityPageAsync(100), b.Client.ShowMessageAsync(2), b.Client.ShowMessageAsync(1));

        foreach (var restart in (Func<Task>[])[() => b.Client.RestartAsync(),
            () => Task.FromResult(Record.Exception(b.Panel.Restart))])
        {
            await restart();
            Assert.Contains("reset", await b.EventsAsync(3000));
            Assert.Equal([[9, 16], [7, 6], [100], [2, 1]], [b.Panel.Leds, b.Panel.Pages, b.Panel.PriorityPages, b.Panel.Messages]);
            Assert.Equal([[9], [1], []], [b.Panel.ReadParameter(1), b.Panel.ReadParameter(8), b.Panel.ReadParameter(15)]);
            Assert.False(b.Panel.ReportsStatus);
        }

        Assert.Equal(2, b.Panel.Restarts);
    }, endpoint);

    [Fact]
    public void NothingIsRestoredWithoutARestartOrAgainstTheSetting() => Run("restore=off", async b =>
    {
        await b.Client.ShowPageAsync(4);
        b.Line.Disconnect();
        await b.Time.Delay(5.Seconds());
        b.Panel.Restart();
        await b.Time.Delay(1.Seconds());
        Assert.Single(b.Line.Requests(), "0B 04 00 06 04 00 06");

        await b.Client.RestoreDisplayAsync();
        await b.Client.ReadAsync<int>("page").Gives(4);
    });

    [Fact]
    public void TheAnswerToARawTelegramDoesNotPassForAnotherQuestions() => Run("check-every=0s", async b =>
    {
        b.Panel.ReplyDelay = 50.Ms();

        await b.Client.SendTelegramAsync(Hex.Parse("18 00"));

        await b.Client.ReadUserDataAsync(0).Gives("MV1.03");
        Assert.Equal("telegram code=25 data=42 30 35 35 53 45 30", await b.EventsAsync());
    });

    [Fact]
    public void WhatACommandOfUnknownOutcomeTookAwayIsNotRestored() => Run("check-every=0s", async b =>
    {
        Func<Task>[] removals =
            [() => b.Client.WriteAlarmOutputAsync(false), () => b.Client.WriteLedsAsync(0, 0b110), () => b.Client.HidePageAsync(4)];
        await Task.WhenAll(b.Client.WriteAlarmOutputAsync(true), b.Client.WriteLedsAsync(0, 0b011), b.Client.ShowPageAsync(4));
        foreach (var removal in removals)
        {
            await b.Time.Delay(60.Seconds());
            var call = removal();
            await b.Time.Delay(2.Ms());
            b.Line.Disconnect();
            await call.FailsAs(ErrorKind.OutcomeUnknown);
        }

        await b.Time.Delay(60.Seconds());
        b.Panel.Restart();
        await b.Time.Delay(1.Seconds());

        Assert.False(b.Panel.IsAlarmOutputOn);
        Assert.Equal([[2], []], [b.Panel.Leds, b.Panel.Pages]);
    });

    [Fact]
    public void APanelWithoutTagsIsStillMissed() => Run("", async b =>
    {
        b.Line.SetDead("panel");
        await b.Time.Delay(20.Seconds());
        await b.Client.ShowPageAsync(1).FailsAs(ErrorKind.Offline);
        b.Line.SetDead("panel", false);
        await b.Time.Delay(60.Seconds());

        Assert.Equal(DeviceState.Online, b.Plant.Plant.Status[0].State);
    });

    [Theory]
    [InlineData("", "page must be from 1 to 9999", "show-page", "page=0")]
    [InlineData("", "message must be from 1 to 9999", "show-message", "message=10000")]
    [InlineData("", "handle must be from 0 to 65500", "read-variable", "handle=65501")]
    [InlineData("", "led must be from 1 to 64", "write-led", "led=65")]
    [InlineData("", "value must be from 0 to 23", "write-parameter", "parameter=contrast", "value=24")]
    [InlineData("", "Only the ITS series", "write-parameter", "parameter=status-line", "value=1")]
    [InlineData("model=its61", "Only the AT series", "write-parameter", "parameter=el-lighting", "value=1")]
    [InlineData("model=its61", "no filled shapes", "draw-shape", "shape=disc", "x1=1", "y1=1")]
    [InlineData("model=its61", "ITS 7x and AT", "type-text", "text=a")]
    [InlineData("", "x2 must be from 0 to 255", "draw-shape", "shape=line", "x1=1", "y1=1", "x2=256")]
    [InlineData("", "in steps of 10ms", "write-buzzer", "volume=loud", "on-time=15ms")]
    [InlineData("", "has no key 49", "press-key", "key=49")]
    [InlineData("", "year must be from 2000", "write-clock", "time=1999-12-31")]
    [InlineData("", "needs a filter", "read-log", "number=4")]
    [InlineData("", "use read-variable", "send-telegram", "bytes=1C 04 01")]
    [InlineData("", "level must be from 0 to 7", "write-backlight", "level=8")]
    [InlineData("", "too few for PAGE_ON", "send-telegram", "bytes=06 04")]
    [InlineData("", "allow-destructive", "send-telegram", "bytes=12")]
    [InlineData("", "allow-destructive", "send-telegram", "bytes=21 00 00 00 00 00 00 00")]
    [InlineData("", "allow-destructive", "read-memory", "bank=0", "address=0", "count=1")]
    [InlineData("", "allow-destructive", "write-memory", "bank=0", "address=0", "data=00")]
    [InlineData("", "allow-destructive", "erase-log")]
    [InlineData("allow-destructive=on", "past the bank's end", "read-memory", "bank=0", "address=0xFFFF", "count=2")]
    [InlineData("", "can = canopen", "read-object", "index=0x1000")]
    [InlineData("", "panel-is-master", "announce-node", "node=9")]
    public void AWrongCallIsRefusedUnsent(string settings, string expected, string operation, params string[] arguments) =>
        Run($"check-every=0s; {settings}", async b =>
        {
            Assert.Contains(
                expected, (await b.Plant.Plant.CallAsync("panel", operation, arguments).FailsAs(ErrorKind.Invalid)).Message);
            Assert.Empty(b.Line.Requests());
        });

    [LinuxTheory]
    [InlineData("pty", "")]
    [InlineData("slcan:pty", "can=canopen; station=5")]
    public async Task APanelWorksOverAPseudoTerminal(string endpoint, string settings)
    {
        await using var server = new SimulatorServer(Rig.Panel(Rig.Telegrams, settings, endpoint));
        await server.StartAsync();
        await using var host = await PlantTesting.StartAsync(Rig.Panel(Rig.Telegrams, $"timeout=20s; {settings}", server.Endpoint));
        using var patience = new CancellationTokenSource(60.Seconds());
        var (client, events) = (host.Plant.Device<GrafSytecoClient>("panel"), host.Plant.Events("panel", patience.Token));

        await client.WriteAsync("var:260", 0x0B0D1113);
        await client.ReadVariableAsync(260).Gives(0x0B0D1113);
        server.Simulator<GrafSytecoSimulator>("panel").PressKey(3);

        Assert.Equal(3, (await events.FirstAsync(one => one.Name == "key-pressed")).Fields["key"]);
    }
}
