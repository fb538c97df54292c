namespace Multidrop.OmronNt.Tests;

public sealed class SimulatorAddressTests
{
    [Theory]
    [InlineData(Rig.Esc, "screen", 26)]
    [InlineData(Rig.Esc, "lamp:40", 2)]
    [InlineData(Rig.Esc, "battery", "low")]
    [InlineData(Rig.Bus, "battery-low", true)]
    [InlineData(Rig.Bus, "running", false)]
    [InlineData(Rig.Way, "numeral:3", -1_234_567)]
    [InlineData(Rig.Way, "string:7", "Tür")]
    [InlineData(Rig.Way, "lamp:17", 1)]
    [InlineData(Rig.C200H, "numeral:3", 12_345_678)]
    [InlineData(Rig.C200H, "string:7", "Tür")]
    [InlineData(Rig.C200H, "lamp:63", 1)]
    public void WhatATestSetsIsWhatTheDriverReads(string driver, string address, object value) => Rig.Run(driver, "", async rig =>
    {
        rig.Terminal[address] = value;
        for (var i = 0; i < 30; i++, await rig.Time.Delay(100.Ms()))
            Assert.Equal(value, rig.Terminal[address]);

        Assert.Equal(value, await rig.Client.ReadAsync<object>(address));
    });

    [Theory]
    [InlineData(Rig.Esc, "screen", 1001, "0 to 1000")]
    [InlineData(Rig.Esc, "numeral:256", 1, "0 to 255")]
    [InlineData(Rig.Esc, "running", true, "no RUN flag")]
    [InlineData(Rig.Esc, "battery", "flat", "good or low")]
    [InlineData(Rig.Esc, "lamps:1", 1, "lamp:N")]
    [InlineData(Rig.C200H, "lamp:0", "flashing", "single bits")]
    public void WhatTheTerminalCannotHoldIsRefused(string driver, string address, object value, string hint)
    {
        var terminal = Rig.Simulator(driver, "", TimeProvider.System);

        Assert.Contains(
            hint, Assert.Throws<MultidropException>(() => terminal[address] = value).Message, StringComparison.Ordinal);
    }
}
