using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Modbus;
using OpenTelemetry;
using OpenTelemetry.Exporter;

namespace Multidrop.Benchmarks;

/// <summary>Multidrop's side of each measurement: a fresh process, the public API, default settings, and every value checked.</summary>
internal static class Workers
{
    /// <summary>Time for the JIT to finish optimising.</summary>
    public static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(5);

    /// <summary>A timeout that outlasts the pauses of a contest.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static readonly string[] LoadColumns = ["cores", "peak MB", "good samples a second", "skipped polls"];

    private static long reads;

    public static Task<double[]> RunAsync(string[] args)
    {
        int Number(int index) => int.Parse(args[index], CultureInfo.InvariantCulture);
        return args[0] switch
        {
            "rtu" or "rtu-writes" => SerialAsync(args[1], Number(2), Number(3), writes: args[0] == "rtu-writes"),
            "calls" or "traced-calls" or "polls" or "melsec" =>
                SocketAsync(args[0], Number(1), Number(2), Number(3), Number(4), args.ElementAtOrDefault(5)),
            "file" => FileAsync(args[1], Number(2)),
            "bare" => BareAsync(Number(1), Number(4)),
            "lines" => LoadAsync(args.Skip(1).Select((port, line) => new LinkOptions($"l{line}", port)
            {
                Devices = Stations($"l{line}-", TimeSpan.FromSeconds(5)),
            })),
            _ => LoadAsync(Enumerable.Range(0, Number(2)).Select(link => Tcp(link, Number(1), new($"d{link}", "modbus-tcp")
            {
                Tags = [.. Enumerable.Range(0, 100).Select(tag => new TagOptions($"t{tag}", $"hr:{tag}"))],
            }))),
        };
    }

    public static void Add(PlantBuilder plant, IEnumerable<LinkOptions> links)
    {
        plant.AddModbus().AddMelsec().AddOmronNt().AddGrafSyteco().AddDeutschmann();
        foreach (var link in links)
            plant.AddLink(link);
    }

    private static List<DeviceOptions> Stations(string prefix, TimeSpan every) =>
    [
        .. Enumerable.Range(1, 31).Select(station => new DeviceOptions($"{prefix}{station}", "modbus-rtu")
        {
            Station = station,
            Every = every,
            Tags = [new("t", "hr:0[10]")],
        }),
    ];

    private static LinkOptions Tcp(int number, int port, DeviceOptions device) =>
        new($"l{number}", $"tcp://127.0.0.1:{port}") { Devices = [device] };

    private static async Task<Plant> StartAsync(IEnumerable<LinkOptions> links, string? backend = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddMultidrop(plant => Add(plant, links));
        if (backend is not null)
        {
            builder.Services.AddOpenTelemetry()
                .WithTracing(tracing => tracing.AddSource("Multidrop"))
                .WithMetrics(metrics => metrics.AddMeter("Multidrop"))
                .UseOtlpExporter(OtlpExportProtocol.HttpProtobuf, new(backend));
        }

        var host = builder.Build();
        await host.StartAsync();
        return host.Services.GetRequiredService<Plant>();
    }

    private static async Task<double[]> SerialAsync(string port, int baud, int seconds, bool writes)
    {
        var timeout = TimeSpan.FromMilliseconds(200);
        var plant = await StartAsync([new("line", port) { Baud = baud, Timeout = timeout, Devices = Stations("", TimeSpan.Zero) }]);
        _ = CountSamplesAsync(plant);
        var (end, random) = (Task.Delay(TimeSpan.FromSeconds(seconds + 1)), new Random(1));
        while (writes && !end.IsCompleted)
        {
            await Task.Delay(random.Next(5, 30));
            var nanoseconds = (long)(Stopwatch.GetTimestamp() * (1e9 / Stopwatch.Frequency));
            await plant.Device<ModbusClient>($"{random.Next(1, 32)}").WriteAsync("hr:100:i64", nanoseconds);
        }

        await end;
        return [reads];
    }

