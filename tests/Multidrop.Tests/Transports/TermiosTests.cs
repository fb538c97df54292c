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

        var termios = Assert.NotNull(Termios.Read(file));

        Assert.Equal((187500u, 187500u), (termios.InputSpeed, termios.OutputSpeed));
    }

    [NeedsTheory("stty")]
    [InlineData(300, true)]
    [InlineData(38_400, true)]
    [InlineData(57_600, true)]
    [InlineData(4_000_000, true)]
    [InlineData(187_500, false)]
    public async Task PlainTermiosTakesTheRatesThatHaveACode(int baud, bool hasCode)
    {
        using var terminal = PseudoTerminal.Open();
        using var file = Libc.Own(Libc.Open(terminal.Path, Libc.TerminalFlags), error => new IOException(Libc.Describe(error)));
        Assert.True(Termios.Raw(new("", 1200, SerialFormat.Parse("8N1"))).TryWritePlain(file));
        var expected = hasCode ? baud : 1200;

        Assert.Equal(hasCode, Termios.Raw(new("", baud, SerialFormat.Parse("8N1"))).TryWritePlain(file));

        Assert.Equal((uint)expected, Termios.ReadPlain(file)?.OutputSpeed);
        Assert.Equal($"{expected}", (await OutsideProgram.RunAsync("stty", "-F", terminal.Path, "speed")).Output.Trim());
    }

    [NeedsTheory("stty")]
    [InlineData("8E1", "inpck")]
    [InlineData("8N1", "-inpck")]
    public async Task SystemIoPortsChecksParityToo(string format, string expected)
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path, $"format={format}", "serial-api=system-io-ports");

        Assert.Contains(expected, (await OutsideProgram.RunAsync("stty", "-a", "-F", terminal.Path)).Output.Split(' ', '\n'));
    }

    [Theory]
    [InlineData("Other", "7E2", 1)]
    [InlineData("Other", "8N1", 0)]
    [InlineData("Linux", "7E2", 0)]
    [InlineData("Windows", "7E2", 0)]
    public void AParityThatNobodyChecksIsWarnedOf(string system, string format, int warnings) => Assert.Equal(
        warnings, TransportFactory.Warnings(Probe.Link("COM1", $"format={format}"), Enum.Parse<HostSystem>(system)).Count());

    [Theory]
    [InlineData(4, 0x3F8, 0, 9600, 9600u)]
    [InlineData(4, 0x3F8, 0, 76_800, 57_600u)]
    [InlineData(4, 0x3F8, 0, 56_000, 57_600u)]
    [InlineData(4, 0x3F8, 0x30, 38_400, null)]
    [InlineData(4, 0, 0, 76_800, null)]
    [InlineData(32, 0x3F8, 0, 76_800, null)]
    public void OnlyAPcsUartIsJudgedByItsDivisor(int type, uint ioPort, int flags, uint reported, uint? rate) =>
        Assert.Equal(rate, new SerialInfo { Type = type, IoPort = ioPort, Flags = flags, BaudBase = 115_200 }.TrueRate(reported));

    [Fact]
    public void ABoardKeepsItsBusTerminationAndNothingElse()
    {
        var found = new Rs485Mode(Rs485Options.TerminateBus | Rs485Options.RtsHighAfterSending, 5, 5);
        var wanted = new Rs485Mode(Rs485Options.Enabled | Rs485Options.RtsHighWhileSending, 1, 0);

        Assert.Equal(wanted with { Options = wanted.Options | Rs485Options.TerminateBus }, wanted.Over(found));
    }

    [Theory]
    [InlineData(@"\\.\COM10", "COM10")]
    [InlineData("COM10", "COM10")]
    [InlineData("/dev/ttyS0", "/dev/ttyS0")]
    public void AWindowsDevicePathIsOpenedByItsShortName(string endpoint, string name) =>
        Assert.Equal(name, PortSettings.Of(Probe.Link(endpoint)).ShortName);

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
