using System.Net;
using System.Net.Sockets;

namespace Multidrop.ModbusServer.Tests;

/// <summary>What only real sockets and real threads can show.</summary>
public sealed class SocketTests
{
    private const string Unit = "units.1 { device = a, writes = on }";
    private const string Read = "03 0000 0001";
    private const string Zero = "03 02 00 00";

    [Fact]
    public async Task APortAloneIsOnLoopbackAndIsFreeAfterTheStop()
    {
        var server = await RealServer.StartAsync(Unit);
        var port = server.Port;
        using var client = new SocketClient(port);
        Assert.Equal(Zero, await client.AskAsync(1, Read));
        Assert.Equal($"Modbus clients of 127.0.0.1:{port}", server.Simulated.Plant.Extensions[0].Table?.Title);

        await server.DisposeAsync();

        Assert.Equal("closed", await client.ReceiveAsync());
        using var next = new TcpListener(IPAddress.Loopback, port);
        next.Start();
    }

    [Fact]
    public async Task APortThatIsTakenIsToldAndTriedAgain()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        await using var server = await RealServer.StartAsync($"{Unit}, listen = \"{other.LocalEndpoint}\"");
        Assert.Contains("Another program has that port", server.Simulated.Plant.Extensions[0].Reason, StringComparison.Ordinal);

        other.Stop();

        await RealServer.UntilAsync(() => Task.FromResult(server.Simulated.Plant.Extensions[0].Table is not null));
        await server.UntilServedAsync(1, Read, Zero);
    }

    [LinuxFact]
    public async Task PeersAndWritersGoByTheSocketsAddress()
    {
        await using var server = await RealServer.StartAsync($"{Unit}, peers = [\"127.0.0.2/31\"], writers = [\"127.0.0.3\"]");
        using SocketClient stranger = new(server.Port), reader = new(server.Port, "127.0.0.2"),
            writer = new(server.Port, "127.0.0.3");

        Assert.Equal("closed", await stranger.AskAsync(1, Read));
        Assert.Equal("86 01", await reader.AskAsync(1, "06 0000 0005"));
        Assert.Equal("06 00 00 00 06", await writer.AskAsync(1, "06 0000 0006"));
        Assert.Equal("03 02 00 06", await reader.AskAsync(1, Read));
    }

    [Fact]
    public async Task AWaitingWriteEndsUnsentWhenItsSocketCloses()
    {
        await using var server = await RealServer.StartAsync(Unit, "line.connect-pause = 1h");
        await using var records = server.Simulated.Plant.Updates(new()).OfType<CommandRecord>().GetAsyncEnumerator();
        using (var client = new SocketClient(server.Port))
            await client.TrySendAsync(Frames.Request(1, 1, Frames.Bytes("06 0000 0005")));

        Assert.True(await records.MoveNextAsync().AsTask().WaitAsync(30.Seconds()));
        Assert.Equal(ErrorKind.Timeout, records.Current.Error?.Kind);
        Assert.Empty(server.Simulated.Line("line").Requests());
    }

    [Fact]
    public async Task AFloodThatReadsNothingIsCutOffWhileOthersAreServed()
    {
        await using var server = await RealServer.StartAsync(Unit);
        using SocketClient flood = new(server.Port), other = new(server.Port);
        byte[] burst = [.. Enumerable.Range(0, 1000).SelectMany(n => Frames.Request(n, 1, Frames.Bytes(Read)))];

        while (await flood.TrySendAsync(burst))
            Assert.Equal(Zero, await other.AskAsync(1, Read));

        Assert.Equal(Zero, await other.AskAsync(1, Read));
    }

    [Fact]
    public async Task NoNumberIsTornWhileItsPollsRace()
    {
        await using var server = await RealServer.StartAsync(
            """units.9.map."hr:0:u64" = "plc/n" """, """net.devices.plc.tags.n { address = "D0:u64", every = 0s }""");
        await server.UntilServedAsync(9, "03 0000 0004", "03 08 00 00 00 00 00 00 00 00");
        using var client = new SocketClient(server.Port);
        HashSet<byte> seen = [];

        for (ulong step = 0; seen.Count < 50; step++)
        {
            server.Simulated["plc/n"] = 0x0101_0101_0101_0101 * (step % 256);
            seen.Add(Assert.Single(Frames.Bytes(await client.AskAsync(9, "03 0000 0004"))[2..].Distinct()));
        }
    }
}
