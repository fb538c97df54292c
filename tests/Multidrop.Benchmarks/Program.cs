using System.Globalization;
using Multidrop.Benchmarks;

// With no arguments, everything. Otherwise the parts to run: rtu dead write tcp many telemetry melsec lines devices start large.
// The soak runs only when asked for: soak MINUTES.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["worker", .. var work])
{
    Console.WriteLine(string.Join(' ', await Workers.RunAsync(work)));
    return 0;
}

if (args is ["soak", var minutes])
{
    var isFlat = await Soak.RunAsync(TimeSpan.FromMinutes(double.Parse(minutes, CultureInfo.InvariantCulture)));
    Console.WriteLine(isFlat ? "Memory, threads and handles are flat." : "Something has grown.");
    return isFlat ? 0 : 1;
}

await Programs.BuildPeersAsync();
(string Name, Func<Task> Run)[] parts =
[
    ("rtu", SerialParts.RateAsync), ("dead", SerialParts.DeadStationsAsync), ("write", SerialParts.WriteAsync),
    ("tcp", SocketParts.OneConnectionAsync), ("many", SocketParts.ManyConnectionsAsync), ("telemetry", SocketParts.TelemetryAsync),
    ("melsec", SocketParts.MelsecAsync), ("lines", SerialParts.HundredLinesAsync), ("devices", SocketParts.ThousandDevicesAsync),
    ("start", SocketParts.StartAsync), ("large", SocketParts.LargePlantAsync),
];
foreach (var (_, run) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
    await run();
return 0;
