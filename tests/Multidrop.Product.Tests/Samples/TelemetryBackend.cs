using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;

namespace Multidrop.Product.Tests.Samples;

/// <summary>Takes OTLP over HTTP on loopback. Names travel in protobuf as plain text, so a body can be searched for them.</summary>
internal sealed class TelemetryBackend : IAsyncDisposable
{
    private readonly HttpListener listener = new();
    private readonly Channel<(string Path, string Body)> posts = Channel.CreateUnbounded<(string, string)>();
    private readonly List<(string Path, string Body)> seen = [];
    private readonly Task serving;

    public TelemetryBackend()
    {
        // HttpListener cannot choose a free port itself.
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            Endpoint = $"http://{free.LocalEndpoint}/";
        }

        listener.Prefixes.Add(Endpoint);
        listener.Start();
        serving = ServeAsync();
    }

    public string Endpoint { get; }

    public async Task ReceivesAsync(string path, string text)
    {
        using var limit = new CancellationTokenSource(60.Seconds());
        while (!seen.Any(post => post.Path == path && post.Body.Contains(text)))
            seen.Add(await posts.Reader.ReadAsync(limit.Token));
    }

    public async ValueTask DisposeAsync()
    {
        listener.Close();
        await Task.WhenAny(serving);
    }

    private async Task ServeAsync()
    {
        while (true)
        {
            var call = await listener.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream, Encoding.Latin1);
            posts.Writer.TryWrite((call.Request.RawUrl ?? "", await body.ReadToEndAsync()));
            call.Response.Close();
        }
    }
}
