using Multidrop.Simulation;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class ConnectionTests
{
    [Theory]
    [InlineData("timeout=3s", "0A 00")]
    [InlineData("timeout=1s", "03 00")]
    [InlineData("timeout=500ms", "01 00")]
    [InlineData("timeout=100ms", "01 00")]
    [InlineData("timeout=10s cpu-timer=1s", "04 00")]
    public void TheFramesTimerFollowsTheTimeout(string settings, string timer) => Run(
        async rig =>
        {
            await rig.Plc.ReadIdentityAsync();

            Assert.Equal([$"15 FF {timer}"], rig.Line.Requests());
        },
        settings);

    [Theory]
    [InlineData("binary")]
    [InlineData("ascii")]
    public void RefusalsAndSplitSegmentsCostNoConnection(string coding) => Run(
        async rig =>
        {
            rig.Module["D0[3]"] = Ramp(3);
            rig.Line.FailRandomly(Fault.SplitReply, 1);
            foreach (var fault in new[] { MelsecCpuFault.Unreachable, MelsecCpuFault.Silent, MelsecCpuFault.OffTheLink })
            {
                rig.Module.Cpu.Fault = fault;
                await rig.Plc.ReadWordsAsync("D0", 3).FailsAs(ErrorKind.Refused);
                rig.Module.Cpu.Fault = MelsecCpuFault.None;
                await rig.Plc.ReadWordsAsync("D7000", 3).FailsAs(ErrorKind.Refused);
                Assert.Equal(Ramp(3), await rig.Plc.ReadWordsAsync("D0", 3));
            }

            Assert.Equal(1, rig.Line.Openings);
        },
        $"coding={coding}");

    [Theory]
    [InlineData(Tcp, 1.5, "01 01")]
    [InlineData(Udp, 1.5, "01 16 01")]
    [InlineData(Udp, 1.9, "01 16 01")]
    public void ALateReplyIsNotTakenForTheNextRead(string endpoint, double timeouts, string commands) => Run(
        async rig =>
        {
            rig.Module["D0[2]"] = Words(1, 2);
            rig.Line.Lateness = (3.Seconds() * timeouts, 3.Seconds() * timeouts);
            rig.Line.FailOnce(Fault.LateReply);
            await rig.Plc.ReadWordsAsync("D0", 1).FailsAs(ErrorKind.Timeout);

            Assert.Equal(Words(2), await rig.Plc.ReadWordsAsync("D1", 1));
            Assert.Equal(commands, rig.Commands);
        },
        "retries=0",
        endpoint);

    [Fact]
    public void ALateRefusalOverUdpIsNotBlamedOnAReadOfAnotherLength() => Run(
        async rig =>
        {
            rig.Line.FailOnce(Fault.LateReply);
            await rig.Plc.ReadWordsAsync("D7000", 1).FailsAs(ErrorKind.Timeout);

            Assert.Equal(Words(0, 0), await rig.Plc.ReadWordsAsync("D0", 2));
        },
        "retries=0",
        Udp);

    [Fact]
    public void ALateAcknowledgementOverUdpDoesNotPassForARefusedWrite() => Run(
        async rig =>
        {
            rig.Line.FailOnce(Fault.LateReply);
            await rig.Plc.WriteAsync("D0", 1).FailsAs(ErrorKind.OutcomeUnknown);

            await rig.Plc.WriteAsync("D7000", 1).FailsAs(ErrorKind.Refused);
        },
        "",
        Udp);

    [Theory]
    [InlineData(Tcp, "81 00 34 12 78 56")]
    [InlineData(Tcp, "82 00 34 12")]
    [InlineData(Tcp, "38 31 30 30")]
    [InlineData(Udp, "81 00 34 12 78 56")]
    [InlineData(Udp, "81 00 34")]
    public void AReplyThatDoesNotFitGivesNoValue(string endpoint, string reply) => Conformance.PlayDriver(
        [],
        PlantOf(endpoint, Device("retries=0")),
        run => run.Plant.Device<MelsecClient>("plc").ReadWordsAsync("D0", 1)
            .FailsAs(endpoint == Tcp ? ErrorKind.BadFrame : ErrorKind.Timeout),
        _ => Hex.Parse(reply));

    [Fact]
    public void ABitThatIsNeitherZeroNorOneGivesNoValue() => Conformance.PlayDriver(
        [], PlantOf(Tcp, Device()), run => run.Plant.Device<MelsecClient>("plc").ReadBitsAsync("M0", 2).FailsAs(ErrorKind.BadFrame),
        _ => Hex.Parse("80 00 12"));

    [Fact]
    public void AWrongEchoFailsTheLoopback() => Conformance.PlayDriver(
        [], PlantOf(Tcp, Device()),
        run => run.Plant.Device<MelsecClient>("plc").SendLoopbackAsync(Bytes(2)).FailsAs(ErrorKind.Timeout),
        _ => Hex.Parse("96 00 02 00 02"));

    [Fact]
    public void RepliesInLowerCaseAndUnknownEndCodesArePassedOn() => Conformance.PlayDriver(
        [],
        PlantOf(Tcp, Device("coding=ascii")),
        async run =>
        {
            var plc = run.Plant.Device<MelsecClient>("plc");
            Assert.Equal(Words(0xABCD), await plc.ReadWordsAsync("D0", 1));
            Assert.Equal(0x7E, (await plc.ReadBitsAsync("M0", 1).FailsAs(ErrorKind.Refused)).Code);
        },
        request => request[1] == '1' ? "8100abcd"u8.ToArray() : "807e"u8.ToArray());

    [Fact]
    public void AnIdleConnectionIsCheckedWithLoopbacksAndABusyOneIsNot() => Run(
        async rig =>
        {
            for (var i = 0; i < 5; i++)
            {
                await rig.Plc.ReadIdentityAsync();
                await rig.Time.Delay(7.Seconds());
            }

            Assert.Equal("15 15 15 15 15", rig.Commands);
            rig.Line.GoSilent();
            await rig.Time.Delay(14.Seconds());

            Assert.Equal(2, rig.Line.Openings);
            Assert.EndsWith("16", rig.Commands, StringComparison.Ordinal);
            Assert.Equal(DeviceState.Online, rig.Plant.Status[0].State);
        },
        "idle-check=10s");

    [Fact]
    public void TheLinkComesBackOnceTheModuleHasReopenedAfterItsReset() => Run(async rig =>
    {
        rig.Module.ReopenDelay = 20.Seconds();
        rig.Module.Restart();
        await rig.Time.Delay(19.Seconds());
        await rig.Plc.ReadIdentityAsync().FailsAs(ErrorKind.LinkDown);

        await rig.Time.Delay(60.Seconds());

        Assert.Equal(0x94, (await rig.Plc.ReadIdentityAsync()).TypeCode);
    });

    [Fact]
    public void AttemptsWhileUnpluggedTakeNoneOfTheEightPlaces() => Run(async rig =>
    {
        rig.Line.Unplug();
        await rig.Time.Delay(600.Seconds());
        rig.Line.Plug();
        await rig.Time.Delay(60.Seconds());

        Assert.Equal(0x94, (await rig.Plc.ReadIdentityAsync()).TypeCode);
    });

    [Fact]
    public void StopIsAnsweredBeforeItCutsTheConnectionForGood() => Run(
        async rig =>
        {
            rig.Module.CommunicatesInStop = false;

            await rig.Plc.StopCpuAsync();
            await rig.Time.Delay(60.Seconds());

            await rig.Plc.RunCpuAsync().FailsAs(ErrorKind.LinkDown);
        },
        "allow-destructive=on");

    [Theory]
    [InlineData(MelsecCpuFault.Silent, Tcp)]
    [InlineData(MelsecCpuFault.Unreachable, Tcp)]
    [InlineData(MelsecCpuFault.OffTheLink, Udp)]
    public void ACpuThatTheModuleCannotReachIsOfflineUntilItAnswers(MelsecCpuFault fault, string endpoint) => Run(
        async rig =>
        {
            await rig.Time.Delay(1.Seconds());
            var states = rig.Plant.Watch("far").Gather();
            rig.Module.Station(3).Fault = fault;
            await rig.Time.Delay(200.Seconds());
            await rig.Plant.Device<MelsecClient>("far").WriteAsync("D0", 1).FailsAs(ErrorKind.Offline);
            await rig.Plc.WriteAsync("D0", 1);

            rig.Module.Station(3).Fault = MelsecCpuFault.None;
            await rig.Time.Delay(60.Seconds());

            Assert.Equal(
                [DeviceState.Online, DeviceState.Offline, DeviceState.Online],
                states.OfType<DeviceStatus>().Select(status => status.State));
            Assert.Equal(1, rig.Line.Openings);
        },
        endpoint,
        Device(),
        Device("station=3", "far") with { Tags = [new("a", "D0")] });

    [Fact]
    public void AStationWhoseCpuIsSilentLeavesTheLinkToTheOthersAndComesBack() => Run(
        async rig =>
        {
            rig.Module.Station(3).Fault = MelsecCpuFault.Silent;
            await rig.Time.Delay(15.Seconds());
            var samples = rig.Plant.Subscribe("plc/a").Gather();
            await rig.Time.Delay(100.Seconds());

            Assert.InRange(samples.Count, 940, 1001);
            Assert.Equal(Quality.Bad, rig.Plant.Latest("far/a")?.Quality);
            rig.Module.Station(3).Fault = MelsecCpuFault.None;
            await rig.Time.Delay(65.Seconds());
            Assert.Equal(Quality.Good, rig.Plant.Latest("far/a")?.Quality);
        },
        Tcp,
        Device("every=100ms") with { Tags = [new("a", "D0")] },
        Device("station=3", "far") with { Tags = [new("a", "D0")] });
}
