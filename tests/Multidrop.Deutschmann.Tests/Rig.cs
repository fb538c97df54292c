using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

/// <summary>A running plant with one link, whose devices are named after their stations.</summary>
internal sealed record Rig(SimulatedPlant Plant, VirtualTime Time, int Station)
{
    public const string Destructive = " allow-destructive=on";

    public static TheoryData<string> Interfaces =>
    [
        "rs232", "ethernet", "interbus", "lon", "profibus-gateway", "profibus-direct", "profibus-direct logic-bytes=2", "arcnet",
        "devicenet",
    ];

    public static TheoryData<string> Buses =>
        ["interbus", "lon", "profibus-gateway", "profibus-direct", "profibus-direct logic-bytes=1", "arcnet", "devicenet"];

    public DeutschmannClient Client => ClientAt(Station);

    public DeutschmannSimulator Simulator => Plant.Simulator<DeutschmannSimulator>($"cam{Station}");

    public SimulatedController Controller => Simulator.Controller;

    public SimulatedLine Line => Plant.Line("line");

    /// <summary>The commands that the first controller has carried out.</summary>
    public List<Code> Executed { get; } = [];

    /// <summary>The link for an interface and further settings, as in <c>interbus width=8</c>.</summary>
    public static LinkOptions Link(string settings, params int[] stations)
    {
        var words = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var endpoint = words[0] switch { "rs232" => "/dev/ttyS9", "ethernet" => "tcp://127.0.0.1:5310", _ => "image:card" };
        var given = words.Skip(1).Where(word => !word.StartsWith('@')).Select(word => word.Split('=')).ToList();

        // Settings can be given only in an initializer, so it has a place for each of up to six.
        Assert.True(given.Count <= 6);
        string[] At(int index) => given.ElementAtOrDefault(index) ?? ["interface", words[0]];
        return new("line", words.FirstOrDefault(word => word.StartsWith('@'))?[1..] ?? endpoint)
        {
            [At(0)[0]] = At(0)[1],
            [At(1)[0]] = At(1)[1],
            [At(2)[0]] = At(2)[1],
            [At(3)[0]] = At(3)[1],
            [At(4)[0]] = At(4)[1],
            [At(5)[0]] = At(5)[1],
            ["interface"] = words[0],
            Devices = [.. stations.DefaultIfEmpty()
                .Select(station => new DeviceOptions($"cam{station}", "deutschmann") { Station = station })],
        };
    }

    public static Action<PlantBuilder> Configure(string settings, params int[] stations) =>
        plant => plant.AddDeutschmann().AddLink(Link(settings, stations));

    public static void Run(string settings, Func<Rig, Task> test, params int[] stations) =>
        PlantTesting.Simulate(Configure(settings, stations), (plant, time) =>
        {
            var rig = new Rig(plant, time, stations.FirstOrDefault());
            rig.Controller.TurnsPerMinute = 0;
            rig.OnCommand((code, _) => rig.Executed.Add(code));
            return test(rig);
        });

    /// <summary>A simulator on no line.</summary>
    public static DeutschmannSimulator Standalone(string settings, TimeProvider time, params int[] stations)
    {
        var (driver, devices) = PlantTesting.SetupOf(plant =>
            Configure(settings, stations)(plant.AddProcessImage("card", new PlainMemory())));
        return (DeutschmannSimulator)driver.CreateSimulators(devices, time)[0];
    }

    public static Dictionary<int, string> Named(string first) => new() { [1] = first };

    /// <summary>The numbers, from 1, of the signals that are on.</summary>
    public static int[] On(IEnumerable<bool>? signals) =>
        [.. signals!.Index().Where(signal => signal.Item).Select(signal => signal.Index + 1)];

    /// <summary>Calls back after each command to the first controller, with its parameters.</summary>
    public void OnCommand(Action<Code, byte[]> handler) => Simulator.Executed += command =>
    {
        if (command.Station == Station)
            handler((Code)command.Code, command.Parameters);
    };

    public DeutschmannClient ClientAt(int station) => Plant.Plant.Device<DeutschmannClient>($"cam{station}");

    public IEnumerable<Cam> Cams(int program = 0) => Controller.Cams(program).Select(cam => cam with { Number = null });

    public Task<object?> CallAsync(string operation, params string[] arguments) =>
        Plant.Plant.CallAsync($"cam{Station}", operation, arguments);
}

internal sealed class ManualTime : TimeProvider
{
    public TimeSpan Now { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Now.Ticks;
}

/// <summary>An image with no device behind it, which reads back what was written.</summary>
internal sealed class PlainMemory : ProcessImage
{
    private readonly byte[] memory = new byte[128];

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
    {
        memory.AsMemory(offset, bytes.Length).CopyTo(bytes);
        return default;
    }

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
    {
        bytes.CopyTo(memory.AsMemory(offset));
        return default;
    }
}

internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-cam-");

    public string this[string name] => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);
}

internal sealed class ProgressLog : List<Progress>, IProgress<Progress>
{
    public void Report(Progress value) => Add(value);

    public void AssertRisesToTheEnd()
    {
        Assert.Equal(this.OrderBy(step => step.Done), this);
        Assert.Equal(this[^1].Total, this[^1].Done);
    }
}
