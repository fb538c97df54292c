using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Multidrop.Cli.Live;

internal sealed record PageReply(HttpStatusCode Status, string Type, ReadOnlyMemory<byte> Body)
{
    public static PageReply Text(HttpStatusCode status, string text) =>
        new(status, "text/plain", Encoding.UTF8.GetBytes(text + "\n"));
}

/// <summary>
/// Just enough HTTP for one page: a single GET on each connection, with limits on their number, size and time. HttpListener has
/// none of those limits, and ASP.NET would make every user of the tool install it.
/// </summary>
internal sealed class PageServer : IAsyncDisposable
{
    public const int MostConnections = 32;

    private const int LongestRequest = 16 * 1024;

    private const string Rules =
        "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'\r\n" +
        "X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\nReferrer-Policy: no-referrer\r\n" +
        "Cache-Control: no-store\r\nAllow: GET, HEAD\r\nConnection: close\r\n";

    private static readonly TimeSpan LongestConnection = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource stopping = new();
    private readonly TcpListener listener;
    private readonly PageAddress address;
    private readonly Func<string, Task<PageReply>> answer;
    private readonly Task serving;

    /// <summary>Listens at once, and gives each request's path and query to <paramref name="answer"/>.</summary>
    public PageServer(PageAddress address, Func<string, Task<PageReply>> answer)
    {
        (this.address, this.answer) = (address, answer);
        var wanted = address.Given ?? new(IPAddress.Loopback, PageAddress.UsualPort);
        try
        {
            listener = Listen(wanted, orAnyPort: address.Given is null);
        }
        catch (SocketException cause)
        {
            throw MultidropException.Invalid(
                $"The live page cannot listen on {wanted}: {cause.Message}. Choose another place with --ui-listen.");
        }

        // Each worker serves one connection at a time, so their number is the limit; more wait in the kernel's backlog.
        serving = Task.WhenAll(Enumerable.Range(0, MostConnections).Select(_ => Task.Run(WorkAsync)));
    }

    public IPEndPoint Endpoint => (IPEndPoint)listener.LocalEndpoint;

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await serving;
        listener.Dispose();
        stopping.Dispose();
    }

    private static TcpListener Listen(IPEndPoint place, bool orAnyPort)
    {
        var listener = new TcpListener(place);
        try
        {
            listener.Start(4 * MostConnections);
            return listener;
        }
        catch (SocketException) when (orAnyPort)
        {
            return Listen(new(place.Address, 0), orAnyPort: false);
        }
    }

    /// <summary>The lines before the empty one; null if there are too many, or the client leaves first.</summary>
    private static async Task<string[]?> ReadHeadAsync(Stream stream, CancellationToken cancellation)
    {
        var buffer = new byte[LongestRequest];
        var used = 0;
        while (used < buffer.Length && await stream.ReadAsync(buffer.AsMemory(used), cancellation) is var count and > 0)
        {
            used += count;
            if (buffer.AsSpan(0, used).IndexOf("\r\n\r\n"u8) is var end and >= 0)
                return Encoding.Latin1.GetString(buffer, 0, end).Split("\r\n");
        }

        return null;
    }

    private async Task WorkAsync()
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await using var stream = new NetworkStream(await listener.AcceptSocketAsync(stopping.Token), ownsSocket: true);
                using var limit = CancellationTokenSource.CreateLinkedTokenSource(stopping.Token);
                limit.CancelAfter(LongestConnection);
                await ServeAsync(stream, limit.Token);
            }
            catch (Exception cause) when (cause is SocketException or IOException or OperationCanceledException)
            {
                // A client that leaves or dawdles loses only its own request. The pause is for a process that is out of handles.
                await Task.Delay(100, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Stream stream, CancellationToken cancellation)
    {
        var head = await ReadHeadAsync(stream, cancellation) ?? [""];
        var (status, type, body) = await ReplyToAsync(head);
        var start = FormattableString.Invariant(
            $"HTTP/1.1 {(int)status} {status}\r\nContent-Type: {type}; charset=utf-8\r\nContent-Length: {body.Length}\r\n");
        await stream.WriteAsync(Encoding.ASCII.GetBytes($"{start}{Rules}\r\n"), cancellation);
        if (!head[0].StartsWith("HEAD ", StringComparison.Ordinal))
            await stream.WriteAsync(body, cancellation);
    }

    private async Task<PageReply> ReplyToAsync(string[] head)
    {
        var hosts = head.Skip(1).Where(line => line.StartsWith("Host:", StringComparison.OrdinalIgnoreCase)).ToList();
        if (head[0].Split(' ') is not [var method, ['/', ..] target, "HTTP/1.1" or "HTTP/1.0"] || hosts is not [var host])
            return PageReply.Text(HttpStatusCode.BadRequest, "That is not an HTTP request with one Host header.");
        if (!address.Accepts(host["Host:".Length..].Trim()))
        {
            return PageReply.Text(
                HttpStatusCode.Forbidden, "The page is not served under this name. Add it with --ui-host NAME.");
        }

        if (method is not ("GET" or "HEAD"))
            return PageReply.Text(HttpStatusCode.MethodNotAllowed, "The page is read-only.");
        try
        {
            return await answer(target);
        }
        catch (Exception bug)
        {
            // A fault in drawing the page, as in a driver's Explain, must not cost a worker or end the plant's run.
            return PageReply.Text(HttpStatusCode.InternalServerError, $"The page could not be made. {bug.Message}");
        }
    }
}
