using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Telemetry;

public sealed class ExportTests
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";

    [Fact]
    public async Task AShortCallFlushesAllThreeSignalsOverHttpInItsCallersTrace()
    {
        await using var bench = await Bench.StartAsync();
        bench.Server.Line.SetDead("device");
        using var backend = new TcpListener(IPAddress.Loopback, 0);
        backend.Start();
        var bodies = new ConcurrentDictionary<string, string>();
        var serving = ServeAsync(backend, bodies);
        var start = Bench.Process(["write", .. bench.Flags, "hr:1=1", "--timeout", "50ms", "--log-level", "warning"]);
        start.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{backend.LocalEndpoint}";
        start.Environment["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = $"http://{backend.LocalEndpoint}/elsewhere";
        start.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        start.Environment["OTEL_EXPORTER_OTLP_TIMEOUT"] = "50000";
        start.Environment["TRACEPARENT"] = $"00-{TraceId}-00f067aa0ba902b7-01";

        var result = await OutsideProgram.RunAsync(start);
        backend.Stop();
        await Task.WhenAny(serving);

        var id = Encoding.Latin1.GetString(Convert.FromHexString(TraceId));
        Assert.Equal(1, result.ExitCode);
        Assert.Contains($"trace={TraceId}", result.Errors);
        AssertHolds(bodies["/v1/traces"], "modbus-tcp write", "exchange", "error.type", id);
        AssertHolds(bodies["/v1/metrics"], "multidrop.exchanges", "multidrop.device.state");
        Assert.DoesNotContain("multidrop.end", bodies["/v1/metrics"], StringComparison.Ordinal);
        AssertHolds(bodies["/elsewhere"], "failed as outcome-unknown", id);
    }

    [Fact]
    public async Task EachOf3000StationsKeepsItsOwnSeries()
    {
        await using var bench = await Bench.StartAsync();
        using var backend = new TcpListener(IPAddress.Loopback, 0);
        backend.Start();
        var bodies = new ConcurrentDictionary<string, string>();
        var serving = ServeAsync(backend, bodies);
        var plant = bench.Save("large.hocon", string.Join('\n',
            from link in Enumerable.Range(0, 15)
            from station in Enumerable.Range(1, 200)
            select $$"""
                multidrop.links.l{{link}}.endpoint = "{{bench.Server.Endpoint}}"
                multidrop.links.l{{link}}.devices.d{{link}}-{{station}} { driver = modbus-tcp, station = {{station}} }
                """));
        var start = Bench.Process("run", plant, "--for", "0s");
        start.Environment["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"] = $"http://{backend.LocalEndpoint}/m";
        start.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        start.Environment["OTEL_EXPORTER_OTLP_TIMEOUT"] = "50000";

        await OutsideProgram.RunAsync(start);
        backend.Stop();
        await Task.WhenAny(serving);

        Assert.Equal(3000 * Enum.GetValues<DeviceState>().Length, bodies["/m"].AsSpan().Count("multidrop.state"));
    }

    [Fact]
    public async Task ABackendThatNeverAnswersIsNotWaitedFor()
    {
        await using var bench = await Bench.StartAsync();
        using var backend = new TcpListener(IPAddress.Loopback, 0);
        backend.Start();
        var start = Bench.Process(["read", .. bench.Flags, "hr:0"]);
        start.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{backend.LocalEndpoint}";

        // Each export would wait for an hour, which is far beyond the test's patience.
        foreach (var signal in (string[])["TRACES", "METRICS", "LOGS"])
            start.Environment[$"OTEL_EXPORTER_OTLP_{signal}_TIMEOUT"] = "3600000";
        var result = await OutsideProgram.RunAsync(start);

        Assert.Equal(new(0, "hr:0 = 0\n", ""), result);
    }

    private static void AssertHolds(string body, params string[] texts) =>
        Assert.All(texts, text => Assert.Contains(text, body, StringComparison.Ordinal));

    /// <summary>
    /// Keeps the bodies by path. Protocol Buffers leave names and ids as they are, so they can be searched as text.
    /// </summary>
    private static async Task ServeAsync(TcpListener listener, ConcurrentDictionary<string, string> bodies)
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
            var (path, body) = ((await reader.ReadLineAsync())!.Split(' ')[1], Array.Empty<char>());
            while (await reader.ReadLineAsync() is { Length: > 0 } header)
            {
                if (header.Split(": ") is ["Content-Length", var length])
                    body = new char[int.Parse(length, System.Globalization.CultureInfo.InvariantCulture)];
            }

            await reader.ReadBlockAsync(body);
            bodies[path] = bodies.GetValueOrDefault(path) + new string(body);
            await client.GetStream().WriteAsync("HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray());
        }
    }
}
