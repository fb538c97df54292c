using Multidrop.Testing;

namespace Multidrop.Melsec.Tests;

public sealed class ExplainerTests
{
    private static readonly Dialect Binary = new(Coding.Binary);

    [Theory]
    [InlineData("01 03 0A 00 1A 00 00 00 20 57 00 00", false, "read words W1A[256]", null)]
    [InlineData("05 FF 0A 00 01 00 07 00 00 00 20 44 34 12", false, "write random words D7=0x1234", null)]
    [InlineData("0A FF 0A 00 01 FF 02 00", false, "read main program C1[2]", null)]
    [InlineData("01 FF 0A 00 1A", false, "read words", "The frame is cut short.")]
    [InlineData("14 FF 0A 00 00", false, "remote STOP", "1 byte(s) follow the end of the frame.")]
    [InlineData("95 00 A3 00", true, "read CPU type: A3 (A3, A3N)", null)]
    [InlineData("60 00 01 00 FF 00", true, "fixed buffer of 1 words", null)]
    [InlineData("81 5B 10 00", true, "read words refused, end code 5B, abnormal code 10: no station has this PC number.", null)]
    public void AFrameIsPutIntoWords(string frame, bool fromDevice, string summary, string? fault)
    {
        var explanation = FrameExplainer.Explain(Binary, Hex.Parse(frame), fromDevice, []);

        Assert.StartsWith(summary, explanation?.Summary, StringComparison.Ordinal);
        Assert.Equal(fault, explanation?.Fault);
    }

    [Fact]
    public void TheRequestShowsWhichBitIsOnlyAFiller() => Assert.Equal(
        "read bits: 0 1 1",
        FrameExplainer.Explain(Binary, Hex.Parse("80 00 01 10"), true, Hex.Parse("00 FF 0A 00 05 00 00 00 20 4D 03 00"))?.Summary);

    [Theory]
    [InlineData("15 FF 0A 00", true)]
    [InlineData("95 00 A3 00", false)]
    [InlineData("65 FF 0A 00", false)]
    public void WhatThatSideCannotSendIsNoFrame(string frame, bool fromDevice) =>
        Assert.Null(FrameExplainer.Explain(Binary, Hex.Parse(frame), fromDevice, []));
}
