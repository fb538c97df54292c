using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Protocol;

namespace Multidrop.Benchmarks;

/// <summary>
/// From devices whose every value changes with each poll, through mosquitto on loopback, to a subscriber that counts.
/// </summary>
internal static class MqttParts
{
    private const int TagsOfDevice = 100;
    private const string Sparkplug = "format = sparkplug, group = works, node = hall2";
    private const string History = "multidrop.history.path = history.db";

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Outage = TimeSpan.FromSeconds(20);

    private static readonly string[] Columns =
        ["live values a second", "% of those polled", "cores", "µs of CPU a value", "peak MB", "the broker's cores",
            "ms to the subscriber, p99"];

    public static Task BatchesAsync() => Rounds.RunAsync(
        "1,000 devices with 100 changing tags each, polled every second and published",
        Columns,
        [Publishing("JSON, batched", 1000, "batch = on", withoutDelay: true),
            Publishing("Sparkplug", 1000, Sparkplug, withoutDelay: true)],
        most: 3);

    public static Task TopicsAsync() => Rounds.RunAsync(
        "One topic for each tag, retained and at QoS 1",
        Columns,
        [
            Publishing("300 devices, MQTT 5", 300, ""), Publishing("300 devices, MQTT 3.1.1", 300, "version = 3.1.1"),
            new("A bare MQTTnet loop, MQTT 5", BareAsync),
        ],
        most: 3);

    public static Task BacklogAsync() => Rounds.RunAsync(
        "The backlog of 20 s at 10,000 values a second, from the history and beside the live values",
        ["seconds from the broker's return", "values from the backlog", "polled before its return"],
        [Forwarding("One topic for each tag", ""), Forwarding("Sparkplug", Sparkplug)],
        most: 3);

    /// <summary>The publishing process: a plant file, or the port for the bare loop. It runs until its input ends.</summary>
    public static async Task WorkAsync(string subject)
    {
        var end = Task.Factory.StartNew(
            Console.In.ReadToEnd, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (int.TryParse(subject, out var port))
        {
            await Task.WhenAny(end, PublishBareAsync(port)).Unwrap();
            return;
        }

        await using var host = new PlantBuilder().AddModbus().AddHistory().AddMqtt().FromFile(subject).Build();
        await host.StartAsync();
        await end;
    }

    private static Rival Publishing(string name, int devices, string settings, bool withoutDelay = false) => new(name, async () =>
    {
        using var bench = new Bench();
        await bench.StartBrokerAsync(withoutDelay);
        return await MeasureAsync(bench, bench.StartWorker(bench.WritePlant(devices, settings, "")));
    });

    private static async Task<double[]> BareAsync()
    {
        using var bench = new Bench();
        await bench.StartBrokerAsync();
        var row = await MeasureAsync(bench, bench.StartWorker(bench.Port));
        return [row[0], 0, .. row[2..6]];
    }

    private static Rival Forwarding(string name, string settings) => new(name, async () =>
    {
        using var bench = new Bench();
        bench.StartWorker(bench.WritePlant(100, settings, History));
        while (bench.Devices.Served == 0)
            await Task.Delay(10);
        await Task.Delay(Outage);
        var (polled, returnedAt) = (bench.Devices.Served, Stopwatch.GetTimestamp());
        await bench.StartBrokerAsync();
        while (Stopwatch.GetElapsedTime(returnedAt) < 2 * Outage
            && (bench.Counter.Historical < polled || Stopwatch.GetElapsedTime(bench.Counter.LastHistoricalAt).TotalSeconds < 2))
        {
            await Task.Delay(100);
        }

        return [Stopwatch.GetElapsedTime(returnedAt, Math.Max(returnedAt, bench.Counter.LastHistoricalAt)).TotalSeconds,
            bench.Counter.Historical, polled];
    });

    private static async Task<double[]> MeasureAsync(Bench bench, Process worker)
    {
        await Task.Delay(WarmUp);
        bench.Counter.TakeDelays();
        var (served, live, cpu, watch) = (bench.Devices.Served, bench.Counter.Live, worker.TotalProcessorTime,
            Stopwatch.StartNew());
        var brokerCpu = bench.BrokerTime;
        await Task.Delay(Measured);
        worker.Refresh();
        var (values, used, delays) = (bench.Counter.Live - live, worker.TotalProcessorTime - cpu, bench.Counter.TakeDelays());
        return
        [
            values / watch.Elapsed.TotalSeconds, 100.0 * values / (bench.Devices.Served - served), used / watch.Elapsed,
            used.TotalMicroseconds / values, worker.PeakWorkingSet64 / 1e6, (bench.BrokerTime - brokerCpu) / watch.Elapsed,
            delays.Order().ElementAtOrDefault(delays.Count * 99 / 100),
        ];
    }

    private static async Task PublishBareAsync(int port)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        var line =
            """{"kind":"value","time":"2026-01-05T08:00:00.000Z","device":"d100","tag":"t10","value":12345,"quality":"good"}""";

        // As many in flight as mosquitto allows.
        await Task.WhenAll(Enumerable.Range(0, 20).Select(async lane =>
        {
            for (var tag = 0; ; tag = (tag + 1) % 1500)
            {
                await client.PublishStringAsync(
                    $"multidrop/d{lane}/t{tag}", line, MqttQualityOfServiceLevel.AtLeastOnce, retain: true);
            }
        }));
    }

