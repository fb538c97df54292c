using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

public sealed class ExplainTests
{
    private static readonly (Driver Driver, IReadOnlyList<DeviceSetup> Devices) Line = PlantTesting.SetupOf(Rig.Panel());

    [Fact]
    public void EachSerialFrameIsExplainedOnlyAsComingFromItsSender() => Assert.All(
        Cases.ById.Values.Where(one => one.Variant == "serial" && one.Id is not ("serial-bad-checksum" or "serial-resync"))
            .SelectMany(one => one.Steps),
        step =>
        {
            Assert.True(Explain(step.Bytes, !step.FromHost) is { Fault: null });
            Assert.Null(Explain(step.Bytes, step.FromHost));
        });

    // A cam controller frames its commands in the same way, so a few of station 0 are telegrams byte for byte.
    [Fact]
    public void ACamControllersFrameIsATelegramOnlyIfNothingTellsThemApart() => Assert.Equal(
        ["01", "05", "08", "0B", "0C", "0F", "14", "16", "18", "23"],
        ConformanceCase.Load("deutschmann-cam").Values.Where(one => one.Origin != "public").SelectMany(one => one.Steps)
            .Where(step => (Explain(step.Bytes, false) ?? Explain(step.Bytes, true)) is { Fault: null })
            .Select(step => Values.Hex(step.Bytes.AsSpan(3, 1)))
            .Distinct()
            .Order(StringComparer.Ordinal));

    [Fact]
    public void AFrameWithAnotherIdIsNoTelegram() =>
        Assert.All((bool[])[false, true], fromPanel => Assert.Null(Explain(Hex.Parse("0B 04 01 06 04 00 07"), fromPanel)));

    [Theory]
    [InlineData("0B 03 00 06 04 01", false, "too short for PAGE_ON")]
    [InlineData("0B 05 00 06 04 00 00 07", false, "should be 4 or 9")]
    [InlineData("0B 03 00 14 03 14", true, "should be 9")]
    [InlineData("0B 09 00 07 10 20 01 68 03 E7 01 B2", false, "unused bytes")]
    [InlineData("0B 02 00 41 43", true, "No panel is known to have")]
    [InlineData("0B 04 00 06 04 00 07", false, "checksum is 07")]
    public void AFrameThatIsNearlyATelegramSaysWhatIsWrong(string frame, bool fromPanel, string fault) =>
        Assert.Contains(fault, Explain(Hex.Parse(frame), fromPanel)?.Fault);

    [Fact]
    public void ATelegramOfALaterPanelIsExplainedBothWays() => Assert.All((bool[])[false, true], fromPanel => Assert.True(
        Explain(Cases.Frame("serial", false, [0x34, 1]), fromPanel)
            is { Fault: null, Summary: "telegram 0x34 data 01 00 00 00 00 00 00" }));

    private static FrameExplanation? Explain(byte[] frame, bool fromPanel) =>
        Line.Driver.Explain(Line.Devices[0], frame, fromPanel, default);
}
