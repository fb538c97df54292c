using System.Net.Sockets;
using System.Runtime.InteropServices;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

/// <summary>A pair of local sockets stands in for the kernel's side. The bytes are those of a little-endian machine.</summary>
public sealed class SocketCanTests
{
    [LinuxTheory]
    [InlineData("000004071B02030405060708", "07040000080000001B02030405060708")]
    [InlineData("00000000", "00000000000000000000000000000000")]
    [InlineData("4000070500", "05070040010000000000000000000000")]
    [InlineData("9ABCDEF0A5", "F0DEBC9A01000000A500000000000000")]
    public async Task FramesHaveTheKernelsLayout(string ours, string kernels)
    {
        await using var probe = await OverPair(out var kernel).OpenAsync();
        using var bus = kernel;
        var buffer = new byte[100];

        probe.Send(Convert.FromHexString(ours));
        bus.Send(Convert.FromHexString(kernels));

        Assert.Equal(kernels, Convert.ToHexString(buffer, 0, await bus.ReceiveAsync(buffer).WaitAsync(Probe.Patience)));
        Assert.Equal(ours, Convert.ToHexString(await probe.Received.NextAsync()));
    }

    [LinuxFact]
    public async Task WhatIsNotAClassicFrameIsSkipped()
    {
        await using var probe = await OverPair(out var kernel).OpenAsync();
        using var bus = kernel;

        bus.Send(Convert.FromHexString("04000020080000000000000000000000"));
        bus.Send(Convert.FromHexString("01000000090000000000000000000000"));
        bus.Send(new byte[72]);
        bus.Send(new byte[3]);
        bus.Send(Convert.FromHexString("02000000000000000000000000000000"));

        Assert.Equal([0, 0, 0, 2], await probe.Received.NextAsync());
    }

    [LinuxFact]
    public async Task AnInterfaceThatGoesAwayEndsTheTransport()
    {
        await using var probe = await OverPair(out var kernel).OpenAsync();

        kernel.Dispose();

        Assert.Contains("can0 is down", await probe.FailureAsync());
    }

    [LinuxFact]
    public async Task AKernelWithoutCanOrWithoutTheInterfaceSaysSo() =>
        Assert.Matches("This kernel has no SocketCAN|There is no CAN interface", await Probe.RefusalAsync("socketcan:nosuchcan"));

    private static Probe OverPair(out Socket kernel)
    {
        const int local = 1, sequencedPackets = 5;
        var pair = new int[2];
        Assert.Equal(0, SocketPair(local, sequencedPackets | Libc.CloseOnExec, 0, pair));
        kernel = new(new SafeSocketHandle(pair[0], ownsHandle: true));
        var ours = new Socket(new SafeSocketHandle(pair[1], ownsHandle: true));
        return new(Probe.Link("socketcan:can0"), (link, clock) => new SocketCanTransport(link, clock, _ => ours));
    }

    [DllImport("libc", EntryPoint = "socketpair")]
    private static extern int SocketPair(int family, int type, int protocol, [Out] int[] descriptors);
}
