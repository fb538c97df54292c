using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

/// <summary>The order and timing of what a pseudo-terminal cannot show.</summary>
public sealed class SerialLineTests
{
    private static readonly TimeSpan TenBytes = TimeSpan.FromSeconds(10 * 10 / 9600.0);

    [Theory]
    [InlineData("off", "high", "low")]
    [InlineData("on", "low", "high")]
    public async Task RtsSurroundsTheWholeFrameWithItsDelays(string inverted, string sending, string idle)
    {
        var port = new RecordingPort { Backlog = new([3, 1]) };
        var probe = await On(port, "direction=rts", "rts-before=2500us", "rts-after=1500us", $"rts-inverted={inverted}")
            .OpenAsync();

        probe.Send(new byte[10]);
        await probe.SentAsync();

        Assert.Equal([idle, sending, "write", "busy", "busy", "empty", idle], port.Calls);
        AtLeast(TimeSpan.FromMicroseconds(2500), port.LastTimeOf("write") - port.LastTimeOf(sending));
        AtLeast(TimeSpan.FromMicroseconds(1500), port.LastTimeOf(idle) - port.LastTimeOf("empty"));
        Assert.Equal(TimeSpan.FromMicroseconds(2500), probe.Transport.Lead);
        await probe.DisposeAsync();
    }

    [Fact]
    public async Task RtsStaysForTheWireTimeThoughAnAdapterSaysItIsDone()
    {
        var port = new RecordingPort();
        await using var probe = await On(port, "direction=rts").OpenAsync();

        probe.Send(new byte[10]);
        await probe.SentAsync();

        AtLeast(TenBytes, port.LastTimeOf("low") - port.LastTimeOf("write"));
    }

    [Fact]
    public async Task AFailedWriteReleasesRtsAndIsTheLastOne()
    {
        var port = new RecordingPort { Takes = _ => throw PortErrors.Gone("COM9") };
        var probe = await On(port, "direction=rts").OpenAsync();

        probe.Send(1);
        probe.Send(2);

        Assert.Contains("has gone", await probe.FailureAsync());
        await probe.DisposeAsync();
        Assert.Equal(["low", "high", "write", "low", "close"], port.Calls);
    }

    [Fact]
    public async Task TheKernelIsAskedForWholeMillisecondsAndTheSilenceFollowsThem()
    {
        Rs485Mode? asked = null;
        var port = new RecordingPort { Grants = wanted => asked = wanted };
        await using var probe = await On(port, "direction=kernel", "rts-before=4200us", "rts-after=7ms", "echo=on").OpenAsync();

        probe.Send(new byte[10]);
        probe.Send(1);
        var first = await probe.SentAsync();

        AtLeast(TenBytes + TimeSpan.FromMilliseconds(12), await probe.SentAsync() - first);
        Assert.Equal(new((Rs485Options)0x13, 5, 7), asked);
        Assert.DoesNotContain("high", port.Calls);
    }

    [Theory]
    [InlineData("rts-before=1ms", "rts-before")]
    [InlineData("rts-after=1ms", "rts-after")]
    [InlineData("rts-inverted=on", "rts-inverted = on")]
    public async Task WhatTheKernelDropsInSilenceIsRefused(string setting, string named)
    {
        var port = new RecordingPort { Grants = _ => new(Rs485Options.Enabled | Rs485Options.RtsHighWhileSending, 0, 0) };
        await using var probe = On(port, "direction=kernel", setting);

        Assert.Contains($"cannot do {named} with direction = kernel", await probe.RefusalAsync());
    }

    [Fact]
    public async Task UnderFlowControlTheSilenceCountsFromTheEmptyQueue()
    {
        var silence = TimeSpan.FromMilliseconds(5);
        var port = new RecordingPort { Backlog = new([10, 10, 4]) };
        await using var probe = await On(port, "flow-control=rts-cts").OpenAsync();
        probe.Transport.KeepPauses(new(silence, TimeSpan.Zero));

        probe.Send(new byte[10]);
        await probe.SentAsync();
        var emptyAt = port.LastTimeOf("empty");
        probe.Send(1);

        AtLeast(silence, await probe.SentAsync() - emptyAt);
    }

    [Fact]
    public async Task BytesThatAreWaitingAreReadBeforeAFrameLeaves()
    {
        var turnaround = TimeSpan.FromMilliseconds(5);
        var port = new RecordingPort();
        await using var probe = await On(port).OpenAsync();
        probe.Transport.KeepPauses(new(TimeSpan.Zero, turnaround));
        probe.Send(1);
        await probe.SentAsync();
        await port.AsleepAfterWrite;

        port.Hold(9);
        probe.Send(2);

        AtLeast(turnaround, await probe.SentAsync() - port.LastTimeOf("read"));
    }

    [Fact]
    public async Task APortThatTakesNothingFailsInTheEnd()
    {
        await using var probe = await On(new() { Takes = _ => 0 }, TimeSpan.FromMilliseconds(20), []).OpenAsync();

        probe.Send(1);

        Assert.Contains("has stopped sending. Check flow-control", await probe.FailureAsync());
    }

    [Fact]
    public async Task ClosingLetsTheLastFrameLeaveWhole()
    {
        var port = new RecordingPort();
        var probe = await On(port).OpenAsync();
        probe.Send(new byte[10]);
        await probe.SentAsync();

        await probe.DisposeAsync();

        AtLeast(TenBytes, port.LastTimeOf("close") - port.LastTimeOf("write"));
    }

    [Fact]
    public async Task ADriverThatHangsInCloseDoesNotHoldUpTheLink()
    {
        var entered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var release = new TaskCompletionSource();
        var port = new RecordingPort
        {
            Closing = () =>
            {
                entered.SetResult();
                release.Task.Wait();
            },
        };
        var probe = await On(port).OpenAsync();

        var failure = await Record.ExceptionAsync(async () => await probe.DisposeAsync());
        await entered.Task.WaitAsync(Probe.Patience);
        release.SetResult();

        Assert.Null(failure);
    }

    private static void AtLeast(TimeSpan least, TimeSpan actual) => Assert.InRange(actual, least, TimeSpan.MaxValue);

    private static Probe On(RecordingPort port, params string[] settings) => On(port, Probe.Patience, settings);

    private static Probe On(RecordingPort port, TimeSpan longestStall, string[] settings) =>
        new(Probe.Link("COM9", settings),
            (link, clock) => new SerialLineTransport(link, clock, _ => port) { LongestStall = longestStall });
}
