using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;

namespace Multidrop.Benchmarks;

/// <summary>The HTTP API of the tool's own process: what it adds to a write, and what its clients cost the polls.</summary>
internal static class HttpParts
{
    private const int Writes = 2000;
    private const int Streams = 20;
    private const int Flooders = 64;

    private static readonly TimeSpan Span = TimeSpan.FromSeconds(5);

    public static Task RunAsync() => Server.WithAsync("modbus", async server =>
    {
        await WriteAsync(server);

        // 100 tags every 20 ms are 5,000 values a second.
        await using (var busy = await ServedTool.StartAsync(Link(server, "net", stations: 1, tags: 100, "20ms")))
        {
            await StreamAsync(busy);
            await FloodAsync(busy, server);
        }

        var links = Enumerable.Range(1, 100).Select(number => Link(server, $"net{number}", stations: 30, tags: 34, "10s"));
        await using var large = await ServedTool.StartAsync(string.Concat(links));
        await LookAsync(large);
    });

    private static string Link(Server server, string name, int stations, int tags, string every) => $$"""
        multidrop.links.{{name}} {
          endpoint = "{{server.Endpoint}}"
          devices.{{name}}-plc {
            driver = modbus-tcp, every = {{every}}, {{(stations == 1 ? "station = 1" : $"stations = \"1-{stations}\"")}}
            tags { {{string.Join(", ", Enumerable.Range(0, tags).Select(Tag))}} }
          }
        }

        """;

    private static string Tag(int number) => $$"""t{{number}} { address = "hr:{{number}}", access = read-write }""";

    private static async Task WriteAsync(Server server)
    {
        await using var tool = await ServedTool.StartAsync(
            Link(server, "net", stations: 1, tags: 1, "1s") + "multidrop.http.requests-per-second = 1000000");
        await using var host = new PlantBuilder().AddModbus()
            .AddLink(new("net", server.Endpoint) { Devices = [new("plc", "modbus-tcp") { Tags = [new("t0", "hr:0")] }] }).Build();
        await host.StartAsync();

        async Task PutAsync() =>
            (await tool.Client.PutAsJsonAsync("api/v1/tags/net-plc/t0", new { value = 7 })).EnsureSuccessStatusCode().Dispose();

        await Rounds.RunAsync("A write", ["median, ms"],
        [
            new("In the program", async () => [await MedianAsync(Writes, () => host.Plant.WriteAsync("plc/t0", 7))]),
            new("Through HTTP", async () => [await MedianAsync(Writes, PutAsync)]),
        ]);
    }

    private static Task StreamAsync(ServedTool tool) => Rounds.RunAsync(
        "Event streams", ["values a second, slowest", "losses", "plant's CPU, %"],
        [
            new($"{Streams} streams", async () =>
            {
                var before = tool.ProcessorTime;
                var streams = await Task.WhenAll(Enumerable.Range(0, Streams).Select(_ => FollowAsync(tool.Client)));
                var load = 100 * ((tool.ProcessorTime - before) / Span);
                return [streams.Min(one => one.Values) / Span.TotalSeconds, streams.Sum(one => one.Losses), load];
            }),
        ]);

    /// <summary>The flood asks for nothing that reaches the device, so all that the device is asked are polls.</summary>
    private static Task FloodAsync(ServedTool tool, Server server)
    {
        Rival With(string name, int clients) => new(name, async () =>
        {
            var (before, clock) = (await server.ServedAsync(), Stopwatch.StartNew());
            var refusals = Task.WhenAll(Enumerable.Range(0, clients).Select(async _ =>
            {
                var refused = 0;
                while (clock.Elapsed < Span)
                {
                    using var reply = await tool.Client.GetAsync("api/v1/tags");
                    refused += reply.StatusCode == HttpStatusCode.TooManyRequests ? 1 : 0;
                }

                return refused;
            }));
            await Task.WhenAll(refusals, Task.Delay(Span));
            var polls = await server.ServedAsync() - before;
            return [polls / clock.Elapsed.TotalSeconds, (await refusals).Sum() / Span.TotalSeconds];
        });

        return Rounds.RunAsync(
            "A flood", ["polls a second, of 50", "refusals a second"],
            [With("Quiet", 0), With($"{Flooders} connections", Flooders)]);
    }

    private static Task LookAsync(ServedTool tool)
    {
        // A browser asks once a second, and so never waits for the rest that follows a long list.
        Rival Asking(string name, string query) => new(
            name,
            async () => [await MedianAsync(5, () => tool.Client.GetStringAsync($"state?{query}"), TimeSpan.FromSeconds(0.2))]);

        return Rounds.RunAsync(
            "The page with 3,000 stations and 102,000 tags", ["a refresh, ms"],
            [Asking("Whole plant", ""), Asking("Filtered", "filter=t33"), Asking("One device", "device=net77-plc-3")]);
    }

    /// <summary>As many again come first, to warm up.</summary>
    private static async Task<double> MedianAsync(int count, Func<Task> step, TimeSpan pause = default)
    {
        List<double> times = [];
        while (times.Count < 2 * count)
        {
            var start = Stopwatch.GetTimestamp();
            await step();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            await Task.Delay(pause);
        }

        return times.Skip(count).Order().ElementAt(count / 2);
    }

    private static async Task<(int Values, int Losses)> FollowAsync(HttpClient client)
    {
        using var reader = new StreamReader(await client.GetStreamAsync("api/v1/stream"), bufferSize: 64 * 1024);
        while (await reader.ReadLineAsync() is not (null or "event: ready"))
        {
            // The snapshot does not count.
        }

        var (values, losses, clock) = (0, 0, Stopwatch.StartNew());
        while (clock.Elapsed < Span && await reader.ReadLineAsync() is { } line)
        {
            values += line.StartsWith("data: {\"kind\":\"value\"", StringComparison.Ordinal) ? 1 : 0;
            losses += line.Contains("\"missed\"", StringComparison.Ordinal) ? 1 : 0;
        }

        return (values, losses);
    }
}
