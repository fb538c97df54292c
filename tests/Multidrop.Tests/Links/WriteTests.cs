using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Tests.Links;

public sealed class WriteTests
{
    private static readonly LinkOptions Eager = RtuLine(2) with { Retries = 3 };

    [Theory]
    [InlineData(Fault.LostReply, 1)]
    [InlineData(Fault.DamagedReply, 1)]
    [InlineData(Fault.TruncatedReply, 1)]
    [InlineData(Fault.LateReply, 1)]
    [InlineData(Fault.LostRequest, 0)]
    public void AWriteThatMayHaveArrivedIsSentOnce(Fault fault, int applied) => On(Eager, async rig =>
    {
        var writes = rig.WritesOf(1);
        rig.Wire.FailOnce(fault);

        await rig.Client(1).WriteRegistersAsync(5, [7]).FailsAs(ErrorKind.OutcomeUnknown);
        await rig.Time.Delay(5.Seconds());

        Assert.Equal((1, applied), (rig.Requests().Count, writes.Count));
    });

    [Fact]
    public void RetryWritesSendsARepeatableWriteAgain() => On(Eager.With("retry-writes", "on"), async rig =>
    {
        rig.Wire.FailOnce(Fault.LostRequest);

        await rig.Client(1).WriteRegistersAsync(5, [7]);

        Assert.Equal([(1, 16, 5, 1), (1, 16, 5, 1)], rig.Requests());
    });

    [Theory]
    [InlineData(Effect.UnrepeatableWrite)]
    [InlineData(Effect.Destructive)]
    public void RetryWritesNeverSendsAnyOtherAgain(Effect effect) =>
        On(RtuLine(new DeviceOptions("beeper", "beeper")).With("retry-writes", "on"), async rig =>
        {
            rig.Wire.FailOnce(Fault.LostReply);

            await rig.Plant.Device<BeeperClient>("beeper").SendAsync("Qw1", effect).FailsAs(ErrorKind.OutcomeUnknown);

            Assert.Single(rig.Wire.Requests());
        });

    [Fact]
    public void AWriteCancelledInTheQueueIsNeverSent() => On(Eager, async rig =>
    {
        using var cancellation = new CancellationTokenSource(50.Ms(), rig.Time);
        rig.Device(2).ReplyDelay = 80.Ms();
        var ahead = rig.Read(2, 0);
        await rig.Time.Delay(10.Ms());

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rig.Client(1).WriteRegisterAsync(5, 7, cancellation.Token));
        Assert.Equal(50.Ms(), rig.Time.Elapsed);
        await ahead;
        await rig.Time.Delay(1.Seconds());

        Assert.Equal([(2, 3, 0, 1)], rig.Requests());
    });

    [Fact]
    public void AWriteCancelledDuringTheLinesSilenceIsNeverSent() => On(Eager, async rig =>
    {
        await rig.Read(2, 0);
        using var cancellation = new CancellationTokenSource(RtuSilence - TimeSpan.FromMicroseconds(1), rig.Time);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rig.Client(1).WriteRegisterAsync(5, 7, cancellation.Token));

        Assert.Equal(1005, await rig.Read(1, 5));
    });

    [Fact]
    public void AWriteCancelledOnTheWireEndsAtOnceAsUnknown() => On(Eager, async rig =>
    {
        using var cancellation = new CancellationTokenSource(10.Ms(), rig.Time);

        await rig.Client(1).WriteRegistersAsync(5, [7], cancellation.Token).FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Equal(10.Ms(), rig.Time.Elapsed);
        Assert.Equal(7, await rig.Read(1, 5));
    });

    [Fact]
    public void AWritePastItsDeadlineEndsPlainlyAndIsNeverSent() => On(
        Eager.With("deadline", "1s") with { Timeout = 5.Seconds() },
        async rig =>
        {
            rig.Device(2).ReplyDelay = 3.Seconds();
            var ahead = rig.Read(2, 0);
            await rig.Time.Delay(10.Ms());

            Assert.InRange(
                await rig.TimeOf(() => rig.Client(1).WriteRegisterAsync(5, 7).FailsAs(ErrorKind.Timeout)), 1000.Ms(), 1010.Ms());
            await ahead.FailsAs(ErrorKind.Timeout);
            await rig.Time.Delay(5.Seconds());

            Assert.Single(rig.Requests());
        });

    [Fact]
    public void WhenTheLinkFailsOnlyTheWriteOnTheWireIsUnknown() => On(Eager, async rig =>
    {
        var (sent, queued) = (rig.Client(1).WriteRegistersAsync(5, [7]), rig.Client(2).WriteRegistersAsync(5, [7]));
        await rig.Time.Delay(10.Ms());

        rig.Wire.Disconnect();

        await sent.FailsAs(ErrorKind.OutcomeUnknown);
        await queued.FailsAs(ErrorKind.LinkDown);
        await rig.Time.Delay(5.Seconds());
        Assert.Single(rig.Requests());
    });

    [Fact]
    public void ABroadcastIsSentOnceAndOnlyItIsFollowedByTheLongQuiet() => On(
        RtuLine(Meter(0), Meter(1), Meter(2)) with { Retries = 3 },
        async rig =>
        {
            Assert.InRange(await rig.TimeOf(() => rig.Client(0).WriteRegisterAsync(5, 7)), 11.Ms(), 13.Ms());

            Assert.Equal((7, 7), (await rig.Read(1, 5), await rig.Read(2, 5)));
            var silences = rig.Wire.Traffic.Where(frame => frame.FromHost).Skip(1)
                .Select(frame => Math.Round(frame.SilenceBefore.TotalMilliseconds, 1));
            Assert.Equal([100.0, 3.6], silences);
        });

    [Fact]
    public void WritesInFlightTogetherKeepTheirOrder() => On(TcpLine(Meter(1)) with { InFlight = 16 }, async rig =>
    {
        var writes = rig.WritesOf(1);
        rig.Device(1).ReplyDelay = 20.Ms();

        var took = await rig.TimeOf(
            () => Task.WhenAll(Enumerable.Range(0, 64).Select(i => rig.Client(1).WriteRegisterAsync(5, (ushort)i))));

        Assert.Equal(Enumerable.Range(0, 64), writes.Select(write => (int)write.Values[0]));
        Assert.InRange(took, 80.Ms(), 120.Ms());
    });
}
