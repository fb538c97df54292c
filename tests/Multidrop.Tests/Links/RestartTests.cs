using Multidrop.Simulation;

namespace Multidrop.Tests.Links;

public sealed class RestartTests
{
    [Fact]
    public void APortThatIsAbsentAtTheStartIsTriedWithBackoffUntilItComes() => On(
        RtuLine(Meter(1, "hr:0")),
        async rig =>
        {
            await rig.Read(1, 0).FailsAs(ErrorKind.LinkDown);
            await rig.Time.Delay(60.Seconds());
            Assert.Equal(ErrorKind.LinkDown, rig.Plant.Latest("1/hr:0")?.Error?.Kind);
            Assert.Equal(16, rig.Counters.Restarts);

            rig.Wire.Plug();
            await rig.Time.Delay(5.Seconds());

            Assert.Equal((ushort)1000, rig.Plant.Latest("1/hr:0")?.Value);
            Assert.Single(rig.Logs.Containing("is down"));
        },
        rig => rig.Wire.Unplug());

    [Fact]
    public void ClientsAndSubscriptionsOutliveARestartAndTheHandshakeRunsAgain() => On(
        RtuLine(new DeviceOptions("b", "beeper") { ["greets"] = "on", Every = 60.Seconds(), Tags = [new("v", "v")] }),
        async rig =>
        {
            var (client, samples) = (rig.Plant.Device<BeeperClient>("b"), rig.Plant.Subscribe("b/v").Gather());
            await rig.Time.Delay(1.Seconds());

            rig.Wire.Disconnect();
            await rig.Time.Delay(1.Seconds());
            await client.SendAsync("Qa1");

            Assert.Equal(["Qhi", "Qva", "Qhi", "Qva", "Qa1"], rig.Simulated.Simulator<BeeperSimulator>("b").Heard);
            Assert.Equal([Quality.Good, Quality.Bad, Quality.Good], samples.Select(sample => sample.Quality));
        });

    [Fact]
    public void APeerThatHangsUpAtOnceDoesNotResetTheBackoff() => On(TcpLine(Meter(1)), async rig =>
    {
        for (var i = 0; i < 6000; i++)
        {
            await rig.Time.Delay(10.Ms());
            rig.Wire.Disconnect();
        }

        Assert.InRange(rig.Wire.Openings, 14, 17);
    });

    [Fact]
    public void APeerThatGoesSilentWithoutClosingIsLeftForANewConnection() => On(TcpLine(Meter(1, "hr:0")), async rig =>
    {
        await rig.Time.Delay(500.Ms());

        rig.Wire.GoSilent();
        await rig.Time.Delay(4.Seconds());

        Assert.Equal((2, DeviceState.Online), (rig.Wire.Openings, rig.StateOf(1)));
    });

    [Theory]
    [InlineData("10s", 2)]
    [InlineData("0s", 1)]
    public void WhereNothingIsAskedOnlyKeepAliveNoticesThatThePeerHasVanished(string keepAlive, int openings) => On(
        TcpLine(Meter(1)).With("keep-alive", keepAlive),
        async rig =>
        {
            await rig.Time.Delay(500.Ms());

            rig.Wire.GoSilent();
            await rig.Time.Delay(18.Seconds());
            Assert.Equal(1, rig.Wire.Openings);
            await rig.Time.Delay(2.Seconds());

            Assert.Equal(openings, rig.Wire.Openings);
        });

    [Fact]
    public void DeadStationsBehindADeviceServerDoNotCostTheOthersTheirConnection() => On(
        BusyLine(6) with { Endpoint = "tcp://127.0.0.1:4001" },
        async rig =>
        {
            foreach (var station in Enumerable.Range(1, 5))
                rig.Wire.SetDead($"{station}");

            await rig.Time.Delay(10.Seconds());

            Assert.Equal(1, rig.Wire.Openings);
        });

    [Fact]
    public void AStreamThatIsOutOfStepIsReplacedAndTheReadRepeated() => On(TcpLine(Meter(1)), async rig =>
    {
        await rig.Read(1, 0);
        rig.Wire.FailOnce(Fault.LostReply);
        var read = rig.Read(1, 5);
        await rig.Time.Delay(10.Ms());

        rig.Wire.Inject("HTTP/1.1 400 Bad Request"u8.ToArray());

        Assert.Equal(1005, await read);
        Assert.Equal((2, 0), (rig.Wire.Openings, rig.Counters.Restarts));
    });

    [Fact]
    public void StoppingLetsTheExchangeInProgressFinishAndEndsEverythingElse() => On(
        RtuLine(Meter(1, "hr:0"), Meter(2)),
        async rig =>
        {
            var subscription = rig.Plant.Subscribe("*").CountAsync().AsTask();
            await rig.Time.Delay(500.Ms());
            var (onWire, behind, other) =
                (rig.Client(1).WriteRegistersAsync(5, [7]), rig.Read(1, 0), rig.Client(2).WriteRegisterAsync(5, 7));
            await rig.Time.Delay(5.Ms());

            await rig.Plant.Runtime.StopAsync();

            await onWire;
            await behind.FailsAs(ErrorKind.LinkDown);
            await other.FailsAs(ErrorKind.LinkDown);
            await rig.Read(1, 0).FailsAs(ErrorKind.LinkDown);
            Assert.Equal(1, await subscription);
            Assert.False(rig.Wire.IsOpen);
            Assert.InRange(rig.Time.Elapsed, 505.Ms(), 550.Ms());
        });

    [Fact]
    public void StoppingDoesNotWaitForALinkThatIsDown() => On(
        RtuLine(1),
        async rig =>
        {
            await rig.Time.Delay(10.Seconds());

            Assert.Equal(TimeSpan.Zero, await rig.TimeOf(rig.Plant.Runtime.StopAsync));
        },
        rig => rig.Wire.Unplug());
}
