using Multidrop.Simulation;

namespace Multidrop.Tests.Links;

public sealed class WireFaultTests
{
    private static readonly LinkOptions NoRetries = RtuLine(2) with { Retries = 0 };

    [Theory]
    [InlineData(Fault.SplitReply)]
    [InlineData(Fault.Noise)]
    [InlineData(Fault.StrayFrame)]
    public void AReplyIsReadWholeAndAtTheFirstTryDespite(Fault fault) => On(NoRetries, async rig =>
    {
        rig.Wire.FailRandomly(fault, 1);

        for (var i = 0; i < 200; i++)
            Assert.Equal(2000 + i, await rig.Read(2, i));
        Assert.Equal(200, rig.Requests().Count);
        Assert.Equal(fault == Fault.StrayFrame ? 200 : 0, rig.Counters.StrayFrames);
        Assert.Equal(fault == Fault.Noise, rig.Counters.NoiseBytes >= 200);
    });

    [Fact]
    public void AReplyThatHasBegunInTimeMayTrickleInPastTheTimeout() => On(NoRetries, async rig =>
    {
        rig.Wire.FailOnce(Fault.LostReply);
        var read = rig.Client(1).ReadHoldingRegistersAsync(0, 4);
        await rig.Time.Delay(60.Ms());
        foreach (var next in Hex.Parse("01 03 08 00 01 00 02 00 03 00 04 0D 14"))
        {
            rig.Wire.Inject(new[] { next });
            await rig.Time.Delay(16.Ms());
        }

        Assert.Equal([1, 2, 3, 4], await read);
    });

    [Fact]
    public void AFrameInsideALateRepliesDataIsNotTakenForOne() => On(NoRetries, async rig =>
    {
        rig.Device(1)["hr:0[4]"] = "0x0203,0x0200,0x07BD,0x8600";
        rig.Wire.FailOnce(Fault.LostReply);
        await rig.Client(1).ReadHoldingRegistersAsync(0, 4).FailsAs(ErrorKind.Timeout);
        rig.Wire.SetDead("2");
        var read = rig.Read(2, 0);
        await rig.Time.Delay(15.Ms());

        rig.Wire.Inject(Hex.Parse("01 03 08 02 03 02 00 07 BD 86"));
        await rig.Time.Delay(70.Ms());
        rig.Wire.Inject(Hex.Parse("00 " + Crc("01 03 08 02 03 02 00 07 BD 86 00")));

        await read.FailsAs(ErrorKind.Timeout);
        Assert.Equal(1, rig.Counters.LateReplies);
    });

    [Fact]
    public void NoiseDoesNotMoveTheDeadline() => On(NoRetries, async rig =>
    {
        rig.Wire.SetDead("1");
        var read = rig.TimeOf(() => rig.Read(1, 0).FailsAs(ErrorKind.BadFrame));
        for (var i = 0; i < 40; i++)
        {
            await rig.Time.Delay(15.Ms());
            rig.Wire.Inject(Hex.Parse("FF 55 AA"));
        }

        Assert.InRange(await read, 115.Ms(), 140.Ms());
    });

    [Theory]
    [InlineData("FF FE FC F8 F0 E0 C0", ErrorKind.BadFrame, "baud rate and format (here 9600 8N1)")]
    [InlineData("01 03 02 00 07 00 00", ErrorKind.BadFrame, "two stations may have the same address")]
    [InlineData("02 03 02 00 07 BD 86", ErrorKind.Timeout, "a frame came from station 2")]
    [InlineData("01 03 02 00", ErrorKind.BadFrame, "broke off")]
    [InlineData("00", ErrorKind.Timeout, "power and wiring")]
    public void AFailureNamesItsLikelyCause(string came, ErrorKind kind, string cause) => On(NoRetries, async rig =>
    {
        rig.Wire.SetDead("1");
        var read = rig.Read(1, 0);
        await rig.Time.Delay(20.Ms());
        rig.Wire.Inject(Hex.Parse(came));

        var error = await read.FailsAs(kind);

        Assert.StartsWith("1 (link line, station 1): ", error.Message, StringComparison.Ordinal);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.EndsWith($"Sent 01 03 00 00 00 01 84 0A; received {came}.", error.Message, StringComparison.Ordinal);
    });

    [Fact]
    public void ADamagedReplyIsAskedForAgain() => On(RtuLine(1), async rig =>
    {
        rig.Wire.FailOnce(Fault.DamagedReply);

        Assert.Equal(1005, await rig.Read(1, 5));
        Assert.Equal((2, 0), (rig.Requests().Count, rig.Counters.LateReplies));
    });

    [Fact]
    public void UnderBabbleStationsGoOfflineAndAfterItTheyReturn() => On(BusyLine(2), async rig =>
    {
        rig.Wire.Babble(20.Seconds());
        await rig.Time.Delay(15.Seconds());
        Assert.All(
            rig.Plant.Status, status => Assert.Contains("never fell silent", status.Error?.Message, StringComparison.Ordinal));

        await rig.Time.Delay(15.Seconds());

        Assert.All(rig.Plant.Status, status => Assert.Equal(DeviceState.Online, status.State));
    });

    [Fact]
    public void NothingIsSentIntoEndlessBabbleAndTheLinkSaysWhy() => On(NoRetries, async rig =>
    {
        var writes = rig.WritesOf(1);
        rig.Wire.Babble(60.Seconds());
        await rig.Time.Delay(10.Ms());

        var error = await rig.Client(1).WriteRegisterAsync(0, 1).FailsAs(ErrorKind.BadFrame);
        await rig.Time.Delay(61.Seconds());

        Assert.Contains("never fell silent", error.Message, StringComparison.Ordinal);
        Assert.InRange(rig.Counters.NoiseBytes, 57_000, 58_000);
        Assert.Equal(1005, await rig.Read(1, 5));
        Assert.Empty(writes);
    });

    [Fact]
    public void TheSilenceAndTheLongestTurnaroundAreKeptToTheTick() => On(
        RtuLine(Meter(1, "hr:0") with { Every = TimeSpan.Zero }, new DeviceOptions("recorder", "logoprint") { Station = 2 }),
        async rig =>
        {
            await rig.Time.Delay(1.Seconds());

            Assert.All(
                rig.Wire.Traffic.Skip(1).Where(frame => frame.FromHost), frame => Assert.Equal(10.Ms(), frame.SilenceBefore));
        });

    [Theory]
    [InlineData(1200, "8E1", 32083.4)]
    [InlineData(19200, "8N1", 1823)]
    [InlineData(115200, "8N1", 1750)]
    public void TheSilenceIsThreeAndAHalfRealCharacters(int baud, string format, double microseconds) =>
        On(BusyLine(2) with { Baud = baud, Format = format }, async rig =>
        {
            await rig.Time.Delay(2.Seconds());

            Assert.All(rig.Wire.Traffic.Skip(1), frame => Assert.Equal(microseconds, frame.SilenceBefore.TotalMicroseconds, 0.5));
        });

    private static string Crc(string hex)
    {
        var crc = 0xFFFF;
        foreach (var next in Hex.Parse(hex))
            crc = Enumerable.Range(0, 8).Aggregate(crc ^ next, (sum, _) => (sum >> 1) ^ ((sum & 1) * 0xA001));
        return Convert.ToHexString([(byte)crc, (byte)(crc >> 8)]);
    }
}
