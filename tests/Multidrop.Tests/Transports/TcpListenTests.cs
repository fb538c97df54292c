using System.Net;
using System.Net.Sockets;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class TcpListenTests
{
    private readonly IPEndPoint address = new(IPAddress.Loopback, Loopback.FreePort(ProtocolType.Tcp));

    private string Endpoint => $"tcp-listen://{address}";

    [Fact]
    public async Task OpeningEndsWhenThePeerConnects()
    {
        await using var probe = new Probe(Endpoint);
        var opening = probe.OpenAsync();
        Assert.True(probe.Transport.WaitsForPeer);
        Assert.False(opening.IsCompleted);

        using var device = await ConnectAsync();
        device.Send([1]);
        await opening;
        probe.Send(2);

        Assert.Equal([1], await probe.Received.NextAsync());
        Assert.Equal([2], await device.ReadAsync(1));
    }

    [LinuxFact]
    public async Task StrangersAreTurnedAwayBeforeAndAfterThePeer()
    {
        await using var probe = new Probe(Endpoint, "peer=127.0.0.2");
        var opening = probe.OpenAsync();
        for (var count = 0; count < 40; count++)
            await ExpectResetAsync("127.0.0.3");
        Assert.False(opening.IsCompleted);

        using var device = await ConnectAsync("127.0.0.2");
        await opening;
        await ExpectResetAsync("127.0.0.1");

        device.Send([1]);
        Assert.Equal([1], await probe.Received.NextAsync());
        Assert.False(probe.HasFailed);
    }

    [Theory]
    [InlineData("192.0.2.1", "192.0.2.1:77", true)]
    [InlineData("192.0.2.1:5000", "192.0.2.1:5000", true)]
    [InlineData("192.0.2.1:5000", "192.0.2.1:5001", false)]
    [InlineData("192.0.2.1", "192.0.2.10:77", false)]
    [InlineData("fe80::1", "[fe80::1%2]:77", true)]
    public void ThePeerMayBeTiedToAPort(string peer, string caller, bool isAdmitted) =>
        Assert.Equal(isAdmitted, PeerFilter.Parse(peer)!.Admits(IPEndPoint.Parse(caller)));

    [Fact]
    public async Task ANewConnectionEndsTheOldOneAndIsServedByTheNextTransport()
    {
        await using var first = new Probe(Endpoint, "max-backoff=60s");
        var opening = first.OpenAsync();
        using var halfOpen = await ConnectAsync();
        await opening;

        using var fresh = await ConnectAsync();
        fresh.Send([1]);
        Assert.Contains("anew", await first.FailureAsync());
        await first.DisposeAsync();
        await using var second = await Probe.OpenAsync(Endpoint);
        second.Send(2);

        Assert.Equal([1], await second.Received.NextAsync());
        Assert.Equal([2], await fresh.ReadAsync(1));
        Assert.True(first.Received.IsEmpty);
    }

    // A device server that speaks Telnet may send it, and a read stops short there. All has come before the first read.
    [LinuxFact]
    public async Task UrgentDataHoldsUpNothingBehindIt()
    {
        using var server = Loopback.Listening();
        using var device = Loopback.Bound(ProtocolType.Tcp);
        await device.ConnectAsync(server.LocalEndPoint!);
        device.NoDelay = true;
        device.Send([1, 0xF2], SocketFlags.OutOfBand);
        device.Send([2]);
        WaitingConnections.Keep(address, await server.NextAsync(), Probe.Patience, TimeProvider.System);

        await using var probe = await Probe.OpenAsync(Endpoint);

        Assert.Equal([1, 2], await probe.Received.ReadAsync(2));
    }

    [Fact]
    public async Task AConnectionThatNoOneComesForIsClosed()
    {
        using var server = Loopback.Listening();
        using var device = Loopback.Bound(ProtocolType.Tcp);
        await device.ConnectAsync(server.LocalEndPoint!);

        WaitingConnections.Keep(address, await server.NextAsync(), TimeSpan.FromMilliseconds(1), TimeProvider.System);

        Assert.Empty(await device.ReadAsync(1));
        Assert.Null(WaitingConnections.Take(address));
    }

    [Fact]
    public async Task ASecondListenerIsRefusedUntilTheFirstIsClosed()
    {
        var first = new Probe(Endpoint);
        var waiting = first.OpenAsync();
        Assert.Contains($"Local port {address.Port} is in use", await Probe.RefusalAsync(Endpoint));

        await first.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);

        await using var next = new Probe(Endpoint);
        var opening = next.OpenAsync();
        using var device = await ConnectAsync();
        await opening;
    }

    private async Task<Socket> ConnectAsync(string from = "127.0.0.1")
    {
        var socket = Loopback.Bound(ProtocolType.Tcp, from);
        await socket.ConnectAsync(address).WaitAsync(Probe.Patience);
        return socket;
    }

    private async Task ExpectResetAsync(string from)
    {
        var error = await Assert.ThrowsAsync<SocketException>(async () =>
        {
            using var stranger = await ConnectAsync(from);
            await stranger.ReceiveAsync(new byte[1]).WaitAsync(Probe.Patience);
        });
        Assert.Equal(SocketError.ConnectionReset, error.SocketErrorCode);
    }
}
