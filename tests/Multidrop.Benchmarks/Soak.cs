using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Simulation;

namespace Multidrop.Benchmarks;

/// <summary>
/// Runs a plant on pseudo-terminals and loopback under faults, with cancelled calls, passing subscribers, pulled adapters and
/// reloads, while clients use every extension. It fails unless memory, threads and handles end where they stood after the first
/// quarter.
/// </summary>
internal static class Soak
{
    private static readonly (string Driver, string Endpoint, int Stations, string Address)[] Lines =
    [
        ("modbus-rtu", "pty", 8, "hr:0[10]"), ("logoprint", "pty", 2, "flag1"), ("modbus-rtu", "tcp://127.0.0.1:0", 4, "hr:0"),
        ("modbus-tcp", "tcp://127.0.0.1:0", 2, "hr:0"), ("melsec", "tcp://127.0.0.1:0", 1, "D0[10]"), ("melsec", "udp://127.0.0.1:0", 1, "D0"),
        ("deutschmann", "tcp://127.0.0.1:0", 2, "position"), ("graf-syteco", "pty", 1, "var:260"), ("omron-nt", "pty", 4, "screen"),
    ];

    public static async Task<bool> RunAsync(TimeSpan duration)
    {
        using var tracing = new ActivityListener
        {
            ShouldListenTo = _ => true,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
        };
        ActivitySource.AddActivityListener(tracing);
        var folder = Directory.CreateTempSubdirectory();
        var servers = await Task.WhenAll(Lines.Select((_, line) => PlugInAsync(line, folder)));
        List<LinkOptions> links =
            [.. servers.Select((server, line) => Link(line, Lines[line].Endpoint == "pty" ? Port(line, folder) : server.Endpoint))];
        var builder = Host.CreateEmptyApplicationBuilder(null);
        using var clients = new SoakClients(folder, "l0-1");
        clients.RestartBroker();
        builder.Services.AddMultidrop(plant => Workers.Add(plant, links)).AddMultidrop(clients.AddExtensions);
        using var host = builder.Build();
        await host.StartAsync();
        var plant = host.Services.GetRequiredService<Plant>();
        _ = plant.Watch("*");

        var (watch, random, goodCalls) = (Stopwatch.StartNew(), new Random(1), 0L);
        List<(double Heap, double Threads, double Handles)> readings = [];
        Console.WriteLine("| minute | managed MB | resident MB | threads | handles | good calls |\n|---|---|---|---|---|---|");
        while (readings.Count < 20)
        {
            var line = random.Next(Lines.Length);
            var calls = Enumerable.Range(0, 8).Select(_ => CallAsync(plant, random.Next(Lines.Length), random.Next(300)));
            var calling = Task.WhenAll(calls);
            await clients.VisitAsync(random);
            goodCalls += (await calling).Count(good => good);
            switch (random.Next(12))
            {
                case 0:
                    servers[line].Line.Disconnect();
                    break;
                case 1 when Lines[line].Endpoint == "pty":
                    await servers[line].DisposeAsync();
                    servers[line] = await PlugInAsync(line, folder);
                    break;
                case 2:
                    links[line] = links[line]
                        .With(random.Next(2) == 0 ? "retries" : "offline-after", $"{random.Next(1, 4)}")
                        .With("max-backoff", $"{random.Next(1, 3)}s");
                    await plant.ReloadAsync(links);
                    break;
                case 3 when random.Next(10) == 0:
                    clients.RestartBroker();
                    break;
            }

            if (watch.Elapsed >= duration * (readings.Count + 1) / 20)
                readings.Add(Measure(watch.Elapsed, goodCalls));
        }

        var restarts = plant.Extensions.Sum(extension => extension.Restarts);
        Console.WriteLine($"Good visits: {string.Join(", ", clients.Successes)}. Restarts of extensions: {restarts}.");
        await host.StopAsync();
        folder.Delete(recursive: true);
        var (early, late) = (readings[4..10], readings[^4..]);
        return restarts == 0 && clients.Successes.Values.All(count => count > 0)
            && late.Min(one => one.Heap) < early.Max(one => one.Heap) * 1.25
            && late.Min(one => one.Threads) <= early.Max(one => one.Threads) + 2
            && late.Min(one => one.Handles) <= early.Max(one => one.Handles) + 2;
    }

    private static string Port(int line, DirectoryInfo folder) => Path.Combine(folder.FullName, $"tty{line}");

    private static LinkOptions Link(int line, string endpoint) => new($"l{line}", endpoint)
    {
        Timeout = TimeSpan.FromMilliseconds(300),
        Devices =
        [
            .. Enumerable.Range(1, Lines[line].Stations).Select(station => new DeviceOptions($"l{line}-{station}", Lines[line].Driver)
            {
                Station = Lines[line].Stations > 1 ? station : null,
                Every = TimeSpan.FromMilliseconds(100),
                Tags = line == 0 && station == 1
                    ? [new("t", Lines[line].Address), new(SoakClients.Setpoint, "hr:20") { Access = TagAccess.ReadWrite }]
                    : [new("t", Lines[line].Address)],
            }),
        ],
    };

    private static async Task<SimulatorServer> PlugInAsync(int line, DirectoryInfo folder)
    {
        var server = new SimulatorServer(plant => Workers.Add(plant, [Link(line, Lines[line].Endpoint)]));
        foreach (var fault in Enum.GetValues<Fault>())
            server.Line.FailRandomly(fault, 0.003);
        await server.StartAsync();
        File.Delete(Port(line, folder));
        if (Lines[line].Endpoint == "pty")
            File.CreateSymbolicLink(Port(line, folder), server.Endpoint);
        return server;
    }

    private static async Task<bool> CallAsync(Plant plant, int line, int patience)
    {
        using var cancellation = new CancellationTokenSource(patience);
        var subscriber = plant.Subscribe($"l{line}-1/t", cancellation.Token).CountAsync().AsTask();
        Task read = plant.Device<DeviceClient>($"l{line}-1").ReadAsync<object>(Lines[line].Address, cancellation.Token);
        await Task.WhenAll(read, subscriber).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return read.IsCompletedSuccessfully;
    }

    private static (double, double, double) Measure(TimeSpan elapsed, long goodCalls)
    {
        var heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
        using var self = Process.GetCurrentProcess();
        var (minute, resident) = (elapsed.TotalMinutes, self.WorkingSet64 / 1e6);
        Console.WriteLine($"| {minute:F1} | {heap:F1} | {resident:F0} | {self.Threads.Count} | {self.HandleCount} | {goodCalls} |");
        return (heap, self.Threads.Count, self.HandleCount);
    }
}
