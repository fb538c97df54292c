namespace Multidrop.GrafSyteco.Tests;

public sealed class GcmTests
{
    public static TheoryData<string, int, double> Points => new()
    {
        { "Gcm300", 1, 0.005 }, { "Gcm300", 4000, 20 }, { "Gcm301", 1, 0.0025 }, { "Gcm301", 4000, 10 },
        { "Gcm302", 0, -50 }, { "Gcm302", 1, -49.75 }, { "Gcm302", 4000, 950 }, { "Gcm303", 1600, 0 }, { "Gcm303", 3600, 1000 },
        { "Gcm400", 4000, 20 }, { "Gcm401", 48, -10 }, { "Gcm401", 2048, 0 }, { "Gcm401", 4048, 10 },
    };

    [Theory]
    [MemberData(nameof(Points))]
    public void AScaleMeetsTheManualsPoints(string module, int raw, double value)
    {
        var scale = (GcmScale)typeof(GcmScale).GetProperty(module)!.GetValue(null)!;

        Assert.Equal((value, raw), (scale.ToValue(raw), scale.ToRaw(value)));
    }

    [Fact]
    public void WhatLiesOutsideAModulesRangeHasNoValue()
    {
        Assert.Null(GcmScale.Gcm303.ToValue(1599));
        Assert.Contains("-10 to 10 V", Assert.Throws<MultidropException>(() => GcmScale.Gcm401.ToRaw(10.1)).Message);
        Assert.Throws<MultidropException>(() => GcmScale.Gcm400.ToRaw(double.NaN));
    }

    [Theory]
    [InlineData(1, 10_000, 0b000_00001)]
    [InlineData(6, 20_000, 0b001_00110)]
    [InlineData(9, 125_000, 0b100_01001)]
    [InlineData(31, 500_000, 0b110_11111)]
    public void TheSwitchesGiveNodeAndRate(int node, int bitrate, byte bits) =>
        Assert.Equal((bits, (node, bitrate)), (GcmModule.SwitchesFor(node, bitrate), GcmModule.ReadSwitches(bits)));

    [Theory]
    [InlineData(0b100_00000)]
    [InlineData(0b111_00001)]
    public void SwitchesWithWhichNoModuleWorksAreRefused(byte bits) =>
        Assert.Throws<MultidropException>(() => GcmModule.ReadSwitches(bits));

    [Theory]
    [InlineData(1039, 4, 1, SelecanKind.FromMaster)]
    [InlineData(2042, 7, 31, SelecanKind.FromDigitalModule)]
    [InlineData(1587, 6, 6, SelecanKind.FromAnalogModule)]
    public void AnIdentifierHasThreeParts(int number, int priority, int node, SelecanKind kind) =>
        Assert.Equal(number, GcmModule.IdentifierOf(priority, node, kind));
}
