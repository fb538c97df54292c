using Multidrop.Drivers;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class MonitorTests
{
    [Fact]
    public void AListIsRegisteredOnlyWhenItChanges() => Run(async rig =>
    {
        rig.Module["D0[2]"] = Words(1, 2);

        Assert.Equal(Words(1, 2), await rig.Plc.MonitorWordsAsync(["D0", "D1"]));
        Assert.Equal(Words(1, 2), await rig.Plc.MonitorWordsAsync(["d0", "d1"]));
        Assert.Equal(Words(2, 1), await rig.Plc.MonitorWordsAsync(["D1", "D0"]));
        Assert.Equal(Bits("0"), await rig.Plc.MonitorBitsAsync(["M0"]));
        Assert.Equal(Words(2, 1), await rig.Plc.MonitorWordsAsync(["D1", "D0"]));

        Assert.Equal("07 09 09 07 09 06 08 07 09", rig.Commands);
    });

    [Theory]
    [InlineData(Tcp, "07 09 07 09")]
    [InlineData(Udp, "07 09 09 07 09")]
    public void AListIsRegisteredAgainAfterAReset(string endpoint, string commands) => Run(
        async rig =>
        {
            await rig.Plc.MonitorWordsAsync(["D0"]);
            rig.Module.Restart();
            rig.Module["D0"] = 5;
            await rig.Time.Delay(5.Seconds());

            Assert.Equal(Words(5), await rig.Plc.MonitorWordsAsync(["D0"]));
            Assert.Equal(commands, rig.Commands);
        },
        "",
        endpoint);

    [Fact]
    public void ARegistrationThatWentUnansweredLeavesNoOldListInMind() => Run(
        async rig =>
        {
            rig.Module["D0[2]"] = Words(1, 2);
            await rig.Plc.MonitorWordsAsync(["D0"]);
            rig.Line.FailOnce(Simulation.Fault.LostReply);
            await rig.Plc.MonitorWordsAsync(["D1"]).FailsAs(ErrorKind.Timeout);

            Assert.Equal(Words(1), await rig.Plc.MonitorWordsAsync(["D0"]));
        },
        "retries=0");

    [Fact]
    public void StationsThatShareTheModulesOneListNeverGetEachOthersValues() => Run(
        async rig =>
        {
            var far = rig.Plant.Device<MelsecClient>("far");
            (rig.Module["D0"], rig.Module.Station(3)["D0"], rig.Module.ReplyDelay) = (255, 3, 30.Ms());

            for (var round = 0; round < 3; round++)
                Assert.Equal([[255], [3]], await Task.WhenAll(rig.Plc.MonitorWordsAsync(["D0"]), far.MonitorWordsAsync(["D0"])));
        },
        Tcp,
        Device(),
        Device("station=3", "far"));

    [Fact]
    public void ANeighbourThatCameAndWentWithTwoReloadsLeavesNoListBehind() => Run(async rig =>
    {
        rig.Module["D0[2]"] = Words(1, 2);
        await rig.Plc.MonitorWordsAsync(["D0"]);

        await rig.Plant.ReloadAsync([new("net", Tcp) { Devices = [Device(), Device("station=3", "far")] }]);
        Assert.Equal("87 00", new SimulatorBench(rig.Module, Carrier.Tcp).Ask("07 FF 0A 00 01 00 01 00 00 00 20 44"));
        await rig.Plant.ReloadAsync([new("net", Tcp) { Devices = [Device()] }]);

        Assert.Equal(Words(1), await rig.Plc.MonitorWordsAsync(["D0"]));
    });

    [Fact]
    public void WithoutKeepMonitorAnotherHostsEarlierListDoesNoHarm() => Run(
        async rig =>
        {
            rig.Module["D0[2]"] = Words(1, 2);
            await rig.Plc.MonitorWordsAsync(["D0"]);
            Assert.Equal("87 00", new SimulatorBench(rig.Module, Carrier.Tcp).Ask("07 FF 0A 00 01 00 01 00 00 00 20 44"));

            Assert.Equal(Words(1), await rig.Plc.MonitorWordsAsync(["D0"]));
        },
        "keep-monitor=off");

    [Theory]
    [InlineData("A3A", 40)]
    [InlineData("A3N", 20)]
    public void InputsCountTwiceOnTheSmallerCpus(string cpu, int most) => Run(
        async rig =>
        {
            string[] inputs = [.. Enumerable.Range(0, most + 1).Select(i => $"X{i:X}")];

            Assert.Equal(most, (await rig.Plc.MonitorBitsAsync(inputs[..most])).Length);
            await rig.Plc.MonitorBitsAsync(inputs).FailsAs(ErrorKind.Invalid);
        },
        $"cpu={cpu}");
}
