using System.Globalization;
using Multidrop.Benchmarks;

// The arguments name the parts to run; with none, all of them run. The soak runs only when asked for: soak MINUTES.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["worker", .. var work])
{
    Console.WriteLine(string.Join(' ', await Workers.RunAsync(work)));
    return 0;
}

if (args is ["history-worker", .. var recording])
{
    Console.WriteLine(string.Join(' ', await HistoryParts.WorkAsync(recording)));
    return 0;
}

if (args is ["mqtt-worker", var subject])
{
    await MqttParts.WorkAsync(subject);
    return 0;
}

if (args is ["soak", var minutes])
{
    var isFlat = await Soak.RunAsync(TimeSpan.FromMinutes(double.Parse(minutes, CultureInfo.InvariantCulture)));
    Console.WriteLine(isFlat ? "Memory, threads and handles are flat." : "Something has grown.");
    return isFlat ? 0 : 1;
}

(string Name, Func<Task> Run)[] parts =
[
    ("rtu", SerialParts.RateAsync), ("dead", SerialParts.DeadStationsAsync), ("write", SerialParts.WriteAsync),
    ("outage", OutageParts.RunAsync),
    ("tcp", SocketParts.OneConnectionAsync), ("many", SocketParts.ManyConnectionsAsync),
    ("telemetry", SocketParts.TelemetryAsync), ("melsec", SocketParts.MelsecAsync), ("allocation", SocketParts.AllocationAsync),
    ("lines", SerialParts.HundredLinesAsync), ("devices", SizeParts.ThousandDevicesAsync),
    ("large", SizeParts.LargePlantAsync), ("start", SizeParts.OneReadAsync), ("http", HttpParts.RunAsync),
    ("history", HistoryParts.RecordingAsync), ("history-query", HistoryQueryParts.RunAsync),
    ("mqtt", MqttParts.BatchesAsync), ("mqtt-topics", MqttParts.TopicsAsync), ("mqtt-backlog", MqttParts.BacklogAsync),
    ("gateway", ServerParts.GatewayAsync), ("mapped", ServerParts.MappedAsync),
];
var names = parts.Select(part => part.Name).ToList();
if (args.Except(names).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no part '{unknown}'. Give some of {string.Join(' ', names)}, or soak MINUTES.");
    return 2;
}

await Programs.BuildPeersAsync();
foreach (var (_, run) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
    await run();
return 0;
