using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;
using Bench =
    Multidrop.GrafSyteco.Tests.Bench<Multidrop.GrafSyteco.GrafSytecoImageClient, Multidrop.GrafSyteco.GrafSytecoImageSimulator>;

namespace Multidrop.GrafSyteco.Tests;

public sealed class ImageTests
{
    public static TheoryData<string, string> Controllers => new()
    {
        { Rig.RequestResponse, "" }, { Rig.Fx, "" }, { Rig.S5, "" }, { Rig.Digsy, "" }, { Rig.Digsy, "swap-bytes=on" },
    };

    [Theory]
    [MemberData(nameof(Controllers))]
    public void EverythingReachesThePanelAndComesBack(string driver, string settings) => Run(driver, settings, async b =>
    {
        b.Panel.Watch("var:7:i32");
        b.Panel.Watch("step:7");
        await Task.WhenAll(
            b.Client.WriteAsync("var:7:i32", -100_000), b.Client.WriteAsync("step:7", 5), b.Client.WriteLedsAsync(1, 0x81),
            b.Client.ShowPageAsync(4), b.Client.ShowPageAsync(300), b.Client.ShowPriorityPageAsync(9),
            b.Client.ShowMessageAsync(3));
        await b.EventsAsync(1000);
        await b.Client.HidePageAsync(300);
        await b.Client.HidePageAsync(9);
        await b.EventsAsync(1000);

        b.Panel.EnterSetPoint(20, -7);
        b.Panel.PressKey(71);
        b.Panel.ReceiveCanFrame(9, new byte[] { 1, 2, 3 });
        b.Panel.ReceiveCanFrame(9, new byte[] { 1, 2, 3 });
        var events = (await b.EventsAsync(2000)).Replace("set-point handle=20 value=-7 | ", "", StringComparison.Ordinal);

        Assert.Equal(
            "key-pressed key=71 name=enter | can-frame identifier=9 data=01 02 03 | can-frame identifier=9 data=01 02 03", events);
        Assert.Equal([-100_000, (short)5], [b.Panel["var:7:i32"], b.Panel["step:7"]]);
        Assert.Equal([[9, 16], [9, 16]], [b.Panel.Leds, await b.Client.ReadLedsAsync()]);
        await b.Client.ReadStatusAsync().Gives(new(4, 3, null, PanelState.Idle));
        await b.Client.ReadAsync<short>("set:20").Gives((short)-7);
        await b.Client.ReadAsync<bool>("key:enter").Gives(true);
    });

    [Theory]
    [MemberData(nameof(Controllers))]
    public void ABoundVariableIsNeverServedBad(string driver, string settings) => Rig.Run(
        Rig.Panel(driver, $"variables.7=source/speed * 10; {settings}").WithSource(), async (Bench b) =>
        {
            var source = b.Plant.Simulator<GrafSytecoSimulator>("source");
            source[1] = 544;
            await b.EventsAsync(1000);
            Assert.Equal((short)544, b.Panel["var:7"]);
            await b.Client.WriteAsync("var:6:i32", 1).FailsAs(ErrorKind.Invalid);

            source[1] = 40_000;
            Assert.Equal("value-missing handle=7", await b.EventsAsync(1000));
            await b.Client.ShowPageAsync(2);

            Assert.Equal("status page=2 message=0 state=idle", await b.EventsAsync(1000));
            Assert.Equal((short)544, b.Panel["var:7"]);
        });

    [Fact]
    public void APanelThatFallsSilentIsOfflineButItsMemoryStillTakesWrites() => Run(Rig.Fx, "", async b =>
    {
        b.Line.SetDead("panel");
        await b.Client.ReadAsync<int>("page").FailsAs(ErrorKind.Timeout);
        await b.Time.Delay(1.Seconds());
        await b.Client.ShowPageAsync(300).FailsAs(ErrorKind.Offline);
        await b.Client.ShowPageAsync(4);
        await b.Client.WriteAsync("var:1", 1);

        b.Line.SetDead("panel", false);
        await b.Time.Delay(3.Seconds());

        Assert.Equal((DeviceState.Online, 4), (b.Plant.Plant.Status[0].State, b.Panel.Status.Page));
    });