    /// <summary>The folder and the processes of one measurement.</summary>
    private sealed class Bench : IDisposable
    {
        private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();
        private readonly List<Process> processes = [];
        private Process? broker;

        public Bench()
        {
            using var probe = new TcpListener(IPAddress.Loopback, 0);
            probe.Start();
            Port = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        public int Port { get; }

        public ClockDevices Devices { get; } = new();

        public ValueCounter Counter { get; } = new();

        public TimeSpan BrokerTime => broker?.TotalProcessorTime ?? TimeSpan.Zero;

        /// <summary>
        /// Without delay the subscriber sees when a message has reached the broker, but small ones cost it far more.
        /// </summary>
        public async Task StartBrokerAsync(bool withoutDelay = false)
        {
            broker = Programs.Start("/usr/sbin/mosquitto", "-c", Write("mosquitto.conf", $"""
                listener {Port} 127.0.0.1
                allow_anonymous true
                max_queued_messages 0
                set_tcp_nodelay {(withoutDelay ? "true" : "false")}
                log_dest none

                """));
            processes.Add(broker);
            await Counter.SubscribeAsync(Port);
        }

        public Process StartWorker(object subject)
        {
            processes.Add(Programs.Start(Environment.ProcessPath ?? "dotnet", "mqtt-worker", subject));
            return processes[^1];
        }

        public string WritePlant(int devices, string settings, string more)
        {
            Write("tags.csv",
                "name,address\n" + string.Concat(Enumerable.Range(0, TagsOfDevice).Select(tag => $"t{tag},hr:{tag}\n")));
            var links = Enumerable.Range(0, devices)
                .Select(device => new Server(Devices.Port).LinkInPlantFile(device, "", "tags-file = tags.csv"));
            var mqtt = string.Create(
                CultureInfo.InvariantCulture, $"multidrop.mqtt {{ broker = \"mqtt://127.0.0.1:{Port}\"\n{settings} }}");
            return Write("plant.hocon", string.Join('\n', [mqtt, more, .. links]));
        }

        public void Dispose()
        {
            Counter.Dispose();
            foreach (var process in processes)
            {
                process.Kill();
                process.WaitForExit();
                process.Dispose();
            }

            Devices.Dispose();
            folder.Delete(recursive: true);
        }

        private string Write(string name, string text)
        {
            var path = Path.Combine(folder.FullName, name);
            File.WriteAllText(path, text);
            return path;
        }
    }
}
