using System.Net;
using System.Net.Sockets;
using Multidrop.Testing;

namespace Multidrop.Tests.Transports;

public sealed class UdpTests : IDisposable
{
    private readonly Socket device = Loopback.Bound(ProtocolType.Udp);

    private string Endpoint => $"udp://{device.LocalEndPoint}";

    public void Dispose() => device.Dispose();

    [Fact]
    public async Task EachDatagramIsReportedWholeAndApart()
    {
        await using var probe = await Probe.OpenAsync(Endpoint);
        probe.Send(1, 2);
        var (request, host) = await ReceiveAsync(device);

        device.SendTo([3], host);
        device.SendTo([], host);
        device.SendTo(new byte[9000], host);

        Assert.Equal([1, 2], request);
        Assert.Equal([3], await probe.Received.NextAsync());
        Assert.Equal(new byte[9000], await probe.Received.NextAsync());
    }

    [Fact]
    public async Task OnlyThePeerIsHeardOnTheLocalPort()
    {
        using var stranger = Loopback.Bound(ProtocolType.Udp);
        var host = new IPEndPoint(IPAddress.Loopback, Loopback.FreePort(ProtocolType.Udp));
        await using var probe = await Probe.OpenAsync(Endpoint, $"local-port={host.Port}");

        stranger.SendTo([1], host);
        device.SendTo([2], host);

        Assert.Equal([2], await probe.Received.NextAsync());
    }

    [Fact]
    public async Task ALocalPortInUseIsExplained()
    {
        var port = Loopback.FreePort(ProtocolType.Udp);
        await using var first = await Probe.OpenAsync(Endpoint, $"local-port={port}");

        Assert.Contains($"Local port {port} is in use", await Probe.RefusalAsync(Endpoint, $"local-port={port}"));
    }

    [Fact]
    public async Task AnUnreachablePortIsSilenceAndCostsNoLaterDatagram()
    {
        var localPort = Loopback.FreePort(ProtocolType.Udp);
        await using var probe = await Probe.OpenAsync(Endpoint, $"local-port={localPort}");

        // While it is connected elsewhere the device keeps its port, yet the kernel answers us that no one is there.
        device.Connect(device.LocalEndPoint!);
        for (var count = 0; count < 51; count++)
            probe.Send(1);
        device.Connect(new IPEndPoint(IPAddress.Loopback, localPort));
        probe.Send(2);

        var (request, _) = await ReceiveAsync(device);
        device.Send([3]);
        Assert.Equal([2], request);
        Assert.Equal([3], await probe.Received.NextAsync());
        Assert.False(probe.HasFailed);
    }

    [LinuxFact]
    public async Task ABroadcastIsAnsweredByAnyStation()
    {
        using var listener = Loopback.Bound(ProtocolType.Udp, "127.255.255.255");
        using var other = Loopback.Bound(ProtocolType.Udp, "127.0.0.2");
        await using var probe = await Probe.OpenAsync($"udp://{listener.LocalEndPoint}");

        probe.Send(1);
        var (request, host) = await ReceiveAsync(listener);
        device.SendTo([2], host);
        other.SendTo([3], host);

        Assert.Equal([1], request);
        Assert.Equal([2, 3], (await probe.Received.ReadAsync(2)).Order().ToArray());
    }

    [LinuxFact]
    public async Task OurOwnBroadcastIsNotHeard()
    {
        var port = Loopback.FreePort(ProtocolType.Udp);
        await using var probe = await Probe.OpenAsync($"udp://127.255.255.255:{port}", $"local-port={port}");

        probe.Send(1);
        device.SendTo([2], new IPEndPoint(IPAddress.Loopback, port));

        Assert.Equal([2], await probe.Received.NextAsync());
    }

    private static async Task<(byte[] Bytes, EndPoint Sender)> ReceiveAsync(Socket socket)
    {
        var buffer = new byte[100];
        var result = await socket.ReceiveFromAsync(buffer, new IPEndPoint(IPAddress.Any, 0)).WaitAsync(Probe.Patience);
        return (buffer[..result.ReceivedBytes], result.RemoteEndPoint);
    }
}
