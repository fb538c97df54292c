using System.Net;
using System.Net.Sockets;
using System.Text;
using Multidrop.Testing;
using Multidrop.Web.Api;
using Multidrop.Web.Serving;

namespace Multidrop.Web.Tests;

public class LimitTests
{
    [Fact]
    public async Task AFloodIsRefusedWhileThePollsAndOtherClientsGoOn()
    {
        await using var plant = await ServedPlant.StartAsync("requests-per-second=5");
        using var enough = new CancellationTokenSource(ServedPlant.Patience);
        var refused = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var flood = Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            while (!enough.IsCancellationRequested)
            {
                if ((await plant.AskAsync("POST /api/v1/devices/drive/read", "view", """{"names": ["energy"]}""")).Status == 429)
                    refused.TrySetResult();
            }
        }));
        await refused.Task.WaitAsync(enough.Token);

        Assert.Equal(200, (await plant.AskAsync("PUT /api/v1/tags/drive/setpoint", "operate", """{"value": 7}""")).Status);
        await plant.Simulated.Plant.Subscribe("drive/setpoint", enough.Token).FirstAsync(sample => sample.Value is 7.0);
        await enough.CancelAsync();
        await flood;
    }

    [Fact]
    public void OneClientHasOnlySoManyRequestsUnderWay()
    {
        using var throttle = new Throttle(SiteLimits.Usual);
        var places = Enumerable.Range(0, Throttle.MostOfOneClient).Select(_ => throttle.Enter("greedy")).ToList();

        Assert.Equal(ErrorKind.Overloaded, Assert.Throws<MultidropException>(() => throttle.Enter("greedy")).Kind);
        throttle.Enter("modest").Dispose();
        places[0].Dispose();
        throttle.Enter("greedy").Dispose();
    }

    [Fact]
    public async Task AStreamThatIsNotReadLosesItsOwnSamplesAndIsToldSo()
    {
        // Long lines fill the connection's buffers soon.
        const int Polls = 300;
        var tags = Enumerable.Range(0, 120).Select(i => new TagOptions($"t{i}", $"hr:{i}") { Unit = new('u', 500) });
        DeviceOptions fast = new("fast", "modbus-tcp") { Every = TimeSpan.Zero, Tags = [.. tags] };
        await using var plant = await ServedPlant.StartAsync(
            more => more.AddLink(new("net", "tcp://127.0.0.1:502") { Devices = [fast] }), "streams=1");
        using var patience = new CancellationTokenSource(ServedPlant.Patience);
        using var stream = new StreamReader(await plant.Client.GetStreamAsync("/api/v1/stream?tags=fast"));
        Assert.Equal(429, (await plant.AskAsync("GET /api/v1/stream")).Status);

        Assert.Equal(Polls, await plant.Simulated.Plant.Subscribe("fast/t0", patience.Token).Take(Polls).CountAsync());

        while (await stream.ReadLineAsync(patience.Token) is var line && line?.Contains("\"missed\":") != true)
            Assert.NotNull(line);

        // Its place is free once the server has seen it leave.
        stream.Close();
        HttpStatusCode status;
        do
        {
            using var next = await plant.Client.GetAsync(
                "/api/v1/stream", HttpCompletionOption.ResponseHeadersRead, patience.Token);
            status = next.StatusCode;
        }
        while (status != HttpStatusCode.OK);
    }

    [Fact]
    public async Task AConnectionBeyondTheLimitIsClosed()
    {
        await using var plant = await ServedPlant.StartAsync("connections=1");
        using var held = await plant.Client.GetStreamAsync("/api/v1/stream");

        await Assert.ThrowsAsync<HttpRequestException>(() => plant.Client.GetAsync("/health"));
    }

    [Fact]
    public async Task TheReadOnlyServerAnswersOnlyAGetUnderAKnownName()
    {
        (string Head, int Status)[] cases =
        [
            ("GET / HTTP/1.1\r\nHost: 127.0.0.1:8485", 200),
            ("HEAD /state HTTP/1.1\r\nhost: LOCALHOST", 200),
            ("GET / HTTP/1.1\r\nHost: [::1]:9000", 200),
            ("GET / HTTP/1.1\r\nHost: plant.example", 200),
            ("GET / HTTP/1.1\r\nHost: other.example", 403),
            ("GET / HTTP/1.1\r\nHost: localhost.other.example", 403),
            ("GET / HTTP/1.1\r\nHost: 192.0.2.1", 403),
            ("GET / HTTP/1.1\r\nHost:", 403),
            ("GET / HTTP/1.1\r\nHost: other.example@localhost", 400),
            ("GET / HTTP/1.1\r\nHost: localhost\r\nHost: other.example", 400),
            ("GET / HTTP/1.1", 400),
            ("GET http://other.example/ HTTP/1.1\r\nHost: localhost", 400),
            ("POST /api/v1/devices/drive/read HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0", 405),
        ];
        await using var host = ServedPlant.AddLinks(new()).Build();
        await using var server = await PlantServer.StartReadOnlyAsync(host.Plant, new(IPAddress.Loopback, 0), ["plant.example"]);

        foreach (var (head, status) in cases)
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, server.Url.Port);
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"{head}\r\nConnection: close\r\n\r\n"));
            using var reader = new StreamReader(client.GetStream());
            var reply = await reader.ReadToEndAsync().WaitAsync(ServedPlant.Patience);
            Assert.True(reply.StartsWith($"HTTP/1.1 {status} ", StringComparison.Ordinal), $"{head}\n{reply}");
            Assert.True(status != 200
                || reply.Contains("Content-Security-Policy: default-src 'none';", StringComparison.Ordinal));
        }
    }

    [Fact]
    public void AServerThatIsOpenToTheNetworkTakesAnyAddressButStillNoStrangeName()
    {
        var open = new ServerOptions(new(IPAddress.Any, 8485), [], new UserAccess(null));

        Assert.Equal((true, false), (open.Accepts("192.0.2.1"), open.Accepts("other.example")));
    }
}
