using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;

namespace Multidrop.Benchmarks;

/// <summary>What the HTTP API adds to a write, and whether its streams keep up. Plant and clients share one process.</summary>
internal static class HttpParts
{
    private const int Writes = 2000;
    private const int Streams = 20;
    private const int Tags = 100;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan StreamTime = TimeSpan.FromSeconds(5);

    public static Task RunAsync() => Server.WithAsync("modbus", async server =>
    {
        var port = FreePort();
        Dictionary<string, string> settings = new()
        {
            ["listen"] = $"{port}",
            ["writes"] = "on",
            ["requests-per-second"] = "1000000",
            ["tokens.bench.secret"] = "bench",
            ["tokens.bench.role"] = "operate",
        };
        await using var host = new PlantBuilder().AddModbus().AddLink(LinkTo(server)).AddHttp(settings).Build();
        await host.StartAsync();
        await Task.Delay(TimeSpan.FromSeconds(2));
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = new($"http://127.0.0.1:{port}/api/v1/");
        client.DefaultRequestHeaders.Authorization = new("Bearer", "bench");

        var direct = await MedianAsync(() => host.Plant.WriteAsync("plc/tag0", 7));
        var overHttp = await MedianAsync(
            async () => (await client.PutAsJsonAsync("tags/plc/tag0", new { value = 7 })).EnsureSuccessStatusCode().Dispose());
        Console.WriteLine($"A write, median of {Writes}: {direct:F3} ms in the program, {overHttp:F3} ms through HTTP");

        var streams = await Task.WhenAll(Enumerable.Range(0, Streams).Select(_ => FollowAsync(client)));
        var slowest = streams.Min(one => one.Values) / StreamTime.TotalSeconds;
        Console.WriteLine(
            $"{Streams} streams: the slowest had {slowest:F0} values a second, " +
            $"and {streams.Sum(one => one.Gaps)} lines told of a loss");
    });

    private static LinkOptions LinkTo(Server server) => new("net", server.Endpoint)
    {
        Devices =
        [
            new("plc", "modbus-tcp")
            {
                Every = Period,
                Tags = [.. Enumerable.Range(0, Tags).Select(WritableTag)],
            },
        ],
    };

    private static TagOptions WritableTag(int number) => new($"tag{number}", $"hr:{number}") { Access = TagAccess.ReadWrite };

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>As many again come first, to warm up.</summary>
    private static async Task<double> MedianAsync(Func<Task> write)
    {
        List<double> times = [];
        while (times.Count < 2 * Writes)
        {
            var start = Stopwatch.GetTimestamp();
            await write();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times.Skip(Writes).Order().ElementAt(Writes / 2);
    }

    private static async Task<(int Values, int Gaps)> FollowAsync(HttpClient client)
    {
        using var reader = new StreamReader(await client.GetStreamAsync("stream"));
        var (values, gaps, clock) = (0, 0, Stopwatch.StartNew());
        while (clock.Elapsed < StreamTime && await reader.ReadLineAsync() is { } line)
        {
            values += line.StartsWith("data: {\"kind\":\"value\"", StringComparison.Ordinal) ? 1 : 0;
            gaps += line.Contains("\"missed\"", StringComparison.Ordinal) ? 1 : 0;
        }

        return (values, gaps);
    }
}