    [Fact]
    public void ACommandThatWasGivenUpIsNeverFound() => Run(Rig.RequestResponse, "silence-limit=0s", async b =>
    {
        b.Line.SetDead("panel");
        await b.Client.ShowPageAsync(300).FailsAs(ErrorKind.Timeout);
        b.Line.SetDead("panel", false);
        await b.Time.Delay(3.Seconds());

        Assert.Empty(b.Panel.Pages);
    });

    [Fact]
    public void ACommandThatWasFetchedButNotConfirmedHasAnUnknownOutcome() => Run(Rig.RequestResponse, "", async b =>
    {
        b.Panel.CanFrameSent += _ => b.Line.SetDead("panel");

        await b.Client.SendCanFrameAsync(9, new byte[] { 1 }).FailsAs(ErrorKind.OutcomeUnknown);
    });

    [Theory]
    [InlineData(Rig.RequestResponse)]
    [InlineData(Rig.Fx)]
    public void APanelThatRestartsBeforeItHasConfirmedACommandDoesNotFindItAgain(string driver) => Run(driver, "", async b =>
    {
        var sent = 0;
        b.Panel.CanFrameSent += _ =>
        {
            if (++sent == 1)
                b.Panel.Restart();
        };

        await b.Client.SendCanFrameAsync(9, new byte[] { 1 }).FailsAs(ErrorKind.OutcomeUnknown);
        await b.Time.Delay(3.Seconds());
        Assert.Equal(1, sent);

        await b.Client.SendCanFrameAsync(9, new byte[] { 2 });
        Assert.Equal(2, sent);
    });

    [Fact]
    public void AConfirmationThatThePanelHasToRepeatStillCounts() => Run(Rig.RequestResponse, "", async b =>
    {
        var sent = 0;
        b.Panel.CanFrameSent += _ =>
        {
            sent++;
            b.Line.FailOnce(Fault.LostReply);
        };

        await b.Client.SendCanFrameAsync(9, new byte[] { 1 });

        Assert.Equal(1, sent);
    });

    [Fact]
    public void NoiseThatBeginsWithAnEnquiryIsNotAcknowledged() => Run(Rig.RequestResponse, "silence-limit=0s", async b =>
    {
        b.Line.SetDead("panel");
        await b.Time.Delay(1.Seconds());
        var answers = b.Line.Requests().Count;

        b.Line.Inject(Hex.Parse("05 8C 18"));
        await b.Time.Delay(1.Seconds());

        Assert.Equal(answers, b.Line.Requests().Count);
    });

    [Theory]
    [InlineData("02 31 01 28 02 E8 03 03 4A", "set-point handle=20 value=1000")]
    [InlineData("02 31 00 20 04 FF FF 20 01 03 77", "can-frame identifier=9 data=")]
    public void AWriteThatThePanelRepeatsIsOneEvent(string write, string expected) =>
        PlayAgainst(Rig.RequestResponse, "set-points=0x100", $"D {write}; H 06; D 05; H 06; D {write}; H 06", expected);

    [Fact]
    public void AnEnquiryAmongTheDataOfADamagedWriteIsNotAcknowledged() =>
        PlayAgainst(Rig.RequestResponse, "", "D 02 33 01 28 02 05 05 03 69; H 15", "");

    [Fact]
    public void TheFxForcesSingleRelays() => PlayAgainst(
        Rig.Fx, "keys=M320", "D 02 37 34 32 30 39 03 30 39; H 06; D 02 38 34 32 30 39 03 30 41; H 06",
        "key-pressed key=3 name=f3 | key-released key=3 name=f3");

    [Fact]
    public void ARangePastTheMemoryIsRefused() => PlayAgainst(Rig.RequestResponse, "", "D 02 30 FF FF 02 03 33; H 15", "");

