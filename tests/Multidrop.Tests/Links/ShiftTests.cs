using Multidrop.Simulation;

namespace Multidrop.Tests.Links;

/// <summary>One station whose replies all look alike, so that a frame too many or too few could shift them all.</summary>
public sealed class ShiftTests
{
    private static readonly DeviceOptions LookAlikes = Meter(1, "hr:10", "hr:20", "hr:30") with { Every = TimeSpan.Zero };

    [Theory]
    [InlineData("/dev/ttyUSB0", 0)]
    [InlineData("/dev/ttyUSB0", 30)]
    [InlineData("udp://127.0.0.1:4001", 0)]
    [InlineData("udp://127.0.0.1:4001", 30)]
    public void OneReplyInFiftyComingTwiceGivesNoWrongValue(string endpoint, int replyMs) => On(
        RtuLine(LookAlikes) with { Endpoint = endpoint },
        async rig =>
        {
            var samples = rig.Plant.Subscribe("*").Gather();
            await rig.Time.Delay(1.Seconds());
            rig.Wire.FailRandomly(Fault.DuplicateReply, 0.02);
            await rig.Time.Delay(120.Seconds());

            Assert.InRange(samples.Count, 500, int.MaxValue);
            Assert.DoesNotContain(samples, sample => sample.Quality != Quality.Good || IsWrong(sample));
            Assert.Single(rig.Logs.Containing("has sent a reply twice"));
        },
        rig => rig.Device(1).ReplyDelay = replyMs.Ms());

    [Theory]
    [InlineData(1150)]
    [InlineData(1290)]
    [InlineData(3000)]
    public void AReplyBeyondTheLateWindowShiftsNothingForLong(int lateMs) => On(
        RtuLine(LookAlikes).With("offline-after", "1000").With("late-window", "100ms") with { Endpoint = "tcp://127.0.0.1:4001" },
        async rig =>
        {
            var samples = rig.Plant.Subscribe("*").Gather();
            await rig.Time.Delay(1.Seconds());
            rig.Wire.Lateness = (lateMs.Ms(), lateMs.Ms());
            rig.Wire.FailOnce(Fault.LateReply);
            await rig.Time.Delay(20.Seconds());

            Assert.InRange(samples.Count(IsWrong), 0, 3);
            Assert.All(samples.TakeLast(100), sample => Assert.False(sample.Quality != Quality.Good || IsWrong(sample)));
        },
        rig => rig.Device(1).ReplyDelay = 30.Ms());

    [Theory]
    [InlineData(35)]
    [InlineData(50)]
    [InlineData(65)]
    public void AReplyOwedToAnEarlierProcessShiftsNothingForLong(int afterMs) => On(
        RtuLine(LookAlikes) with { Endpoint = "tcp://127.0.0.1:4001" },
        async rig =>
        {
            await rig.Time.Delay((1000 + afterMs).Ms());
            var samples = rig.Plant.Subscribe("*").Gather();
            await rig.Plant.RestartAsync();
            await rig.Time.Delay(10.Seconds());

            Assert.InRange(samples.Count, 250, 400);
            Assert.InRange(samples.Count(IsWrong), 0, 1);
        },
        rig => rig.Device(1).ReplyDelay = 30.Ms());

    [Fact]
    public void AfterALostReplyLookAlikesAreSoonReadOnceEachAgain() => On(RtuLine(LookAlikes), async rig =>
    {
        await rig.Time.Delay(1.Seconds());
        var samples = rig.Plant.Subscribe("*").Gather();
        rig.Wire.FailOnce(Fault.LostReply);
        await rig.Time.Delay(1.Seconds());

        Assert.DoesNotContain(samples, sample => sample.Quality != Quality.Good || IsWrong(sample));
        Assert.Equal([10, 20, 30], rig.Requests().Select(request => request.Address).Distinct());
        Assert.All(rig.Requests().TakeLast(21).Chunk(3), round => Assert.Equal(3, round.Distinct().Count()));
    });

    [Theory]
    [InlineData("modbus-rtu", "hr:10", 0)]
    [InlineData("modbus-rtu", "hr:10", 1)]
    [InlineData("modbus-rtu", "hr:10:u32", 0)]
    [InlineData("beeper", "weight", 0)]
    [InlineData("beeper", "weight", 1)]
    public void ADeviceWithOneQuestionLosesAtMostTwoPollsToALostReply(string driver, string address, int retries) => On(
        RtuLine(new DeviceOptions("1", driver) { Station = 1, Tags = [new("v", address)] })
            with
        { Timeout = 1.Seconds(), Retries = retries },
        async rig =>
        {
            await rig.Time.Delay(500.Ms());
            var samples = rig.Plant.Subscribe("*").Gather();
            rig.Wire.FailOnce(Fault.LostReply);
            await rig.Time.Delay(30.Seconds());

            Assert.InRange(samples.Skip(1).Count(sample => sample.Quality == Quality.Good), 28, 30);
            Assert.All(samples, sample => Assert.Contains("No reply within 1s", sample.Error?.Reason ?? "No reply within 1s"));
            Assert.Single(rig.Wire.Requests().Distinct());
            Assert.InRange(rig.Time.GetUtcNow() - samples[^1].Time, 450.Ms(), 500.Ms());
        });

    [Fact]
    public void ALateReplyToTheSameReadCarriesTheTimeOfTheOldestRequestThatItMayAnswer() => On(
        RtuLine(Meter(1, "hr:10") with { Every = 500.Ms() }) with { Retries = 0 },
        async rig =>
        {
            await rig.Time.Delay(400.Ms());
            var start = rig.Time.GetUtcNow();
            rig.Wire.FailOnce(Fault.LostReply);
            await rig.Time.Delay(700.Ms());

            Assert.Equal((ushort)1010, rig.Plant.Latest("1/hr:10")?.Value);
            Assert.InRange(rig.Plant.Latest("1/hr:10")!.Time - start, 100.Ms(), 115.Ms());
        });

    [Fact]
    public void ADeviceThatIsAlwaysALittleLateNeverGivesAWrongValue() => On(
        RtuLine(LookAlikes).With("offline-after", "1000") with { Endpoint = "udp://127.0.0.1:4001" },
        async rig =>
        {
            var samples = rig.Plant.Subscribe("*").Gather();
            for (var delay = 90; delay < 1000; delay += 7)
            {
                rig.Device(1).ReplyDelay = delay.Ms();
                await rig.Time.Delay(5.Seconds());
            }

            Assert.Contains(samples, sample => sample.Quality == Quality.Good);
            Assert.DoesNotContain(samples, IsWrong);
        });

    [Theory]
    [InlineData("", 7)]
    [InlineData("hr:99", 99)]
    public void AnOfflineStationIsProbedAtANamedAddress(string probeAddress, int expected) => On(
        RtuLine(Meter(1, "hr:7").With("probe-address", probeAddress)),
        async rig =>
        {
            await rig.Time.Delay(60.Seconds());

            Assert.All(rig.Requests(), request => Assert.Contains(request.Address, new[] { 7, expected }));
            Assert.Equal((1, 3, expected, 1), rig.Requests()[^1]);
        },
        rig => rig.Wire.SetDead("1"));

    private static bool IsWrong(Sample sample) => sample.Quality == Quality.Good && sample.Tag != $"hr:{sample.As<int>() - 1000}";
}
