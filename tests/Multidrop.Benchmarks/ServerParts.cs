using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Multidrop.Benchmarks;

/// <summary>
/// The Modbus server inside the real tool, with its defaults. Its clients are libmodbus's, and check each reply.
/// </summary>
internal static class ServerParts
{
    private const int Baud = 38400;
    private const int Seconds = 3;

    /// <summary>The runtime needs so long to compile the hot path for good.</summary>
    private const int WarmUpSeconds = 5;

    private static readonly Client Clients = new("libmodbus", Programs.Peer("libmodbus_client"), "tcp");

    public static Task GatewayAsync() => Rounds.RunAsync(
        $"Eight clients through a gateway to RTU at {Baud} baud; the silence must be {SerialParts.Silence(Baud) * 1e6:F0} µs",
        ["% of the limit", "% by the median exchange", "shortest silence, µs"],
        [
            new("multidrop gateway, 31 stations", () => MeasureLineAsync(port => ThroughGatewayAsync(port, stations: 31))),
            new("multidrop gateway, 1 station", () => MeasureLineAsync(port => ThroughGatewayAsync(port, stations: 1))),
            new("a bare C loop on the line itself", () => MeasureLineAsync(
                port => Programs.NumbersAsync(Programs.Peer("bare_rtu_client"), "rtu", port, Baud, WarmUpSeconds + Seconds, 31))),
        ],
        most: 3);

    public static Task MappedAsync() => Server.WithAsync("modbus", async device =>
    {
        var (plant, port) = (Path.GetTempFileName(), FreePort());
        var registers = Enumerable.Range(0, 10).ToList();
        await File.WriteAllLinesAsync(plant,
        [
            device.LinkInPlantFile(1, "", string.Join(", ", registers.Select(n => $"tags.t{n} = \"hr:{n}\""))),
            $"multidrop.modbus-server.listen = {port}",
            .. registers.Select(n => $"multidrop.modbus-server.units.1.map.\"hr:{n}\" = \"d1/t{n}\""),
        ]);
        using var ours = Programs.Start("dotnet", Programs.Tool, "run", plant, "--changes", "--log-level", "error");
        using var theirs = Programs.Start(Programs.Peer("libmodbus_server"));
        try
        {
            var theirPort = (int)Programs.Numbers(await theirs.StandardOutput.ReadLineAsync() ?? "")[0];
            while (await ours.StandardOutput.ReadLineAsync() is { } line && !line.Contains("d1/t9", StringComparison.Ordinal))
                continue;
            await Clients.RunAsync(port, 1, 2 * WarmUpSeconds);
            foreach (var connections in (int[])[1, 64])
            {
                await Rounds.RunAsync(
                    $"Reads of 10 mapped registers on {connections} connection(s)",
                    ["reads a second", "server's CPU for each, µs"],
                    [
                        new("Multidrop", () => MeasureReadsAsync(ours, port, connections)),
                        new("libmodbus", () => MeasureReadsAsync(theirs, theirPort, connections)),
                    ],
                    "libmodbus");
            }
        }
        finally
        {
            ours.Kill();
            theirs.Kill();
            File.Delete(plant);
        }
    });

    private static async Task<double[]> MeasureLineAsync(Func<object, Task<double[]>> run)
    {
        var (_, seen) = await SerialParts.WithResponderAsync(Baud, lines: 1, dead: 0, WarmUpSeconds, ports => run(ports[0]));
        return [100 * seen[0] * SerialParts.Exchange(Baud), 100 * seen[1] * SerialParts.Exchange(Baud), seen[2]];
    }

    private static async Task<double[]> ThroughGatewayAsync(object line, int stations)
    {
        var port = FreePort();
        using var gateway = Programs.Start(
            "dotnet", Programs.Tool, "gateway", "--endpoint", line, "--baud", Baud, "--listen", port);
        try
        {
            await gateway.StandardOutput.ReadLineAsync();
            return await Clients.RunAsync(port, 8, WarmUpSeconds + Seconds, stations);
        }
        finally
        {
            gateway.Kill();
        }
    }

    /// <summary>The client warms up for half a second before it counts.</summary>
    private static async Task<double[]> MeasureReadsAsync(Process server, int port, int connections)
    {
        var before = server.TotalProcessorTime;
        var rate = (await Clients.RunAsync(port, connections, Seconds))[0];
        server.Refresh();
        return [rate, (server.TotalProcessorTime - before).TotalMicroseconds / (rate * (Seconds + 0.5))];
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
