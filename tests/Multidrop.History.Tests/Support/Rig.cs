using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.History.Tests;

/// <summary>
/// An oven and a drive on one line, with a history in a folder of their own. It can be stopped, killed and started.
/// </summary>
internal sealed class Rig(VirtualTime time) : ILoggerFactory, ILogger
{
    public const string UsualTags = """
        temperature { address = "hr:0:i16", scale = 0.1, unit = "°C", alarms.hot { above = 230 } }
        setpoint { address = "hr:1", access = read-write }
        mode { address = "hr:2", labels { 0 = off, 1 = baking } }
        """;

    public static readonly CommandCaller Anna = new("anna", "http", CommandRole.Operate);

    private SimulatedPlant? running;

    public VirtualTime Time => time;

    public string Folder { get; } = Directory.CreateTempSubdirectory("multidrop-history-").FullName;

    public string FilePath => Path.Combine(Folder, "history.db");

    public string Tags { get; set; } = UsualTags;

    public string Settings { get; set; } = "";

    public string Every { get; set; } = "100ms";

    public TestDisk Disk { get; } = new(time);

    public Action<PlantBuilder>? Before { get; set; }

    public ConcurrentQueue<string> Warnings { get; } = new();

    public SimulatedPlant Simulated => running!;

    public Plant Plant => Simulated.Plant;

    public SimulatedLine Line => Simulated.Line("bus");

    public ExtensionStatus Health => Plant.Extensions.Single(extension => extension.Name == "history");

    public PlantHistory History => running?.Plant.History ?? HistoryFile.Open(FilePath, time);

    public DateTimeOffset Now => time.GetUtcNow();

    public long BytesOnDisk => new DirectoryInfo(Folder).GetFiles("history.db*").Sum(file => file.Length);

    public static void Run(Func<Rig, Task> test) => VirtualTime.Run(
        async time =>
        {
            var rig = new Rig(time);
            try
            {
                await test(rig);
            }
            finally
            {
                rig.Disk.Mend();
                await rig.StopAsync();
                Directory.Delete(rig.Folder, recursive: true);
            }
        },
        TimeSpan.FromDays(400));

    public SimulatedPlant Create()
    {
        WritePlant();
        return new(
            builder =>
            {
                Before?.Invoke(builder);
                builder.AddModbus().AddExtension(new HistoryExtension { Disk = Disk })
                    .FromFile(Path.Combine(Folder, "plant.hocon"));
            },
            time, this);
    }

    public async Task StartAsync(Action<SimulatedPlant>? arrange = null)
    {
        running = Create();
        arrange?.Invoke(running);
        await running.StartAsync();
        await Wait(1);
    }

    public async Task StopAsync()
    {
        if (running is not null)
            await running.DisposeAsync();
        running = null;
    }

    /// <summary>Nothing more reaches the file.</summary>
    public async Task KillAsync()
    {
        Disk.Failure = new IOException("Killed.");
        await StopAsync();
        Disk.Mend();
    }

    public Task ReloadAsync()
    {
        WritePlant();
        return Plant.ReloadAsync();
    }

    public Task Wait(double seconds) => time.Delay(TimeSpan.FromSeconds(seconds));

    /// <summary>Gives a tag each of the values for a second.</summary>
    public async Task PlayAsync(string tag, params IEnumerable<object> values)
    {
        foreach (var value in values)
        {
            Simulated[tag] = value;
            await Wait(1);
        }
    }

    public List<ModbusWrite> Writes()
    {
        List<ModbusWrite> writes = [];
        Simulated.Simulator<ModbusSimulator>("oven").Written += writes.Add;
        return writes;
    }

    public async Task<List<Update>> ReadAsync(string tag, HistoryPeriod period = default) =>
        await History.ReadAsync(tag, period).ToListAsync();

    /// <summary>Each value, the kind of each error, and the cause of each gap.</summary>
    public async Task<List<object?>> ValuesAsync(string tag, HistoryPeriod period = default) => (await ReadAsync(tag, period))
        .ConvertAll(update => update is Sample sample ? sample.Error?.Kind ?? sample.Value : ((HistoryGap)update).Cause);

    public async Task<List<JournalEntry>> JournalAsync(params JournalKind[] kinds) =>
        await History.ReadJournalAsync(new() { Kinds = kinds }).ToListAsync();

    public async Task<List<JournalEntry>> EventsAsync(string name) =>
        (await JournalAsync(JournalKind.Event)).FindAll(entry => name.Equals(entry.Fields["event"]));

    public void Log<TState>(LogLevel level, EventId id, TState state, Exception? cause, Func<TState, Exception?, string> format)
    {
        if (IsEnabled(level))
            Warnings.Enqueue($"{format(state, cause)}{cause}");
    }

    public bool IsEnabled(LogLevel level) => level >= LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => Warnings.Clear();

    private void WritePlant() => File.WriteAllText(Path.Combine(Folder, "plant.hocon"), $$"""
        multidrop.history { path = "history.db"
          {{Settings}} }
        multidrop.links.bus {
          endpoint = "/dev/ttyUSB0", baud = 115200
          devices {
            oven { driver = modbus-rtu, station = 7, every = {{Every}}, tags { {{Tags}} } }
            drive { driver = modbus-rtu, station = 8, every = {{Every}}, tags.speed = "hr:0" }
          }
        }
        """);
}
