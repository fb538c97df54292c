using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class FxTests
{
    [Theory]
    [InlineData("Y010", "08 00 00 00 20 59")]
    [InlineData("X377", "FF 00 00 00 20 58")]
    [InlineData("S20", "14 00 00 00 20 53")]
    [InlineData("M8511", "3F 21 00 00 20 4D")]
    public void APointHasItsNumberAndCodeOnTheWire(string address, string device) => Run(async rig =>
    {
        await rig.Plc.WriteAsync(address, true);

        Assert.Equal($"02 FF 0A 00 {device} 01 00 10", Assert.Single(rig.Line.Requests()));
        Assert.Equal(true, rig.Module[address]);
    }, "cpu=fx");

    [Theory]
    [InlineData("Y8", "octal")]
    [InlineData("X400", "X0 to X377")]
    [InlineData("CN200", "32 bits")]
    [InlineData("L5", "an FX")]
    [InlineData("W0", "an FX")]
    public void WhatAnFxLacksIsRefusedUnsent(string address, string complaint) => Run(async rig =>
    {
        var failure = await rig.Plc.ReadAsync<object>(address).FailsAs(ErrorKind.Invalid);

        Assert.Contains(complaint, failure.Reason, StringComparison.Ordinal);
    }, "cpu=fx");

    [Fact]
    public void RunsAreSplitAtItsLowerLimits() => Run(async rig =>
    {
        await rig.Plc.WriteWordsAsync("R32703", Ramp(65));
        await rig.Plc.WriteBitsAsync("M0", new bool[161]);
        await rig.Plc.WriteRandomWordsAsync(Enumerable.Range(0, 11).Select(number => ($"D{number}", (ushort)1)));

        Assert.Equal(Ramp(65), await rig.Plc.ReadWordsAsync("R32703", 65));
        Assert.Equal("03 03 02 02 05 05 01 01", rig.Commands);
    }, "cpu=fx");

    [Fact]
    public void AnImageAndAnExplanationCountInOctalToo()
    {
        var (driver, devices) = PlantTesting.SetupOf(PlantOf(Tcp, Device("cpu=fx")));

        Assert.Equal("Y40:u16[1]", driver.CreateProtocol(devices[0]).WordsAt("Y20", 1, 1));
        Assert.Equal("read bits Y10[1]",
            driver.Explain(devices[0], Convert.FromHexString("00FF0A000800000020590100"), false, default)?.Summary);
    }
}