    private static async Task<double[]> SocketAsync(
        string mode, int port, int connections, int inFlight, int seconds, string? backend)
    {
        var plant = await StartAsync(
            Enumerable.Range(0, connections).Select(link => Tcp(link, port, new($"d{link}", mode == "melsec" ? "melsec" : "modbus-tcp")
            {
                Every = TimeSpan.Zero,
                ["trace-every"] = mode == "traced-calls" ? "0s" : null,
                Tags = mode == "polls" ? [new("t", "hr:0[10]")] : [],
            }) with
            { InFlight = inFlight, Timeout = Patience }),
            backend);
        if (mode == "polls")
            _ = CountSamplesAsync(plant);
        for (var caller = 0; mode != "polls" && caller < connections * inFlight; caller++)
        {
            var device = plant.Device<DeviceClient>($"d{caller % connections}");
            _ = CountReadsAsync(device is ModbusClient modbus
                ? () => modbus.ReadHoldingRegistersAsync(0, 10)
                : () => ((Melsec.MelsecClient)device).ReadWordsAsync("D0", 10));
        }

        return await AllocationAsync(seconds);
    }

    private static async Task<double[]> FileAsync(string file, int tags)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddMultidrop(plant => plant.AddModbus().FromFile(file));
        var host = builder.Build();
        await host.StartAsync();
        await host.Services.GetRequiredService<Plant>().Subscribe("*")
            .Where(sample => sample.Quality == Quality.Good).DistinctBy(sample => (sample.Device, sample.Tag))
            .Take(tags).CountAsync();
        using var self = Process.GetCurrentProcess();
        return [self.PeakWorkingSet64 / 1e6];
    }

    private static Task<double[]> BareAsync(int port, int seconds)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Connect(IPAddress.Loopback, port);
        new Thread(() =>
        {
            var (request, reply) = (Convert.FromHexString("01FF0A000000000020440A00"), new byte[22]);
            var stream = new NetworkStream(socket);
            while (true)
            {
                stream.Write(request);
                stream.ReadExactly(reply);
                Count(reply[20] == 9);
            }
        })
        { IsBackground = true }.Start();
        return AllocationAsync(seconds);
    }

    private static async Task<double[]> LoadAsync(IEnumerable<LinkOptions> links)
    {
        const int Seconds = 15;
        _ = CountSamplesAsync(await StartAsync(links));
        await Task.Delay(TimeSpan.FromSeconds(10));
        var (cpu, before, watch) = (Environment.CpuUsage.TotalTime, Interlocked.Read(ref reads), Stopwatch.StartNew());
        await Task.Delay(TimeSpan.FromSeconds(Seconds));
        using var self = Process.GetCurrentProcess();
        var cores = (Environment.CpuUsage.TotalTime - cpu) / watch.Elapsed;
        return [cores, self.PeakWorkingSet64 / 1e6, (reads - before) / watch.Elapsed.TotalSeconds, SkippedPolls()];
    }

    /// <summary>Since the plant's start.</summary>
    private static long SkippedPolls()
    {
        long skipped = 0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
            (instrument.Name == "multidrop.polls.skipped" ? listener : null)?.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => skipped += count);
        listener.Start();
        listener.RecordObservableInstruments();
        return skipped;
    }

    private static async Task<double[]> AllocationAsync(int seconds)
    {
        await Task.Delay(WarmUp);
        var (before, allocated) = (Interlocked.Read(ref reads), GC.GetTotalAllocatedBytes(precise: true));
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        return [(double)(GC.GetTotalAllocatedBytes(precise: true) - allocated) / (Interlocked.Read(ref reads) - before)];
    }

    private static async Task CountReadsAsync(Func<Task<ushort[]>> read)
    {
        while (true)
            Count((await read())[9] == 9);
    }

    private static async Task CountSamplesAsync(Plant plant)
    {
        await foreach (var sample in plant.Subscribe("*"))
        {
            if (sample.Quality == Quality.Good)
                Count(sample.Value is ushort or (ushort[] and [.., 9]));
        }
    }

    private static void Count(bool isRight)
    {
        if (!isRight)
            Environment.FailFast("A wrong value was read.");
        Interlocked.Increment(ref reads);
    }
}
