namespace Multidrop.OmronNt.Tests;

public sealed class Rs232Tests
{
    [Theory]
    [InlineData("show-screen screen=26", "^0001A")]
    [InlineData("write-numeral entry=50 value=-12345678", "^D32-12345678")]
    [InlineData("write-string entry=1 text=", "^B0101 ")]
    [InlineData("write-string-bytes entry=1 bytes=FF21", "^B0201\u00FF!")]
    [InlineData("write-text text=5\u00A0kg", "^4045 kg")]
    [InlineData("write-lamp lamp=40 state=flashing", "^Q228")]
    [InlineData("write-outputs backlight=off alarm=on buzzer=intermittent", "^P0^^1^T2")]
    [InlineData("write-enlargement enlargement=times8", "^*9")]
    [InlineData("draw-polyline dots=1:2,30:40", "^701001002030040")]
    public void ACallTypedOnTheCommandLineSendsOnlyItsCommand(string call, string sent) => Rig.Run(Rig.Esc, "", async rig =>
    {
        await rig.Plant.Plant.CallAsync("nt", call.Split(' ')[0], call.Split(' ')[1..]);

        Assert.Equal(sent, string.Concat(rig.Sent));
    }, visits: false);

    [Theory]
    [InlineData("", "a\tb", "control character 09")]
    [InlineData("", "\e0", "control character 1B")]
    [InlineData("", "5 €", "U+20AC")]
    [InlineData("", "😀", "U+1F600")]
    [InlineData("format=7E1", "Tür", "7 data bits")]
    [InlineData("model=nt20m", "123456789012345678901234567890123", "only 32 fit")]
    [InlineData("model=nt20m character-set=japanese", "運転運転運転運転運転運転運転運転運", "34 bytes")]
    public void TextThatTheTerminalWouldDropIsRefusedUnsent(
        string settings, string text, string reason) => Rig.Run(Rig.Esc, settings, async rig =>
    {
        Assert.Contains(
            reason, (await rig.Client.WriteStringAsync(0, text).FailsAs(ErrorKind.Invalid)).Message, StringComparison.Ordinal);
        Assert.Contains(
            reason, (await rig.Client.WriteTextAsync(text).FailsAs(ErrorKind.Invalid)).Message, StringComparison.Ordinal);
        Assert.Empty(rig.Sent);
    }, visits: false);

    [Fact]
    public void JapaneseTextTravelsAsShiftJis() => Rig.Run(Rig.Esc, "character-set=japanese", async rig =>
    {
        await rig.Client.WriteStringAsync(2, "あｱ");

        Assert.Equal(["1B 42 30 33 30 32 82 A0 B1"], rig.Line.Requests());
    }, visits: false);

    [Fact]
    public void WhatOnlyAnotherInterfaceHasIsRefusedUnsent() => Rig.Run(Rig.Esc, "", async rig =>
    {
        await rig.Client.CopyNumeralAsync(1, 2).FailsAs(ErrorKind.Invalid);
        await rig.Client.WriteDigitsAsync(1, 2, digit: 5).FailsAs(ErrorKind.Invalid);
        await rig.Client.WriteNumeralAsync(1, int.MinValue).FailsAs(ErrorKind.Invalid);
        await rig.Client.WriteEnlargementAsync((CharacterEnlargement)7).FailsAs(ErrorKind.Invalid);
        await rig.Client.EraseHistoryAsync().FailsAs(ErrorKind.Invalid);
        Assert.Empty(rig.Sent);
    }, visits: false);

    [Fact]
    public void EveryAddressIsWrittenAndPolled()
    {
        string[] addresses = ["screen", "lamp:40", "numeral:7", "string:2", "battery", "battery-low"];
        var link = Rig.Link(Rig.Esc, "");
        TagOptions[] tags = [.. addresses.Select((address, i) => new TagOptions($"t{i}", address))];
        link = link with { Devices = [link.Devices[0] with { Tags = tags }] };
        Rig.Run(plant => plant.AddOmronNt().AddLink(link), async rig =>
        {
            rig.Terminal.IsBatteryLow = true;
            const string Writes = "screen=26 lamp:40=flashing numeral:7=-5 string:2=Größe backlight=off alarm=on buzzer=2";
            foreach (var write in Writes.Split(' '))
                await rig.Client.WriteAsync(write.Split('=')[0], write.Split('=')[1]);
            await rig.Time.Delay(2.Seconds());

            Assert.Equal(
                [26, 2, -5, "Größe", "low", true], addresses.Select((_, i) => rig.Plant.Plant.Latest($"nt/t{i}")?.Value));
            Assert.Equal(
                (false, true, BuzzerMode.Intermittent),
                (rig.Terminal.IsBacklightOn, rig.Terminal.IsAlarmOutputOn, rig.Terminal.Buzzer));
        });
    }

