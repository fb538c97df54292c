namespace Multidrop.OmronNt.Tests;

public sealed class TransferTests
{
    private const string Allowed = "allow-destructive=on";

    public static TheoryData<string, int> Lengths
    {
        get
        {
            TheoryData<string, int> data = [];
            foreach (var settings in new[] { "", "ack=block", "station=3 model=nt20m baud=300" })
                Array.ForEach([2, 124, 126, 248, 1000], length => data.Add(settings, length));
            return data;
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void WhatIsDownloadedComesBack(string settings, int length) => Rig.Run(Rig.Esc, $"{Allowed} {settings}", async rig =>
    {
        await rig.Client.DownloadScreenAsync(7, Rig.Counting(length - 1));
        await rig.Client.DownloadDataAsync(TerminalDataKind.Marks, Rig.Counting(length, 9));

        Assert.Equal(Rig.Counting(length - 1), await rig.Client.UploadScreenAsync(7));
        Assert.Equal(Rig.Counting(length, 9), await rig.Client.UploadDataAsync(TerminalDataKind.Marks));
        Assert.Empty(await rig.Client.UploadScreenAsync(8));
        Assert.Empty(await rig.Client.UploadDataAsync(TerminalDataKind.Tables));
        Assert.Empty(await rig.Client.ReadHistoryAsync());
    });

    [Fact]
    public void TheLargestScreenOutlastsTheDeadlineAndTheTerminalsTimeouts() => Rig.Run(
        Rig.Esc, $"{Allowed} station=0", async rig =>
    {
        await rig.Client.DownloadScreenAsync(1, Rig.Counting(65_535));

        Assert.Equal(Rig.Counting(65_535), await rig.Client.UploadScreenAsync(1));
        Assert.True(rig.Time.Elapsed > 300.Seconds());
    });

    [Theory]
    [InlineData(Fault.LostReply)]
    [InlineData(Fault.DamagedReply)]
    [InlineData(Fault.TruncatedReply)]
    public void AnUploadIsRightWhicheverFrameIsSpoiled(Fault fault) => Rig.Run(Rig.Esc, "", async rig =>
    {
        rig.Terminal.Store(1, Rig.Counting(400));
        rig.Terminal.Store(TerminalDataKind.Tables, Rig.Counting(400, 1));
        rig.Terminal.RecordInHistory(1, "RUN");
        for (var i = 0; i < 4; i++)
            await rig.Client.ShowScreenAsync(1);

        for (var frame = 0; frame < 5; frame++)
        {
            rig.Line.FailOnce(fault, after: frame);
            Assert.Equal(Rig.Counting(400), Assert.Single(await rig.Client.UploadScreensAsync()).Data);
            rig.Line.FailOnce(fault, after: frame);
            Assert.Equal(Rig.Counting(400, 1), await rig.Client.UploadDataAsync(TerminalDataKind.Tables));
            rig.Line.FailOnce(fault, after: frame);
            Assert.Equal(4, (await rig.Client.ReadHistoryAsync()).Count);
        }
    }, visits: false);

    [Fact]
    public void AMissingAckLeavesTheOutcomeUnknownAndNothingIsSentTwice() => Rig.Run(Rig.Esc, Allowed, async rig =>
    {
        rig.Line.FailOnce(Fault.LostReply);

        await rig.Client.DownloadScreenAsync(1, TransferPlays.Data).FailsAs(ErrorKind.OutcomeUnknown);
        Assert.Equal("xrzy", string.Concat(rig.Sent.Select(frame => frame[1])));
    }, visits: false);

    [Fact]
    public void AnEarlyAckDoesNotHideTheLastBlocksNak() => Conformance.PlayDriver(
        [
            Cases.Host("^x"), TransferPlays.Checked("r0001007E"), TransferPlays.Checked("z7C" + new string('0', 248)),
            TransferPlays.Checked("z020000"),
            TransferPlays.Checked("}") with { FromHost = false }, TransferPlays.Checked("~\u00F0") with { FromHost = false },
            TransferPlays.Checked("y"),
        ],
        Rig.Configure(Rig.Esc, Allowed),
        run => run.Plant.Device<OmronNtClient>("nt").DownloadScreenAsync(1, new byte[126]).FailsAs(ErrorKind.Refused));

    [Fact]
    public void ASilentTerminalEndsAnUploadAfterTheTransferTimeout() => Rig.Run(Rig.Esc, "", async rig =>
    {
        rig.Line.SetDead("nt");

        await rig.Client.UploadScreenAsync(1).FailsAs(ErrorKind.Timeout);
        Assert.InRange(rig.Time.Elapsed, 10.Seconds(), 15.Seconds());
        Assert.Equal("xsy", string.Concat(rig.Sent.Select(frame => frame[1])));
    }, visits: false);

    [Fact]
    public void AfterALongSilenceTheTerminalIsSelectedAgain() => Rig.Run(Rig.Esc, "station=2 transfer-timeout=30s", async rig =>
    {
        rig.Line.FailOnce(Fault.LostRequest, after: 2);

        await rig.Client.UploadScreenAsync(1).FailsAs(ErrorKind.Timeout);
        Assert.Contains(rig.Sent, frame => frame.StartsWith("^@02^y", StringComparison.Ordinal));
    }, visits: false);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACancelledTransferReturnsTheTerminalToRunAndFreesTheLine(
        bool isUpload) => Rig.Run(Rig.Esc, $"{Allowed} station=2", async rig =>
    {
        rig.Terminal.Store(1, Rig.Counting(2000));
        using var cancellation = new CancellationTokenSource(1.Seconds(), rig.Time);
        var token = cancellation.Token;

        if (isUpload)
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rig.Client.UploadScreenAsync(1, null, token));
        else
            await rig.Client.DownloadScreenAsync(1, new byte[2000], null, token).FailsAs(ErrorKind.OutcomeUnknown);
        await rig.Time.Delay(10.Seconds());

        Assert.Equal((false, "^A"), (rig.Terminal.IsInTransfer, rig.Sent[^1]));
        Assert.Equal(Rig.Counting(2000), rig.Terminal.Stored(1));
    }, visits: false);

    [Theory]
    [InlineData("^x", 5, true)]
    [InlineData("^x^t05C\r", 60, false)]
    public void TheSimulatorLeavesATransferThatStalls(string sent, int seconds, bool showsError) => VirtualTime.Run(async time =>
    {
        var terminal = Rig.Simulator(Rig.Esc, "", time);
        var bench = new SimulatorBench(terminal);
        bench.Tell(Rig.Bytes(sent));

        await time.Delay(seconds.Seconds() - 1.Ms());
        Assert.True(terminal.IsInTransfer);
        await time.Delay(2.Ms());
        Assert.Equal((false, showsError), (terminal.IsInTransfer, terminal.Error is not null));
        Assert.Equal("1B 59 30 30 30 30 0D", bench.Ask("1B 58"));
    });
}
