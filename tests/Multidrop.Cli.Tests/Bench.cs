using System.Diagnostics;
using System.Text.Json;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Cli.Tests;

/// <summary>A simulated device on loopback, and a folder for plant files.</summary>
internal sealed class Bench : IAsyncDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-");
    private readonly string driver;

    private Bench(string driver)
    {
        this.driver = driver;
        Server = new(
            plant => plant.AddKnownDrivers().AddLink(new("line", "tcp://127.0.0.1:0") { Devices = [new("device", driver)] }));
    }

    public SimulatorServer Server { get; }

    public ModbusSimulator Modbus => Server.Simulator<ModbusSimulator>("device");

    public LogoprintSimulator Recorder => Server.Simulator<LogoprintSimulator>("device");

    /// <summary>The DEVICE flags, with a timeout that a busy machine does not reach.</summary>
    public string[] Flags => ["--driver", driver, "--endpoint", Server.Endpoint, "--set", "timeout=30s"];

    public static async Task<Bench> StartAsync(string driver = "modbus-tcp")
    {
        var bench = new Bench(driver);
        await bench.Server.StartAsync();
        return bench;
    }

    /// <summary>The built tool as a process of its own, with none of the test's telemetry settings.</summary>
    public static ProcessStartInfo Process(params string[] args)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. args]);
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        return start;
    }

    public Task<ToolRun> RunAsync(string command, params string[] args) => ToolRun.RunAsync([command, .. Flags, .. args]);

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Save(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Saves plant.hocon, in which the device is called <c>plc</c> and has these settings.</summary>
    public string SavePlant(string device, string otherLinks = "") => Save("plant.hocon", $$"""
        multidrop.links {
          net {
            endpoint = "{{Server.Endpoint}}"
            timeout = 30s
            every = 20ms
            devices.plc {
              driver = {{driver}}
              {{device}}
            }
          }
          {{otherLinks}}
        }
        """);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        folder.Delete(recursive: true);
    }
}

internal static class JsonFields
{
    /// <summary>A field's string, or else its JSON.</summary>
    public static string Field(this JsonElement line, string name) =>
        line.GetProperty(name) is { ValueKind: JsonValueKind.String } text
            ? text.GetString()!
            : line.GetProperty(name).GetRawText();
}
