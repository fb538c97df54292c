using System.Net;
using System.Net.Sockets;

namespace Multidrop.Benchmarks;

/// <summary>Takes OTLP over HTTP on loopback, and throws it away.</summary>
internal sealed class DiscardingBackend : IDisposable
{
    private readonly HttpListener listener = new();

    public DiscardingBackend()
    {
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            Address = $"http://{free.LocalEndpoint}/";
        }

        listener.Prefixes.Add(Address);
        listener.Start();
        _ = ServeAsync();
    }

    public string Address { get; }

    public void Dispose() => listener.Close();

    private async Task ServeAsync()
    {
        while (listener.IsListening)
        {
            var context = await listener.GetContextAsync();
            await context.Request.InputStream.CopyToAsync(Stream.Null);
            context.Response.Close();
        }
    }
}
