using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Multidrop.Benchmarks;

/// <summary>The measurements on loopback.</summary>
internal static class SocketParts
{
    private const int Seconds = 2;

    private static readonly string[] Columns = ["reads a second", "bytes allocated for each"];

    public static Task OneConnectionAsync() => WithServerAsync("modbus", port => Rounds.RunAsync(
        "Modbus TCP, one connection, 10 registers", Columns,
        [
            Ours("Multidrop", "calls", port, 1, 1), Ours("Multidrop, in-flight = 16", "calls", port, 1, 16),
            ("run --changes", () => ToolAsync(port, 1, 1)), ("run --changes, in-flight = 16", () => ToolAsync(port, 1, 16)), .. Peers(port, 1),
        ],
        "libmodbus"));

    public static Task ManyConnectionsAsync() => WithServerAsync("modbus", port => Rounds.RunAsync(
        "Modbus TCP, 64 connections", Columns,
        [Ours("Multidrop", "calls", port, 64, 1), ("run --changes", () => ToolAsync(port, 64, 1)), .. Peers(port, 64)], "libmodbus"));

    public static Task TelemetryAsync() => WithServerAsync("modbus", async port =>
    {
        using var backend = new DiscardingBackend();
        (string, Func<Task<double[]>>) Exporting(string name, string mode) =>
            (name, () => Programs.Ours(name, mode).RunAsync(port, 1, 1, Seconds, backend.Address));
        await Rounds.RunAsync(
            "Traces and metrics exported over OTLP, one connection, polls",
            Columns, [Ours("without", "polls", port, 1, 1), Exporting("default", "polls")], "without");
        await Rounds.RunAsync(
            "Traces and metrics exported over OTLP, one connection, calls",
            Columns, [Ours("without", "calls", port, 1, 1), Exporting("default", "calls"), Exporting("every call traced", "traced-calls")], "without");
    });

    public static Task MelsecAsync() => WithServerAsync("melsec", port => Rounds.RunAsync(
        "MELSEC, binary on TCP, 10 words", Columns, [Ours("Multidrop", "melsec", port, 1, 1), Ours("a bare socket loop", "bare", port, 1, 1)], "a bare socket loop"));

    public static Task ThousandDevicesAsync() => WithServerAsync("modbus", port => Rounds.RunAsync(
        "TCP devices with 100 tags each, polled every second and subscribed to", Workers.LoadColumns,
        [("100 devices", () => Programs.Ours("", "devices").RunAsync(port, 100)), ("1,000 devices", () => Programs.Ours("", "devices").RunAsync(port, 1000))], most: 1));

    /// <summary>The tags are in CSV lists of 100, one for each device.</summary>
    public static Task LargePlantAsync() => WithServerAsync("modbus", port => Rounds.RunAsync(
        "From the start of a process until every tag of a plant file has a good value",
        ["seconds", "peak MB"],
        [.. ((int[])[1, 100, 1000]).Select(devices => ($"{devices * 100:N0} tags", new Func<Task<double[]>>(async () =>
        {
            var folder = Directory.CreateTempSubdirectory();
            var rows = Enumerable.Range(0, 100).Select(tag => $"t{tag},hr:{tag}").Prepend("name,address").ToList();
            for (var n = 0; n < devices; n++)
                await File.WriteAllLinesAsync(Path.Combine(folder.FullName, $"d{n}.csv"), rows);
            var file = Path.Combine(folder.FullName, "plant.hocon");
            await File.WriteAllLinesAsync(file, Enumerable.Range(0, devices).Select(n =>
                $"multidrop.links.l{n} {{ endpoint = \"tcp://127.0.0.1:{port}\", devices.d{n} {{ driver = modbus-tcp, tags-file = d{n}.csv }} }}"));
            var watch = Stopwatch.StartNew();
            var peak = await Programs.Ours("", "file").RunAsync(file, devices * 100);
            watch.Stop();
            folder.Delete(recursive: true);
            return [watch.Elapsed.TotalSeconds, .. peak];
        })))]));

    public static Task StartAsync() => WithServerAsync("modbus", port => Rounds.RunAsync("multidrop read", ["start to exit, s"], [("Multidrop", async () =>
    {
        var watch = Stopwatch.StartNew();
        await Programs.OutputAsync("dotnet", Programs.Tool, "read", "--driver", "modbus-tcp", "--endpoint", $"tcp://127.0.0.1:{port}", "hr:0[10]");
        return [watch.Elapsed.TotalSeconds];
    })]));

    private static (string, Func<Task<double[]>>) Ours(string name, string mode, int port, int connections, int inFlight) =>
        (name, () => Programs.Ours(name, mode).RunAsync(port, connections, inFlight, Seconds));

    private static IEnumerable<(string, Func<Task<double[]>>)> Peers(int port, int connections) =>
        Programs.Peers.Select(peer => (peer.Name, new Func<Task<double[]>>(() => peer.RunAsync("tcp", port, connections, Seconds))));

    /// <summary>The tool prints nothing while values stay the same, so the server counts its reads.</summary>
    private static async Task<double[]> ToolAsync(int port, int connections, int inFlight)
    {
        var file = Path.GetTempFileName();
        var tags = string.Join(", ", Enumerable.Range(0, inFlight).Select(tag => $"t{tag} = \"hr:{200 * tag}[10]\""));
        await File.WriteAllLinesAsync(file, Enumerable.Range(0, connections).Select(link =>
            $"multidrop.links.l{link} {{ endpoint = \"tcp://127.0.0.1:{port}\", in-flight = {inFlight}, devices.d{link} {{ driver = modbus-tcp, every = 0s, tags {{ {tags} }} }} }}"));
        var running = Programs.OutputAsync("dotnet", Programs.Tool, "run", file, "--changes", "--json", "--log-level", "error", "--for", $"{Workers.WarmUp.Seconds + Seconds + 1}s");
        await Task.Delay(Workers.WarmUp + TimeSpan.FromSeconds(1));
        var (before, watch) = (await ServedAsync(port), Stopwatch.StartNew());
        await Task.Delay(TimeSpan.FromSeconds(Seconds));
        var rate = (await ServedAsync(port) - before) / watch.Elapsed.TotalSeconds;
        await running;
        File.Delete(file);
        return [rate];
    }

    /// <summary>The server answers a request of zeros with the number of requests that it has served.</summary>
    private static async Task<long> ServedAsync(int port)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port);
        var bytes = new byte[12];
        await client.GetStream().WriteAsync(bytes);
        await client.GetStream().ReadExactlyAsync(bytes.AsMemory(0, 8));
        return BitConverter.ToInt64(bytes);
    }

    private static async Task WithServerAsync(string protocol, Func<int, Task> measure)
    {
        using var server = Programs.Start(Programs.Peer("tcp_server"), protocol);
        try
        {
            await measure((int)Programs.Numbers(await server.StandardOutput.ReadLineAsync() ?? "")[0]);
        }
        finally
        {
            server.Kill();
        }
    }
}