    [Fact]
    public void ANumeralIsKnownOnlyWhileNoEntryCanHaveBeenMissed() => Rig.Run(Rig.Esc, "", async rig =>
    {
        await rig.Client.ReadNumeralAsync(3).FailsAs(ErrorKind.Invalid);
        rig.Terminal.EnterNumeral(3, 12_345_678);
        await rig.Time.Delay(100.Ms());
        await rig.Client.WriteDigitsAsync(3, -42);
        Assert.Equal(-12_340_042, await rig.Client.ReadNumeralAsync(3));

        rig.Line.Disconnect();
        await rig.Time.Delay(2.Seconds());
        await rig.Client.ReadNumeralAsync(3).FailsAs(ErrorKind.Invalid);
        Assert.Equal(-12_340_042, rig.Terminal.Numeral(3));
    });

    [Fact]
    public void ALateScreenAnswerIsNeitherTheNextAnswerNorAnEvent() => Rig.Run(Rig.Esc, "retries=0", async rig =>
    {
        await rig.Client.ShowScreenAsync(3);
        rig.Line.FailOnce(Fault.LateReply);
        await rig.Client.ReadScreenAsync().FailsAs(ErrorKind.Timeout);
        await rig.Client.ShowScreenAsync(4);

        Assert.Equal(4, await rig.Client.ReadScreenAsync());
        Assert.Empty(rig.Events);
    }, visits: false);

    [Fact]
    public void AfterABrokenConnectionAQuestionComesBeforeTheFirstCommand() => Rig.Run(Rig.Esc, "", async rig =>
    {
        rig.Line.Disconnect();
        await rig.Time.Delay(2.Seconds());
        await rig.Client.ShowScreenAsync(1);
        await rig.Client.ShowScreenAsync(2);

        Assert.Equal(["^Z", "^00001", "^00002"], rig.Sent);
    }, visits: false);

    [Fact]
    public void ASilentTerminalGoesOfflineAndReturns() => Rig.Run(Rig.Esc, "", async rig =>
    {
        rig.Line.SetDead("nt");
        await rig.Time.Delay(20.Seconds());
        await rig.Client.ShowScreenAsync(1).FailsAs(ErrorKind.Offline);

        rig.Line.Mend();
        await rig.Time.Delay(20.Seconds());
        Assert.Equal(DeviceState.Online, rig.State);
    });

    [Theory]
    [InlineData(Rig.Esc, "baud=38400", "19200")]
    [InlineData(Rig.Esc, "format=7N1", "7E1")]
    [InlineData(Rig.Esc, "model=nt31", "nt20m, nt600m")]
    [InlineData(Rig.Esc, "station=1 flow-control=rts-cts", "no RTS")]
    [InlineData(Rig.Way, "format=8N1", "7E2")]
    [InlineData(Rig.Way, "station=1", "node 0")]
    [InlineData(Rig.Way, "dm-start=100", "0, 256, 1024, 2048")]
    [InlineData(Rig.Way, "numerals=0", "32, 64 or 128")]
    public void ASettingThatTheTerminalLacksIsRefusedAtStartUp(string driver, string settings, string hint) =>
        Assert.Contains(hint, PlantTesting.Problems(Rig.Configure(driver, settings)), StringComparison.Ordinal);

    [Theory]
    [InlineData("")]
    [InlineData("flow-control=rts-cts")]
    [InlineData("station=15 flow-control=xon-xoff format=7O2 baud=300")]
    public void TheManualsLineSettingsAreAccepted(string settings) =>
        Assert.Equal("", PlantTesting.Problems(Rig.Configure(Rig.Esc, settings)));

    [Fact]
    public void TheSimulatorWaitsFiveSecondsForTheRestOfACommand() => VirtualTime.Run(async time =>
    {
        var terminal = Rig.Simulator(Rig.Esc, "", time);
        var bench = new SimulatorBench(terminal);
        terminal.ResetsAutomatically = false;
        foreach (var (pause, screen) in new[] { (4900, "01"), (5100, "02") })
        {
            bench.Tell(Rig.Bytes("^000"));
            await time.Delay(pause.Ms());
            bench.Tell(Rig.Bytes(screen));
        }

        bench.Tell(Rig.Bytes("^00003"));
        Assert.Equal((1, "A command was left unfinished for 5 s."), (terminal.Screen, terminal.Error));

        terminal.AcknowledgeError();
        bench.Tell(Rig.Bytes("^00004"));
        Assert.Equal(4, terminal.Screen);
    });

    [Fact]
    public void TheSimulatorsTextWrapsToTheNextLineAndThenToTheTop() => Rig.Run(Rig.Esc, "model=nt20m", async rig =>
    {
        await rig.Client.MoveCursorAsync(240, 111);
        await rig.Client.WriteTextAsync("abc");
        await rig.Time.Delay(10.Ms());
        Assert.Equal(new DisplayDot(8, 127), rig.Terminal.Cursor);

        await rig.Client.WriteTextAsync(new string('x', 32));
        await rig.Time.Delay(10.Ms());
        Assert.Equal(new DisplayDot(8, 15), rig.Terminal.Cursor);
    });
}
