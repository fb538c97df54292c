using Microsoft.Extensions.Logging;

namespace Multidrop.ModbusServer.Tests;

/// <summary>A simulated plant with its server, in virtual time.</summary>
internal sealed class Bench
{
    /// <summary>Three stations and the broadcast on a serial line, and a PLC that speaks no Modbus.</summary>
    public const string Links = """
        multidrop.links {
          line {
            endpoint = "/dev/ttyUSB0", baud = 19200, timeout = 100ms
            devices {
              a { driver = modbus-rtu, station = 11 }
              b { driver = modbus-rtu, station = 12 }
              c { driver = modbus-rtu, station = 13 }
              all { driver = modbus-rtu, station = 0 }
            }
          }
          net { endpoint = "tcp://127.0.0.1:5010", timeout = 100ms, devices.plc.driver = melsec }
        }

        """;

    private readonly VirtualServer server = new();
    private readonly PlantText file;

    private Bench(VirtualTime time, PlantText file)
    {
        (Time, this.file) = (time, file);
        Simulated = new(plant => plant.AddModbus().AddMelsec().AddExtension(server).FromFile(file.Path), time, new LogLines(Log));
        Updates = Plant.Updates(new() { ChangesOnly = true }).Gather();
    }

    public VirtualTime Time { get; }

    public SimulatedPlant Simulated { get; }

    public Plant Plant => Simulated.Plant;

    public SimulatedLine Line => Simulated.Line("line");

    public List<Update> Updates { get; }

    public List<CommandRecord> Records => [.. Updates.OfType<CommandRecord>()];

    public List<string> Log { get; } = [];

    /// <param name="server">What stands in the section <c>modbus-server</c>.</param>
    /// <param name="test">It begins when every tag has been polled once.</param>
    /// <param name="more">More of the plant, under <c>multidrop.links</c>.</param>
    /// <param name="arrange">What is done before the start.</param>
    public static void Run(string server, Func<Bench, Task> test, string more = "", Action<Bench>? arrange = null) =>
        VirtualTime.Run(
        async time =>
        {
            using var file = new PlantText(Text(server, more));
            var bench = new Bench(time, file);
            await using var simulated = bench.Simulated;
            arrange?.Invoke(bench);
            await simulated.StartAsync();
            await time.Delay(500.Ms());
            await test(bench);
        },
        TimeSpan.FromDays(1));

    public static string Text(string server, string more = "") =>
        $"{Links}multidrop.links {{\n{more}\n}}\nmultidrop.modbus-server {{\n{server}\n}}\n";

    public ModbusSimulator Station(string device) => Simulated.Simulator<ModbusSimulator>(device);

    public VirtualClient Connect(string address = "127.0.0.1") => server.Connect(address);

    public async Task ReloadAsync(string settings, string more)
    {
        File.WriteAllText(file.Path, Text(settings, more));
        await Plant.ReloadAsync();
    }

    /// <summary>The frames that have been sent to a station with this function.</summary>
    public int Sent(int station, int function) =>
        Line.Traffic.Count(frame => frame.FromHost && frame.Bytes.Span[0] == station && frame.Bytes.Span[1] == function);

    private sealed class LogLines(List<string> lines) : ILoggerFactory, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            lines.Add($"{formatter(state, exception)}{exception}");

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}

/// <summary>A plant file for the length of a test.</summary>
internal sealed class PlantText : IDisposable
{
    public PlantText(string text) => File.WriteAllText(Path, text);

    public string Path { get; } = System.IO.Path.GetTempFileName();

    public void Dispose() => File.Delete(Path);
}
