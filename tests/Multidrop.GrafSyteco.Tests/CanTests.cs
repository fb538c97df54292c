using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;
using static Multidrop.GrafSyteco.Tests.TelegramTests;

namespace Multidrop.GrafSyteco.Tests;

public sealed class CanTests
{
    private const string Node = "can=canopen; station=5";

    private const string PythonCanHost = """
        import can, sys
        bus = can.Bus(interface="slcan", channel=sys.argv[1], bitrate=125000, sleep_after_open=0)
        def ask(identifier, data="", **more):
            bus.send(can.Message(arbitration_id=identifier, data=bytes.fromhex(data), is_extended_id=False, **more))
        def show():
            m = bus.recv(30)
            print(f"{m.arbitration_id:X} {m.data.hex()}")
        ask(0x605, "4008100000000000"); show()
        ask(0, "0105"); ask(0x705, is_remote_frame=True, dlc=1); show()
        ask(0x205, "0204010020020000"); ask(0x205, "1c04010000000000"); show()
        bus.shutdown()
        """;

    [Fact]
    public void PanelsOfEverySchemeShareABusWithStrangers() => PlantTesting.Simulate(
        plant => plant.AddGrafSyteco().AddLink(new("line", Rig.Can)
        {
            Devices =
            [
                Rig.Device("a", Rig.Telegrams, ""), Rig.Device("b", Rig.Telegrams, "station=31"),
                Rig.Device("c", Rig.Telegrams, Node),
                Rig.Device("d", Rig.Telegrams, "station=40; can=free; to-panel=0x123; from-panel=0x321"),
            ],
        }),
        async (plant, time) =>
        {
            var events = plant.Plant.Events("*").Gather();
            string[] names = ["a", "b", "c", "d"];
            await Task.WhenAll(
                names.Select((name, index) => plant.Plant.Device<GrafSytecoClient>(name).WriteVariableAsync(1, index)));
            plant.Line("line").Inject(new CanFrame(0x70A, Hex.Parse("03 01 00 00 63 00 00 00")).ToBytes());
            plant.Line("line").Inject(new CanFrame(0x702, Hex.Parse("03 01 00 00 63 00 00 00")) { IsExtended = true }.ToBytes());
            foreach (var (index, name) in names.Index())
            {
                await plant.Plant.Device<GrafSytecoClient>(name).ReadVariableAsync(1).Gives(index);
                plant.Simulator<GrafSytecoSimulator>(name).PressKey(index + 1);
            }

            await time.Delay(100.Ms());
            Assert.Equal(["a 1", "b 2", "c 3", "d 4"], events.Select(one => $"{one.Device} {one.Fields["key"]}"));
        });

    [Fact]
    public void GuardingKeepsThePanelsWatchQuietAndNoticesAMissedBootUp() => Run(Node, async b =>
    {
        await b.Client.ShowPageAsync(4);
        Assert.Equal("status page=4 message=0 state=idle", await b.EventsAsync(10_200));

        b.Line.FailOnce(Fault.LostReply);
        b.Panel.Restart();

        Assert.Contains("node-state state=pre-operational | reset", await b.EventsAsync(1000));
        Assert.Equal((CanOpenState.Operational, 4), (b.Panel.CanOpenState, b.Panel.Status.Page));
    }, Rig.Can);

    [Fact]
    public void ARestartWhileTheLinkIsDownIsFoundBeforeTheNodeIsStarted() => Run(Node, async b =>
    {
        await b.Client.ShowPageAsync(4);
        await b.Time.Delay(1.Seconds());
        b.Line.Unplug();
        await b.Time.Delay(100.Ms());
        b.Panel.Restart();
        await b.Time.Delay(100.Ms());
        b.Line.Plug();

        Assert.Contains("reset", await b.EventsAsync(30_000));
        Assert.Equal([4], b.Panel.Pages);
    }, Rig.Can);

    [Fact]
    public void APanelThatMissesItsGuardSendsAnEmergencyAndTakesItBack() => Run($"{Node}; timeout=100ms", async b =>
    {
        await b.Time.Delay(1.Seconds());
        b.Line.FailRandomly(Fault.LostRequest, 1);
        Assert.Equal("emergency code=33072 register=17 data=00 00 00 00 00", await b.EventsAsync(2000));

        b.Line.Mend();
        Assert.Equal("emergency code=0 register=0 data=00 00 00 00 00", await b.EventsAsync(30_000));
    }, Rig.Can);

    [Fact]
    public void ALostGuardingReplyShowsInTheToggle() => Run($"{Node}; timeout=100ms", async b =>
    {
        await b.Time.Delay(1200.Ms());
        b.Line.FailOnce(Fault.LostReply);

        Assert.Equal("guarding-gap", await b.EventsAsync(3000));
    }, Rig.Can);

    [Fact]
    public void AStoppedNodeStaysStoppedAndIsRestoredWhenItIsStarted() => Run(Node, async b =>
    {
        await b.Client.ShowPageAsync(4);
        await b.Client.SendNmtAsync(NmtCommand.Stop);
        b.Line.Disconnect();
        await b.Time.Delay(5.Seconds());
        Assert.Contains("is stopped", (await b.Client.ShowPageAsync(5).FailsAs(ErrorKind.Refused)).Message);
        b.Panel.Restart();
        await b.Time.Delay(2.Seconds());
        Assert.Equal(CanOpenState.PreOperational, b.Panel.CanOpenState);

        await b.Client.SendNmtAsync(NmtCommand.Start);

        await b.Client.ReadAsync<int>("page").Gives(4);
    }, Rig.Can);

    [Fact]
    public void WithoutGuardingThePanelsWatchIsNeverArmed() => Run($"{Node}; guard-time=0s", async b =>
    {
        await b.Time.Delay(12.Seconds());

        Assert.Equal(["00 00 00 00 01 05", "00 00 06 05 40 00 10 00 00 00 00 00"], b.Line.Requests().Distinct());
    }, Rig.Can);

    [Theory]
    [InlineData("42 00 10 00 01 02 03 04", "01 02 03 04")]
    [InlineData("4F 00 10 00 01 FF FF FF", "01")]
    [InlineData("47 00 10 00 01 02 03 FF", "01 02 03")]
    public void BytesPastAnObjectsSizeDoNotCount(string reply, string data) => Conformance.PlayDriver(
        Cases.Script($"H 00000605 40 00 10 00 00 00 00 00; D 00000585 {reply}"),
        Rig.Panel(Rig.Telegrams, $"{Node}; auto-start=off", Rig.Can),
        run => run.Plant.Device<GrafSytecoClient>("panel").ReadObjectAsync(0x1000).Gives(Hex.Parse(data)));

    [NeedsFact("python:can")]
    public async Task PythonCanTalksToTheSimulatedPanel()
    {
        await using var server = new SimulatorServer(Rig.Panel(Rig.Telegrams, $"{Node}; guard-time=0s", "slcan:pty"));
        await server.StartAsync();

        var result = await OutsideProgram.RunAsync(Needs.Python, "-c", PythonCanHost, server.Endpoint["slcan:".Length..]);

        Assert.True(result.ExitCode == 0, result.Errors);
        Assert.Equal(["585 4308100049543631", "705 05", "185 0304010020020000"], result.Lines);
    }
}
