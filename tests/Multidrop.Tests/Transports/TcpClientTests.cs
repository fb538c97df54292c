using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class UsualTcpClientTests() : TcpClientTests(SocketWatch.IsSupported);

/// <summary>What Windows and macOS do.</summary>
public sealed class PortableTcpClientTests() : TcpClientTests(isWatched: false);

public abstract class TcpClientTests(bool isWatched) : IDisposable
{
    private readonly Socket server = Loopback.Listening();

    private string Endpoint => $"tcp://{server.LocalEndPoint}";

    public void Dispose()
    {
        server.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("localhost")]
    public async Task BytesPassBothWays(string host)
    {
        await using var probe = await OpenAsync($"tcp://{host}:{server.Port()}");
        using var device = await server.NextAsync();

        probe.Send(1, 2, 3);
        Assert.Equal([1, 2, 3], await device.ReadAsync(3));
        device.Send([4, 5]);
        Assert.Equal([4, 5], await probe.Received.ReadAsync(2));
    }

    [Fact]
    public async Task APeerThatClosesIsReportedAfterItsLastBytes()
    {
        await using var probe = await OpenAsync(Endpoint);
        using (var device = await server.NextAsync())
            device.Send([9]);

        Assert.Contains("closed the connection", await probe.FailureAsync());
        Assert.Equal([9], await probe.Received.NextAsync());
    }

    [Theory]
    [InlineData(4095)]
    [InlineData(4096)]
    [InlineData(4097)]
    [InlineData(300_000)]
    public async Task ABurstComesWholeAndInOrderWithNothingBehindIt(int length)
    {
        var bytes = new byte[length];
        new Random(1).NextBytes(bytes);
        await using var probe = await OpenAsync(Endpoint);
        using var device = await server.NextAsync();

        await device.SendAsync(bytes);

        Assert.Equal(bytes, await probe.Received.ReadAsync(length));
    }

    [LinuxFact]
    public async Task AnEndThatComesInOneSegmentWithTheLastBytesIsNoticed()
    {
        await using var probe = await OpenAsync(Endpoint);
        using var device = await server.NextAsync();

        // TCP_CORK gathers what is sent.
        device.SetRawSocketOption(6, 3, BitConverter.GetBytes(1));
        device.Send([9]);
        device.Shutdown(SocketShutdown.Send);

        Assert.Contains("closed the connection", await probe.FailureAsync());
        Assert.Equal([9], await probe.Received.NextAsync());
    }

    [LinuxFact]
    public async Task ClosingEndsAnAttemptThatGetsNoAnswer()
    {
        // With its backlog full, a listener ignores whoever else comes.
        server.Listen(0);
        await using var first = await OpenAsync(Endpoint);
        var second = NewProbe(Endpoint);
        var opening = second.OpenAsync();
        Assert.False(opening.IsCompleted);

        await second.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => opening);
    }

    [LinuxFact]
    public async Task OneWatcherAloneIsWokenForAConnection()
    {
        await using var probe = await OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        probe.Send(1);
        var socket = ((TcpTransport)probe.Transport).Connection!.Handle;
        var inode = File.ReadLines($"/proc/self/fdinfo/{socket}")
            .Single(line => line.StartsWith("ino:", StringComparison.Ordinal));
        var entry = $"^tfd: +{socket} .* ino:{long.Parse(inode[4..], CultureInfo.InvariantCulture):x} ";

        Assert.Single(Directory.GetFiles("/proc/self/fdinfo").SelectMany(LinesOf), line => Regex.IsMatch(line, entry));

        static string[] LinesOf(string file)
        {
            try
            {
                return File.ReadAllLines(file);
            }
            catch (IOException)
            {
                return [];
            }
        }
    }

    [Fact]
    public async Task APeerThatResetsIsReported()
    {
        await using var probe = await OpenAsync(Endpoint);
        using (var device = await server.NextAsync())
            device.LingerState = new(true, 0);

        Assert.Contains("reset the connection", await probe.FailureAsync());
    }

    [Fact]
    public async Task ARefusedConnectionIsExplained()
    {
        using var deaf = Loopback.Bound(ProtocolType.Tcp);

        Assert.Contains("refused the connection. Check the port", await RefusalAsync($"tcp://{deaf.LocalEndPoint}"));
    }

    [LinuxFact]
    public async Task ASocketThatReachesItselfCountsAsRefused()
    {
        var port = Loopback.FreePort(ProtocolType.Tcp);

        Assert.Contains("refused the connection", await RefusalAsync($"tcp://127.0.0.1:{port}", $"local-port={port}"));
    }

    [Fact]
    public async Task ClosingIsOrderlyAndLosesNothing()
    {
        await using var probe = await OpenAsync(Endpoint);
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
            await using var probe = await OpenAsync(Endpoint, $"local-port={port}");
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
        await using var probe = await OpenAsync(Endpoint, $"keep-alive={keepAlive}");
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
        await using var probe = await OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        ((TcpTransport)probe.Transport).Connection!.SendBufferSize = 4096;

        foreach (var frame in bytes.Chunk(1000))
            probe.Send(frame);

        Assert.Equal(bytes, await device.ReadAsync(bytes.Length));
    }

    [Fact]
    public async Task APeerThatNeverReadsEndsTheTransportWithoutBlocking()
    {
        await using var probe = await OpenAsync(Endpoint);
        using var device = await server.NextAsync();
        var frame = new byte[60_000];

        for (var count = 0; count < 2000 && !probe.HasFailed; count++)
            probe.Send(frame);

        Assert.Contains("has stopped reading", await probe.FailureAsync());
    }

    [Fact]
    public async Task AClosedTransportDoesNotOpen()
    {
        var probe = NewProbe(Endpoint);
        await probe.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(probe.OpenAsync);
    }

    private Probe NewProbe(string endpoint, params string[] settings) =>
        new(Probe.Link(endpoint, settings), (link, clock) => new TcpClientTransport(link, clock) { IsWatched = isWatched });

    private Task<Probe> OpenAsync(string endpoint, params string[] settings) => NewProbe(endpoint, settings).OpenAsync();

    private async Task<string> RefusalAsync(string endpoint, params string[] settings)
    {
        await using var probe = NewProbe(endpoint, settings);
        return await probe.RefusalAsync();
    }
}
