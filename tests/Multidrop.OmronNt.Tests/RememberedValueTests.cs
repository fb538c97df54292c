namespace Multidrop.OmronNt.Tests;

/// <summary>What cannot be asked for is right or unknown, never wrong.</summary>
public sealed class RememberedValueTests
{
    [Theory]
    [InlineData(Rig.Esc, "", 2)]
    [InlineData(Rig.Esc, "station=1", 4)]
    [InlineData(Rig.Way, "", 30)]
    [InlineData(Rig.Bus, "", 40)]
    [InlineData(Rig.C200H, "", 20)]
    public void AnEntryThatCrossesAWriteLeavesTheNumeralRightOrUnknown(string driver, string settings, int step) =>
        Rig.Run(driver, settings, async rig =>
        {
            var known = 0;
            for (var round = 1; round <= 40; round++)
            {
                var writing = WriteLaterAsync(round);
                await rig.Time.Delay((round * step).Ms());
                rig.Terminal.EnterNumeral(50, -round);
                await writing;
                await rig.Time.Delay(1.Seconds());

                var sample = Assert.Single(await rig.Client.ReadManyAsync(["numeral:50"]));
                Assert.Equal(rig.Terminal.Numeral(50), sample.Value ?? rig.Terminal.Numeral(50));
                known += sample.Value is null ? 0 : 1;
            }

            Assert.InRange(known, 5, 39);

            async Task WriteLaterAsync(int value)
            {
                await rig.Time.Delay((10 * step).Ms());
                await rig.Client.WriteNumeralAsync(50, value);
            }
        });

    [Fact]
    public void AnUnansweredQuestionEndsWhatIsKnown() => Rig.Run(Rig.Esc, "retries=0", async rig =>
    {
        await rig.Client.WriteNumeralAsync(3, 5);
        rig.Line.FailOnce(Fault.LostReply);
        await rig.Client.ReadStatusAsync().FailsAs(ErrorKind.Timeout);

        await rig.Client.ReadNumeralAsync(3).FailsAs(ErrorKind.Invalid);
    }, visits: false);

    [Fact]
    public void AWriteThatNeverLeftChangesNothingThatIsKnown() => Rig.Run(Rig.Bus, "", async rig =>
    {
        await rig.Client.WriteNumeralAsync(3, 5);
        rig.Terminal.IsBusy = true;
        await rig.Client.WriteNumeralAsync(3, 6).FailsAs(ErrorKind.Timeout);

        Assert.Equal(5, await rig.Client.ReadNumeralAsync(3));
    });

    [Fact]
    public void AfterAWriteOfUnknownOutcomeTheAlarmOutputIsNotGuessed() => Rig.Run(Rig.C200H, "", async rig =>
    {
        await rig.Client.ShowScreenAsync(1);
        using var cancellation = new CancellationTokenSource(100.Ms(), rig.Time);
        await rig.Client.WriteAlarmOutputAsync(true, cancellation.Token).FailsAs(ErrorKind.OutcomeUnknown);

        await rig.Client.WriteBuzzerAsync(BuzzerMode.Continuous).FailsAs(ErrorKind.Invalid);
        Assert.True(rig.Terminal.IsAlarmOutputOn);

        await rig.Client.WriteAlarmOutputAsync(true);
        await rig.Client.WriteBuzzerAsync(BuzzerMode.Continuous);
        Assert.Equal((true, BuzzerMode.Continuous), (rig.Terminal.IsAlarmOutputOn, rig.Terminal.Buzzer));
    });

    [Fact]
    public void AnAnswerThatAChangeOfScreenDisplacedIsNotTheNextAnswer() => Rig.Run(Rig.Esc, "", async rig =>
    {
        await rig.Client.ShowScreenAsync(3);
        var reading = rig.Client.ReadScreenAsync();
        rig.Line.FrameSent += frame =>
        {
            if (Rig.Text(frame.Bytes.Span) != "^X" || rig.Terminal.ReplyDelay > TimeSpan.Zero)
                return;
            rig.Terminal.ChangeScreen(12);
            rig.Terminal.ReplyDelay = 100.Ms();
        };
        Assert.Equal(12, await reading);

        await rig.Client.ShowScreenAsync(4);
        Assert.Equal(4, await rig.Client.ReadScreenAsync());
        Assert.Equal(["screen-changed screen=12"], rig.Events);
    }, visits: false);
}
