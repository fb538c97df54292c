using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class TermiosTests
{
    [NeedsTheory("stty")]
    [InlineData("8N1", "none", "-cstopb -cmspar -inpck -crtscts -ixon -ixoff -icanon -echo -opost clocal")]
    [InlineData("7E2", "xon-xoff", "cstopb -parodd -cmspar inpck ixon ixoff -crtscts")]
    [InlineData("8O1", "rts-cts", "parodd -cmspar crtscts -ixon")]
    [InlineData("8M1", "none", "parodd cmspar")]
    [InlineData("8S1", "none", "-parodd cmspar")]
    public async Task SttyAgreesWithTheSettings(string format, string flow, string expected)
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, $"format={format}", $"flow-control={flow}");

        var shown = (await OutsideProgram.RunAsync("stty", "-a", "-F", terminal.Path)).Output.Split(' ', '\n');

        Assert.All(expected.Split(' '), flag => Assert.Contains(flag, shown));
    }

    [LinuxFact]
    public async Task AnyBaudRateReachesTheKernel()
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, "baud=187500");
        using var file = Libc.Own(Libc.Open(terminal.Path, Libc.TerminalFlags), error => new IOException(Libc.Describe(error)));
        var termios = default(Termios);

        Assert.True(Libc.Control(file, Termios.GetRequest, ref termios));
        Assert.Equal((187500u, 187500u), (termios.InputSpeed, termios.OutputSpeed));
    }

    [Theory]
    [InlineData(19000, "7E1", true, null)]
    [InlineData(9600, "7E1", true, "19200 baud (it offers 9600)")]
    [InlineData(19200, "8E1", true, "the format 7E1")]
    [InlineData(19200, "7N1", true, "the format 7E1")]
    [InlineData(19200, "7E1", false, "flow-control = rts-cts")]
    public void WhatADriverLeavesOutIsNoticed(int baud, string format, bool hasFlow, string? lack)
    {
        var granted = Termios.Raw(new("", baud, SerialFormat.Parse(format), hasFlow ? FlowControl.RtsCts : FlowControl.None));

        Assert.Equal(lack, granted.Lacks(new("", 19200, SerialFormat.Parse("7E1"), FlowControl.RtsCts)));
    }

    [LinuxFact]
    public async Task XoffHoldsAFrameBackUntilXon()
    {
        using var terminal = PseudoTerminal.Open();
        var device = Inbox.Of(terminal);
        await using var probe = await Probe.OpenAsync(terminal.Path, "flow-control=xon-xoff");
        terminal.Write([0x13, 1]);
        Assert.Equal([1], await probe.Received.NextAsync());

        probe.Send(5);
        for (var round = 0; round < 20; round++)
        {
            terminal.Write([2]);
            await probe.Received.NextAsync();
        }

        Assert.True(device.IsEmpty);
        terminal.Write([0x11]);
        Assert.Equal([5], await device.NextAsync());
    }

    [NeedsFact("python:serial")]
    public async Task AProgramThatLocksThePortShutsUsOutUntilItIsKilled()
    {
        const string hold = "import serial, sys; port = serial.Serial(sys.argv[1], exclusive=True); print('open'); input()";
        using var terminal = PseudoTerminal.Open();
        await using (var holder = OutsideProgram.Start(Needs.Python, "-c", hold, terminal.Path))
        {
            await holder.ReadLineAsync();
            Assert.Contains("in use by another program", await Probe.RefusalAsync(terminal.Path));
        }

        await using var probe = await Probe.OpenAsync(terminal.Path);
        Assert.Contains("lock", (await OutsideProgram.RunAsync(Needs.Python, "-c", hold, terminal.Path)).Errors);
    }

    [LinuxTheory]
    [InlineData("termios")]
    [InlineData("system-io-ports")]
    public async Task APseudoTerminalBearsNoMarkThatWouldOutliveUs(string api)
    {
        const uint getExclusive = 0x80045440;
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, $"serial-api={api}");
        using var file = Libc.Own(Libc.Open(terminal.Path, Libc.TerminalFlags), error => new IOException(Libc.Describe(error)));
        var isExclusive = -1;

        Libc.Control(file, getExclusive, ref isExclusive);

        Assert.Equal(0, isExclusive);
    }

    [NeedsFact("ls")]
    public async Task AChildInheritsNoDescriptor()
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path);

        var listing = (await OutsideProgram.RunAsync("ls", "-l", "/proc/self/fd")).Output;

        Assert.Contains("pipe:", listing);
        Assert.DoesNotContain(terminal.Path, listing);
        Assert.DoesNotContain("ptmx", listing);
    }

    [LinuxFact]
    public async Task APseudoTerminalDropsWhatNobodyReadsAndWorksAfterwards()
    {
        using var terminal = PseudoTerminal.Open();
        await Task.Run(() => terminal.Write(new byte[1_000_000])).WaitAsync(Probe.Patience);
        await using var probe = await Probe.OpenAsync(terminal.Path);

        terminal.Write([1]);

        Assert.Equal([1], await probe.Received.NextAsync());
    }
}
