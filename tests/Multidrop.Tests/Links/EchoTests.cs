namespace Multidrop.Tests.Links;

public sealed class EchoTests
{
    private static readonly LinkOptions EchoOn = RtuLine(Meter(0), Meter(1)) with { Echo = true, Retries = 0 };
    private static readonly LinkOptions EchoOff = RtuLine(1) with { Retries = 0 };

    [Fact]
    public void WithEchoOnReadsWritesAndBroadcastsWork() => On(EchoOn, Echoing, async rig =>
    {
        await rig.Client(1).WriteRegisterAsync(5, 7);
        await rig.Client(0).WriteRegisterAsync(6, 8);

        Assert.Equal([7, 8], await rig.Client(1).ReadHoldingRegistersAsync(5, 2));
        Assert.Equal((0, 0), (rig.Counters.NoiseBytes, rig.Counters.StrayFrames));
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnEchoNeverPassesAsADeadStationsAcknowledgement(bool isSet) => On(isSet ? EchoOn : EchoOff, Echoing, async rig =>
    {
        rig.Wire.SetDead("1");

        var error = await rig.Client(1).WriteRegisterAsync(5, 7).FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Contains(isSet ? "Only our own echo came" : "set echo = on", error.Message, StringComparison.Ordinal);
    });

    [Theory]
    [InlineData("/dev/ttyUSB0")]
    [InlineData("tcp://127.0.0.1:4001")]
    public void WithEchoOffTheRefusalBehindTheEchoCounts(string endpoint) => On(
        EchoOff with { Endpoint = endpoint },
        Echoing,
        async rig =>
        {
            rig.Device(1).Refuse("hr:5");

            await rig.Client(1).WriteRegisterAsync(5, 7).FailsAs(ErrorKind.Refused);
        });

    [Fact]
    public void WithEchoOffAReadSuggestsItAndLaterEchoesAreKnown() => On(
        EchoOff with { Endpoint = "tcp://127.0.0.1:4001" },
        Echoing,
        async rig =>
        {
            var error = await rig.Read(1, 5).FailsAs(ErrorKind.BadFrame);
            rig.Wire.SetDead("1");

            Assert.Contains("set echo = on", error.Message, StringComparison.Ordinal);
            await rig.Client(1).WriteRegisterAsync(5, 7).FailsAs(ErrorKind.OutcomeUnknown);
        });

    [Fact]
    public void AnEchoIsRememberedAcrossAReconnect() => On(
        EchoOff with { Endpoint = "tcp://127.0.0.1:4001" },
        Echoing,
        async rig =>
        {
            await rig.Read(1, 5).FailsAs(ErrorKind.BadFrame);
            rig.Wire.SetDead("1");
            rig.Wire.Disconnect();
            await rig.Time.Delay(2.Seconds());

            await rig.Client(1).WriteRegisterAsync(5, 7).FailsAs(ErrorKind.OutcomeUnknown);
        });

    [Fact]
    public void WithEchoOnAndNoEchoTheErrorSaysSo() => Rig.On(EchoOn, async rig =>
        Assert.Contains("echo = off", (await rig.Read(1, 5).FailsAs(ErrorKind.BadFrame)).Message, StringComparison.Ordinal));

    [Fact]
    public void OnlyTheFirstWriteOnACleanLineWaitsForASecondCopy() => Rig.On(EchoOff, async rig =>
    {
        Assert.InRange(await rig.TimeOf(() => rig.Client(1).WriteRegisterAsync(5, 7)), 100.Ms(), 140.Ms());
        Assert.InRange(await rig.TimeOf(() => rig.Client(1).WriteRegisterAsync(5, 8)), 20.Ms(), 25.Ms());
    });

    private static void Echoing(Rig rig) => rig.Wire.Echoes = true;

    private static void On(LinkOptions link, Action<Rig> arrange, Func<Rig, Task> test) => Rig.On(link, test, arrange);
}
