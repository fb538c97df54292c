using System.Net;
using System.Net.Sockets;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class TcpClientTests : IDisposable
{
    private readonly Socket server = Loopback.Listening();

    private string Endpoint => $"tcp://{server.LocalEndPoint}";

    public void Dispose() => server.Dispose();

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("localhost")]
    public async Task BytesPassBothWays(string host)
    {
        await using var probe = await Probe.OpenAsync($"tcp://{host}:{server.Port()}");
        using var device = await server.NextAsync();

        probe.Send(1, 2, 3);
        Assert.Equal([1, 2, 3], await device.ReadAsync(3));
        device.Send([4, 5]);
        Assert.Equal([4, 5], await probe.Received.ReadAsync(2));
    }

    [Fact]
    public async Task APeerThatClosesIsReportedAfterItsLastBytes()
    {
        await using var probe = await Probe.OpenAsync(Endpoint);
        using (var device = await server.NextAsync())
            device.Send([9]);

        Assert.Contains("closed the connection", await probe.FailureAsync());
        Assert.Equal([9], await probe.Received.NextAsync());
    }

    [Fact]
    public async Task APeerThatResetsIsReported()
    {
        await using var probe = await Probe.OpenAsync(Endpoint);
        using (var device = await server.NextAsync())
            device.LingerState = new(true, 0);

        Assert.Contains("reset the connection", await probe.FailureAsync());
    }

    [Fact]
    public async Task ARefusedConnectionIsExplained()
    {
        using var deaf = Loopback.Bound(ProtocolType.Tcp);

        Assert.Contains("refused the connection. Check the port", await Probe.RefusalAsync($"tcp://{deaf.LocalEndPoint}"));
    }

    [LinuxFact]
    public async Task ASocketThatReachesItselfCountsAsRefused()
    {
        var port = Loopback.FreePort(ProtocolType.Tcp);

        Assert.Contains("refused the connection", await Probe.RefusalAsync($"tcp://127.0.0.1:{port}", $"local-port={port}"));
    }

    [Fact]
    public async Task ClosingIsOrderlyAndLosesNothing()
    {
        await using var probe = await Probe.OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        var reading = device.ReadAsync(10);

        probe.Send(1, 2);
        await probe.DisposeAsync();

        Assert.Equal([1, 2], await reading);
        Assert.False(probe.HasFailed);
    }

    [LinuxFact]
    public async Task AFixedLocalPortServesOneConnectionAfterAnother()
    {
        var port = Loopback.FreePort(ProtocolType.Tcp);
        for (var round = 0; round < 3; round++)
        {
            await using var probe = await Probe.OpenAsync(Endpoint, $"local-port={port}");
            using var device = await server.NextAsync();
            Assert.Equal(port, ((IPEndPoint)device.RemoteEndPoint!).Port);
            var closing = probe.DisposeAsync();
            Assert.Empty(await device.ReadAsync(1));
            device.Close();
            await closing;
        }
    }

    [LinuxTheory]
    [InlineData("9s", 1, 18_000)]
    [InlineData("200ms", 1, 4_000)]
    [InlineData("0s", 0, 0)]
    public async Task KeepAliveAlsoBoundsUnacknowledgedBytes(string keepAlive, int isOn, int userTimeout)
    {
        await using var probe = await Probe.OpenAsync(Endpoint, $"keep-alive={keepAlive}");
        using var device = await server.NextAsync();
        var socket = ((TcpTransport)probe.Transport).Connection!;
        var raw = new byte[4];
        socket.GetRawSocketOption(6, 18, raw);

        Assert.True(socket.NoDelay);
        Assert.Equal(isOn, socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive));
        Assert.Equal(userTimeout, BitConverter.ToInt32(raw));
    }

    [Fact]
    public async Task WhatTheKernelHasNoRoomForFollowsInOrder()
    {
        var bytes = new byte[240_000];
        new Random(2).NextBytes(bytes);
        await using var probe = await Probe.OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        ((TcpTransport)probe.Transport).Connection!.SendBufferSize = 4096;

        foreach (var frame in bytes.Chunk(1000))
            probe.Send(frame);

        Assert.Equal(bytes, await device.ReadAsync(bytes.Length));
    }

    [Fact]
    public async Task APeerThatNeverReadsEndsTheTransportWithoutBlocking()
    {
        await using var probe = await Probe.OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        var frame = new byte[60_000];

        for (var count = 0; count < 2000 && !probe.HasFailed; count++)
            probe.Send(frame);

        Assert.Contains("has stopped reading", await probe.FailureAsync());
    }

    [Fact]
    public async Task AClosedTransportDoesNotOpen()
    {
        var probe = new Probe(Endpoint);
        await probe.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(probe.OpenAsync);
    }
}