    [Theory]
    [InlineData(Rig.S5, "parameters 0 to 8", "write-parameter", "parameter=time-zone", "value=1")]
    [InlineData(Rig.Fx, "Raise led-bytes", "write-led", "led=17")]
    [InlineData(Rig.Fx, "identifier must be from 1", "send-can-frame", "identifier=0", "data=01")]
    public void WhatCannotReachThePanelIsRefused(string driver, string expected, string operation, params string[] arguments) =>
        Run(driver, "led-bytes=2", async b =>
        Assert.Contains(
            expected, (await b.Plant.Plant.CallAsync("panel", operation, arguments).FailsAs(ErrorKind.Invalid)).Message));

    [Fact]
    public void ClearingAlsoReachesTheLedsThatHaveNoFlag() => Run(Rig.Digsy, "led-bytes=2", async b =>
    {
        await Task.WhenAll(b.Client.WriteLedAsync(1, true), b.Client.WriteLedAsync(20, true));
        Assert.Equal([1, 20], b.Panel.Leds);

        await b.Client.ClearLedsAsync();

        Assert.Equal([[], []], [b.Panel.Leds, await b.Client.ReadLedsAsync()]);
    });

    [Fact]
    public void ABoundVariableIsWrittenAgainWhenTheControllerHasLostIt() =>
        Rig.Run(Rig.Panel(Rig.S5, "variables.7=source/speed * 10").WithSource(), async (Bench b) =>
        {
            b.Plant.Simulator<GrafSytecoSimulator>("source")[1] = 544;
            await b.Time.Delay(1.Seconds());

            await b.Panel.Image!.WriteAsync(0, new byte[0x1000], default);
            await b.Time.Delay(1.Seconds());

            Assert.Equal((short)544, b.Panel["var:7"]);
        });

    [Fact]
    public void FlagsThatTheControllerSetsMeanwhileAreLeftAlone()
    {
        const int OtherPages = 44 + 8 + 3;
        var image = new PlainImage();
        PlantTesting.Simulate(Rig.Panel(Rig.S5).And(plant => plant.AddProcessImage("plc", image)), async (plant, _) =>
        {
            var client = plant.Plant.Device<GrafSytecoImageClient>("panel");
            await Task.WhenAll(client.ShowPageAsync(4), client.ShowPriorityPageAsync(4));
            image.BeforeWrite = () => image.Bytes[OtherPages] = 1;

            await client.HidePageAsync(4);

            Assert.Equal([OtherPages], Enumerable.Range(44, 40).Where(address => image.Bytes[address] != 0));
        });
    }

    [Fact]
    public void TheS5HasTheLowWordFirstAndEachHighByteFirst()
    {
        var image = new PlainImage();
        PlantTesting.Simulate(Rig.Panel(Rig.S5).And(plant => plant.AddProcessImage("plc", image)), async (plant, _) =>
        {
            await plant.Plant.Device<DeviceClient>("panel").WriteAsync("var:1:u32", 0x11223344);
            Assert.Equal("33 44 11 22", Values.Hex(image.Bytes.AsSpan(0x102, 4)));
        });
    }

    [LinuxTheory]
    [InlineData(Rig.RequestResponse)]
    [InlineData(Rig.Fx)]
    public async Task AMasterPanelWorksOverAPseudoTerminal(string driver)
    {
        await using var server = new SimulatorServer(Rig.Panel(driver, "", "pty"));
        await server.StartAsync();
        await using var host = await PlantTesting.StartAsync(Rig.Panel(driver, "silence-limit=0s", server.Endpoint));
        using var patience = new CancellationTokenSource(60.Seconds());
        var events = host.Plant.Events("panel", patience.Token);

        await host.Plant.Device<GrafSytecoImageClient>("panel").ShowPageAsync(4);

        Assert.Equal("status", (await events.FirstAsync(one => one.Fields.GetValueOrDefault("page") is 4)).Name);
    }

    private static void Run(string driver, string settings, Func<Bench, Task> test) => Rig.Run(Rig.Panel(driver, settings), test);

    private static void PlayAgainst(string driver, string settings, string script, string expected) =>
        Conformance.PlayDriver(Cases.Script(script), Rig.Panel(driver, settings), async run =>
        {
            var events = run.Plant.Events("panel").Gather();
            run.Script.Speak();
            await run.Time.Delay(1.Seconds());
            Assert.Equal(expected, events.Text());
        });
}
