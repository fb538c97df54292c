namespace Multidrop.OmronNt.Tests;

/// <summary>A terminal that restarts or is BUSY at any moment of a command.</summary>
public sealed class RestartTests
{
    public static TheoryData<string> Drivers => [Rig.Way, Rig.Bus, Rig.C200H];

    [Theory]
    [InlineData(Rig.Bus, "")]
    [InlineData(Rig.C200H, "strings=0")]
    public void TextNeverGoesToTheEntryThatARestartSelects(string driver, string settings) =>
        Rig.Run(driver, settings, async rig =>
        {
            for (var after = 10; after < 1500; after += 130)
            {
                var writing = Record.ExceptionAsync(() => rig.Client.WriteStringAtAsync(50, 1, "a text of several commands"));
                await rig.Time.Delay(after.Ms());
                rig.Terminal.Restart();
                var error = await writing;
                await rig.Time.Delay(3.Seconds());

                Assert.Equal(("", ""), (rig.Terminal.Text(0), rig.Terminal.Text(50)));
                Assert.True(error is MultidropException { Kind: ErrorKind.Timeout or ErrorKind.OutcomeUnknown } || after > 1200);
            }
        });

    [Fact]
    public void OnSysmacWayARestartedTerminalIsGivenNoMoreOfTheText() => Rig.Run(Rig.Way, "", async rig =>
    {
        for (var after = 10; after < 2500; after += 170)
        {
            await rig.Time.Delay(1.Seconds());
            var writing = Assert.ThrowsAsync<MultidropException>(() => rig.Client.WriteStringAsync(50, "text"));
            await rig.Time.Delay((after + 800).Ms());
            rig.Terminal.Restart();
            await rig.Time.Delay(1.Seconds());
            var before = rig.Line.Traffic.Count;
            await writing;
            await rig.Time.Delay(2.Seconds());

            Assert.DoesNotContain(
                rig.Line.Traffic.Skip(before).Select(frame => Rig.Text(frame.Bytes.Span)),
                frame => frame.StartsWith("@00RD006", StringComparison.Ordinal));
        }
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void ARestartDoesNotRunACommandAgain(string driver) => Rig.Run(driver, "", async rig =>
    {
        List<int> applied = [];
        rig.Terminal.NumeralWritten += (entry, value) => applied.Add(entry == 50 ? value : -1);
        for (var value = 1; value < 20; value++)
        {
            var writing = Record.ExceptionAsync(
                () => driver == Rig.Bus ? rig.Client.WriteDigitsAsync(50, value) : rig.Client.WriteNumeralAsync(50, value));
            await rig.Time.Delay((value * 53).Ms());
            rig.Terminal.Restart();
            await writing;
            await rig.Time.Delay(4.Seconds());
        }

        Assert.Equal(applied.Where(value => value > 0).Distinct(), applied);
        Assert.InRange(applied.Count, 5, 19);
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void ACommandThatMeetsABusyTerminalIsDoneOnlyOnceItHasRun(string driver) => Rig.Run(driver, "", async rig =>
    {
        for (var value = 1; value < 30; value++)
        {
            var writing = rig.Client.WriteNumeralAsync(50, value);
            await rig.Time.Delay((value * 17).Ms());
            rig.Terminal.IsBusy = true;
            await rig.Time.Delay(1.Seconds());
            rig.Terminal.IsBusy = false;
            await writing;

            Assert.Equal(value, rig.Terminal.Numeral(50));
        }
    });

    [Theory]
    [MemberData(nameof(Drivers))]
    public void WhatARestartHasErasedIsNoLongerKnown(string driver) => Rig.Run(driver, "", async rig =>
    {
        await rig.Client.WriteNumeralAsync(50, 5);
        Assert.Equal(5, await rig.Client.ReadNumeralAsync(50));

        rig.Terminal.Restart();
        await rig.Time.Delay(3.Seconds());
        await rig.Client.ReadNumeralAsync(50).FailsAs(ErrorKind.Invalid);
        Assert.Equal(new(IsRunning: true, IsBusy: false, IsBatteryLow: false), await rig.Client.ReadStatusAsync());
    });

    [Fact]
    public void TheSimulatorKeepsOnlyWhatIsStored() => Rig.Run(Rig.Esc, "", async rig =>
    {
        rig.Terminal.Store(3, Rig.Counting(4));
        rig.Terminal.RecordInHistory(3, "three");
        await rig.Client.ShowScreenAsync(3);
        await rig.Client.WriteOutputsAsync(backlight: false, alarm: true, BuzzerMode.Continuous);
        await rig.Client.WriteNumeralAsync(1, 2);
        await rig.Client.LockInputsAsync();
        await rig.Time.Delay(100.Ms());

        rig.Terminal.Restart();
        rig.Terminal.PressKey(2);
        Assert.Equal(0, await rig.Client.ReadScreenAsync());
        string[] addresses = ["backlight", "alarm", "buzzer", "numeral:1"];
        Assert.Equal([true, false, 0, 0], addresses.Select(address => rig.Terminal[address]));
        Assert.Equal((4, 1), (rig.Terminal.Stored(3).Length, rig.Terminal.History.Count));
        Assert.Equal(["key-pressed key=2"], rig.Events);
    });
}
