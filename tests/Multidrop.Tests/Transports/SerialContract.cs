using System.IO.Ports;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class TermiosContractTests() : SerialContract("termios");

public sealed class SystemIoPortsContractTests() : SerialContract("system-io-ports");

/// <summary>What a serial link can count on, whichever <c>serial-api</c> it uses.</summary>
public abstract class SerialContract(string api)
{
    private static readonly byte[] EveryByte = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];

    private string Api => $"serial-api={api}";

    [LinuxFact]
    public async Task EveryByteValuePassesUnchangedBothWays()
    {
        using var terminal = PseudoTerminal.Open();
        var device = Inbox.Of(terminal);
        await using var probe = await Probe.OpenAsync(terminal.Path, Api);

        probe.Send(EveryByte);
        Assert.Equal(EveryByte, await device.ReadAsync(256));
        terminal.Write(EveryByte);
        Assert.Equal(EveryByte, await probe.Received.ReadAsync(256));
        Assert.False(probe.Transport.KeepsTime);
    }

    [LinuxFact]
    public async Task AFrameLargerThanTheDriversBufferArrivesWhole()
    {
        var frame = new byte[200_000];
        new Random(1).NextBytes(frame);
        using var terminal = PseudoTerminal.Open();
        var device = Inbox.Of(terminal);
        await using var probe = await Probe.OpenAsync(terminal.Path, Api);

        probe.Send(frame);

        Assert.Equal(frame, await device.ReadAsync(frame.Length));
    }

    [LinuxTheory]
    [InlineData("8E1")]
    [InlineData("7O2")]
    [InlineData("5N1")]
    public async Task APseudoTerminalOpensAgainAndAgainWithAnyFormat(string format)
    {
        using var terminal = PseudoTerminal.Open();
        terminal.Start(terminal.Write);
        for (byte round = 1; round <= 3; round++)
        {
            await using var probe = await Probe.OpenAsync(terminal.Path, Api, $"format={format}", "baud=19200");
            probe.Send(round);
            Assert.Equal([round], await probe.Received.NextAsync());
        }
    }

    [LinuxFact]
    public async Task BytesFromBeforeTheOpeningAreDiscarded()
    {
        using var terminal = PseudoTerminal.Open();
        terminal.Write([1, 2, 3]);
        await using var probe = await Probe.OpenAsync(terminal.Path, Api);

        terminal.Write([4]);

        Assert.Equal([4], await probe.Received.NextAsync());
    }

    [LinuxFact]
    public async Task TheTurnaroundIsNeverShort()
    {
        var turnaround = TimeSpan.FromMicroseconds(1750);
        using var terminal = PseudoTerminal.Open();
        var arrivals = new List<TimeSpan>();
        terminal.Start(_ =>
        {
            arrivals.Add(Probe.Clock.Now);
            terminal.Write([2]);
        });
        await using var probe = await Probe.OpenAsync(terminal.Path, Api, "baud=115200");
        probe.Transport.KeepPauses(new(TimeSpan.Zero, turnaround));

        for (var round = 0; round < 100; round++)
        {
            probe.Send(1);
            await probe.Received.NextAsync();
        }

        Assert.Equal(100, arrivals.Count);
        Assert.All(
            arrivals.Zip(arrivals.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, turnaround, TimeSpan.MaxValue));
    }

    [LinuxFact]
    public async Task TheSilenceAfterOurOwnFrameCountsFromItsLastByte()
    {
        var silence = TimeSpan.FromMicroseconds(750);
        var wireTime = TimeSpan.FromSeconds(8 * 10 / 115200.0);
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, Api, "baud=115200");
        probe.Transport.KeepPauses(new(silence, TimeSpan.Zero));

        for (var frame = 0; frame < 100; frame++)
            probe.Send(new byte[8]);

        var previous = await probe.SentAsync();
        for (var frame = 1; frame < 100; frame++)
        {
            var next = await probe.SentAsync();
            Assert.InRange(next - previous, wireTime + silence, TimeSpan.MaxValue);
            previous = next;
        }
    }

    [LinuxTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AnUnpluggedPortFailsAndCloses(bool whileSending)
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, Api);
        if (whileSending)
            probe.Send(new byte[200_000]);

        terminal.Dispose();

        Assert.Contains($"{terminal.Path} has gone", await probe.FailureAsync());
    }

    [LinuxTheory]
    [InlineData("termios")]
    [InlineData("system-io-ports")]
    public async Task ASecondOpenerIsRefusedAndDisturbsNothing(string secondApi)
    {
        using var terminal = PseudoTerminal.Open();
        terminal.Start(terminal.Write);
        await using var first = await Probe.OpenAsync(terminal.Path, Api);

        Assert.Contains("in use by another program", await Probe.RefusalAsync(terminal.Path, $"serial-api={secondApi}"));
        Assert.Contains("in use by another program", await Probe.RefusalAsync(terminal.Path, $"serial-api={secondApi}"));

        first.Send(7);
        Assert.Equal([7], await first.Received.NextAsync());
    }

    [LinuxFact]
    public async Task APortThatAPlainSerialPortHoldsIsRefused()
    {
        using var terminal = PseudoTerminal.Open();
        using var other = new SerialPort(terminal.Path);
        other.Open();

        Assert.Contains("in use by another program", await Probe.RefusalAsync(terminal.Path, Api));
    }

    [LinuxTheory]
    [InlineData("/dev/ttyNoSuchPort", "does not exist. Plug in")]
    [InlineData("/dev/null", "is not a serial port")]
    [InlineData("/dev", "is not a serial port")]
    public async Task AWrongNameIsExplained(string name, string expected) =>
        Assert.Contains($"{name} {expected}", await Probe.RefusalAsync(name, Api));

    [LinuxTheory]
    [InlineData("rts", "has no RTS line")]
    [InlineData("kernel", "has no RS-485 mode")]
    public async Task APortThatCannotSwitchDirectionSaysSoAndIsReleased(string direction, string expected)
    {
        using var terminal = PseudoTerminal.Open();

        Assert.Contains(expected, await Probe.RefusalAsync(terminal.Path, Api, $"direction={direction}"));

        await using var next = await Probe.OpenAsync(terminal.Path, Api);
    }

    [LinuxFact]
    public async Task ClosingDuringTheOpeningReleasesThePort()
    {
        using var terminal = PseudoTerminal.Open();
        for (var round = 0; round < 10; round++)
        {
            var probe = new Probe(terminal.Path, Api);
            var opening = probe.Transport.OpenAsync(CancellationToken.None);
            await probe.DisposeAsync();
            Assert.True(
                await Record.ExceptionAsync(() => opening.WaitAsync(Probe.Patience)) is null or OperationCanceledException);
        }

        await using var next = await Probe.OpenAsync(terminal.Path, Api);
    }
}
