using Multidrop.Simulation;
using Multidrop.Testing;
using Image = Multidrop.GrafSyteco.Tests.Bench<Multidrop.DeviceClient, Multidrop.GrafSyteco.GrafSytecoImageSimulator>;
using Panel = Multidrop.GrafSyteco.Tests.Bench<Multidrop.DeviceClient, Multidrop.GrafSyteco.GrafSytecoPanelSimulator>;
using Terminal = Multidrop.GrafSyteco.Tests.Bench<Multidrop.DeviceClient, Multidrop.GrafSyteco.GrafSytecoTerminalSimulator>;

namespace Multidrop.GrafSyteco.Tests;

public sealed class SimulatorTests
{
    [Theory]
    [InlineData(Rig.Telegrams, "var:260", -5)]
    [InlineData(Rig.Telegrams, "var:260:f32", 1.5f)]
    [InlineData(Rig.Telegrams, "var:260:u16", (ushort)65535)]
    [InlineData(Rig.Telegrams, "page", (ushort)4)]
    [InlineData(Rig.Telegrams, "message", (ushort)274)]
    [InlineData(Rig.Telegrams, "state", (ushort)6)]
    [InlineData(Rig.Telegrams, "led:64", true)]
    [InlineData(Rig.Telegrams, "key:enter", true)]
    [InlineData(Rig.Telegrams, "alarm-output", true)]
    [InlineData(Rig.Telegrams, "runtime", 4294967297L)]
    [InlineData(Rig.Telegrams, "clock", "2026-01-05T08:00:00")]
    [InlineData(Rig.Fx, "set:3:i32", -100_000)]
    [InlineData(Rig.Fx, "var:0:text(80)", "A text that takes more than one request of the FX programming port")]
    [InlineData(Rig.RequestResponse, "page", (ushort)300)]
    [InlineData(Rig.S5, "set:3", (short)-7)]
    [InlineData(Rig.S5, "key:5", true)]
    [InlineData(Rig.Digsy, "internal:1001", 77)]
    [InlineData(Rig.Digsy, "clock", "2026-01-05T08:00:00")]
    public void WhatIsSetAtAnAddressIsWhatTheDriverReadsThere(string driver, string address, object value) =>
        Rig.Run(Rig.Panel(driver), async (Panel b) =>
        {
            b.Panel[address] = value;
            await b.Time.Delay(800.Ms());

            Assert.Equal([value, value], [await b.Client.ReadAsync<object>(address), b.Panel[address]]);
        });

    [Theory]
    [InlineData("status", false)]
    [InlineData("row", (ushort)8)]
    [InlineData("column", (ushort)40)]
    public void WhatIsSetInATerminalIsWhatTheDriverReads(string address, object value) =>
        Rig.Run(Rig.Panel(Rig.Vt100), async (Terminal b) =>
        {
            b.Panel[address] = value;

            Assert.Equal([value, value], [await b.Client.ReadAsync<object>(address), b.Panel[address]]);
        });

    [Fact]
    public void TheDictionaryCanBeReadButNotSet() => TelegramTests.Run("can=canopen", b =>
    {
        Assert.Equal(["IT61", 6100u], [b.Panel["sdo:0x1008:0:text(4)"], b.Panel["sdo:0x1018:2"]]);
        Assert.Contains("no such object", Assert.Throws<MultidropException>(() => b.Panel["sdo:0x6000:0"]).Message);
        Assert.Contains("cannot be set", Assert.Throws<MultidropException>(() => b.Panel["sdo:0x1000:0"] = 1).Message);
        return Task.CompletedTask;
    }, Rig.Can);

    [Fact]
    public void AVariableThatAMasterPanelNeverReadsIsNotShownAsZero() => Rig.Run(Rig.Panel(Rig.Fx), async (Image b) =>
    {
        await b.Client.WriteAsync("var:7", 5);

        Assert.Contains("Call Watch", Assert.Throws<MultidropException>(() => b.Panel["var:7"]).Message);
    });

    [Theory]
    [InlineData(Rig.Fx)]
    [InlineData(Rig.S5)]
    public void ARestartedMasterPanelFindsItsFlagsAgainButNotWhatCameByTheGateway(string driver) =>
        Rig.Run(Rig.Panel(driver), async (Image b) =>
        {
            await b.Plant.Plant.CallAsync("panel", "show-page", "page=4");
            await b.Plant.Plant.CallAsync("panel", "show-page", "page=300");
            await b.Plant.Plant.CallAsync("panel", "write-backlight", "level=2");
            Assert.Equal([2], b.Panel.ReadParameter(2));

            b.Panel.Restart();
            await b.Time.Delay(2.Seconds());

            Assert.Equal([4], b.Panel.Pages);
            Assert.Empty(b.Panel.ReadParameter(2));
        });

    [Fact]
    public void ARestartedTerminalIsBlank() => Rig.Run(Rig.Panel(Rig.Vt100), async (Terminal b) =>
    {
        b.Panel["at:2:7"] = "Hi";
        await b.Client.WriteAsync("at:2:9", " there");
        await b.Plant.Plant.CallAsync("panel", "write-backlight", "level=1");
        await b.Time.Delay(100.Ms());
        Assert.Equal(["Hi there", 1], [b.Panel["at:2:7"], b.Panel.Backlight]);

        b.Panel.Restart();

        Assert.Equal(["", 4, new Vt100Cursor(1, 1)], [b.Panel["at:2:7"], b.Panel.Backlight, b.Panel.Cursor]);
    });
}
