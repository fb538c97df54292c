using System.Net;
using System.Net.Sockets;
using System.Text;
using Multidrop.Cli.Live;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Live;

public class PageServerTests
{
    private static readonly PageAddress Loopback = new(new(IPAddress.Loopback, 0), ["plant.example"]);

    [Theory]
    [InlineData("GET / HTTP/1.1\r\nHost: 127.0.0.1:8485", 200)]
    [InlineData("GET / HTTP/1.1\r\nhost: LOCALHOST", 200)]
    [InlineData("GET / HTTP/1.1\r\nHost: [::1]:9000", 200)]
    [InlineData("GET / HTTP/1.1\r\nHost: plant.example", 200)]
    [InlineData("GET / HTTP/1.1\r\nHost: other.example", 403)]
    [InlineData("GET / HTTP/1.1\r\nHost: localhost.other.example", 403)]
    [InlineData("GET / HTTP/1.1\r\nHost: other.example@localhost", 403)]
    [InlineData("GET / HTTP/1.1\r\nHost: 192.0.2.1", 403)]
    [InlineData("GET / HTTP/1.1\r\nHost:", 403)]
    [InlineData("GET / HTTP/1.1\r\nHost: localhost\r\nHost: other.example", 400)]
    [InlineData("GET / HTTP/1.1", 400)]
    [InlineData("GET http://other.example/ HTTP/1.1\r\nHost: localhost", 400)]
    [InlineData("\0\u00FF", 400)]
    [InlineData("POST / HTTP/1.1\r\nHost: localhost", 405)]
    public async Task OnlyAGetUnderAKnownNameIsAnswered(string head, int status)
    {
        await using var server = Serve();
        using var client = await ConnectAsync(server);
        var reply = await AskAsync(client, head);
        Assert.StartsWith($"HTTP/1.1 {status} ", reply, StringComparison.Ordinal);
        Assert.Equal(status == 200, reply.EndsWith("the plant\n", StringComparison.Ordinal));
        Assert.Contains("Content-Security-Policy: default-src 'none'; script-src 'self';", reply, StringComparison.Ordinal);
    }

    [Fact]
    public void APageThatIsOpenToTheNetworkTakesAnyAddressButStillNoStrangeName()
    {
        var open = new PageAddress(new(IPAddress.Any, 8485), []);
        Assert.Equal((true, false), (open.Accepts("192.0.2.1:8485"), open.Accepts("other.example:8485")));
    }

    [Fact]
    public async Task NoMoreThanTheLimitIsServedAtOnceAndTheRestWaitTheirTurn()
    {
        var (serving, full, release) = (0, new TaskCompletionSource(), new TaskCompletionSource());
        await using var server = new PageServer(Loopback, async _ =>
        {
            if (Interlocked.Increment(ref serving) == PageServer.MostConnections)
                full.SetResult();
            await release.Task;
            return PageReply.Text(HttpStatusCode.OK, "the plant");
        });
        var replies = Task.WhenAll(Enumerable.Range(0, 2 * PageServer.MostConnections).Select(async _ =>
        {
            using var client = await ConnectAsync(server);
            return await AskAsync(client, "GET / HTTP/1.1\r\nHost: localhost");
        }));
        await full.Task.WaitAsync(60.Seconds());
        await Task.Delay(100.Ms());
        var atOnce = Volatile.Read(ref serving);
        release.SetResult();
        Assert.All(await replies, reply => Assert.EndsWith("the plant\n", reply, StringComparison.Ordinal));
        Assert.Equal(PageServer.MostConnections, atOnce);
    }

    [Fact]
    public async Task APortThatIsTakenIsAWrongCall()
    {
        await using var server = Serve();
        var run = await ToolRun.RunAsync("demo", "--ui-listen", server.Endpoint.ToString());
        Assert.Equal(2, run.Status);
        Assert.Contains("Choose another place with --ui-listen", run.Errors, StringComparison.Ordinal);
    }

    private static PageServer Serve() => new(Loopback, _ => Task.FromResult(PageReply.Text(HttpStatusCode.OK, "the plant")));

    private static async Task<TcpClient> ConnectAsync(PageServer server)
    {
        var client = new TcpClient();
        await client.ConnectAsync(server.Endpoint);
        return client;
    }

    private static async Task<string> AskAsync(TcpClient client, string head)
    {
        await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(head + "\r\n\r\n"));
        using var reader = new StreamReader(client.GetStream());
        return await reader.ReadToEndAsync().WaitAsync(60.Seconds());
    }
}
