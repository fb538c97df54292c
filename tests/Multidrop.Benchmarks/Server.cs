using System.Net;
using System.Net.Sockets;

namespace Multidrop.Benchmarks;

/// <summary>The C server on loopback, in a process of its own.</summary>
internal sealed record Server(int Port)
{
    public string Endpoint => $"tcp://127.0.0.1:{Port}";

    public static async Task WithAsync(string protocol, Func<Server, Task> measure)
    {
        using var process = Programs.Start(Programs.Peer("tcp_server"), protocol);
        try
        {
            await measure(new((int)Programs.Numbers(await process.StandardOutput.ReadLineAsync() ?? "")[0]));
        }
        finally
        {
            process.Kill();
        }
    }

    public string LinkInPlantFile(int number, string linkSettings, string deviceSettings) => $$"""
        multidrop.links.l{{number}} {
          endpoint = "{{Endpoint}}"
          {{linkSettings}}
          devices.d{{number}} { driver = modbus-tcp, {{deviceSettings}} }
        }
        """;

    /// <summary>It answers a request of zeros with the number of requests that it has served.</summary>
    public async Task<long> ServedAsync()
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, Port);
        var bytes = new byte[12];
        await client.GetStream().WriteAsync(bytes);
        await client.GetStream().ReadExactlyAsync(bytes.AsMemory(0, sizeof(long)));
        return BitConverter.ToInt64(bytes);
    }
}
