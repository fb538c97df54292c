using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Modbus;

namespace Multidrop.Tests.Transports;

/// <summary>A peer that answers within microseconds, which keeps the pool's threads looking for replies themselves.</summary>
public sealed class QuickPeerTests : IDisposable
{
    private const int Reads = 3000;

    private static readonly AsyncLocal<string> Ambient = new();

    private readonly Socket server = Loopback.Listening();

    public void Dispose() => server.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public Task EveryReplyReachesItsOwnCallerHoweverItIsSplit(int callers) => WithClientAsync(callers, client =>
        Task.WhenAll(Enumerable.Range(0, callers).Select(caller => Task.Run(async () =>
        {
            for (var address = caller; address < Reads; address += callers)
                Assert.Equal([(ushort)address], await client.ReadHoldingRegistersAsync(address, 1));
        }))));

    [Fact]
    public Task ACallerMayBlockOnItsNextCallAndKeepsItsAsyncLocals() => WithClientAsync(1, client => Task.Run(async () =>
    {
        Ambient.Value = "mine";
        for (var address = 0; address < Reads; address++)
        {
            var read = client.ReadHoldingRegistersAsync(address, 1);
            if (address % 100 == 99)
                Assert.True(SpinWait.SpinUntil(() => read.IsCompleted, 60.Seconds()));
            Assert.Equal([(ushort)address], await read);
            Assert.Equal("mine", Ambient.Value);
        }
    }));

    [Fact]
    public Task ManyConnectionsGoOnWhileACallerBlocksOnAnotherLink() => WithClientsAsync(16, 1, clients =>
        Task.WhenAll(clients.Select((client, link) => Task.Run(async () =>
        {
            for (var address = 0; address < Reads; address += 3)
            {
                Assert.Equal([(ushort)address], await client.ReadHoldingRegistersAsync(address, 1));
                if (link != 0 || address % 100 != 99)
                    continue;
                var others = clients[^1].ReadHoldingRegistersAsync(address, 1);
                Assert.True(SpinWait.SpinUntil(() => others.IsCompletedSuccessfully, 60.Seconds()));
            }
        }))));

    [Fact]
    public Task APeerThatHangsUpAtFullSpeedIsNoticed() => WithClientAsync(1, client => Task.Run(async () =>
    {
        for (var address = 0; address < Reads; address++)
            await client.ReadHoldingRegistersAsync(address, 1);

        // The read goes once more on a new connection, where the peer hangs up too.
        var servingAgain = Task.Factory.StartNew(() => Serve(server.Accept()), TaskCreationOptions.LongRunning);
        await client.ReadHoldingRegistersAsync(Reads, 1).FailsAs(ErrorKind.LinkDown);
        await servingAgain;
    }));

    /// <summary>Answers register N with N, now and then in two pieces, and hangs up at the first address past the end.</summary>
    private static void Serve(Socket peer)
    {
        peer.NoDelay = true;
        using var stream = new NetworkStream(peer, ownsSocket: true);
        var request = new byte[12];
        while (stream.ReadAtLeast(request, request.Length, throwOnEndOfStream: false) == request.Length)
        {
            var address = (request[8] << 8) | request[9];
            if (address == Reads)
                return;
            byte[] reply = [request[0], request[1], 0, 0, 0, 5, request[6], 3, 2, request[8], request[9]];
            var split = address % 7 == 0 ? 1 + (address % 10) : reply.Length;
            stream.Write(reply.AsSpan(..split));
            stream.Write(reply.AsSpan(split..));
        }
    }

    private Task WithClientAsync(int inFlight, Func<ModbusClient, Task> test) =>
        WithClientsAsync(1, inFlight, clients => test(clients[0]));

    private async Task WithClientsAsync(int count, int inFlight, Func<List<ModbusClient>, Task> test)
    {
        var links = Enumerable.Range(1, count).Select(number => new LinkOptions($"net{number}", $"tcp://{server.LocalEndPoint}")
        {
            InFlight = inFlight,
            Timeout = 60.Seconds(),
            Retries = 0,
            Devices = [new($"plc{number}", "modbus-tcp")],
        }).ToList();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddMultidrop(plant =>
        {
            plant.AddModbus();
            links.ForEach(link => plant.AddLink(link));
        });
        using var host = builder.Build();
        var serving = Task.WhenAll(
            links.Select(_ => Task.Factory.StartNew(() => Serve(server.Accept()), TaskCreationOptions.LongRunning)));
        await host.StartAsync();
        var plant = host.Services.GetRequiredService<Plant>();

        await test([.. links.Select(link => plant.Device<ModbusClient>(link.Devices[0].Name))]);

        await host.StopAsync();
        await serving;
    }
}
