using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Testing;

/// <summary>What the tests of every driver need, some of it from inside the core.</summary>
public static class PlantTesting
{
    /// <summary>How many cases a fuzzing test tries. MULTIDROP_FUZZ_ITERATIONS raises it for a long run.</summary>
    public static int FuzzIterations { get; } =
        int.Parse(Environment.GetEnvironmentVariable("MULTIDROP_FUZZ_ITERATIONS") ?? "500", CultureInfo.InvariantCulture);

    /// <summary>Runs a test against a started, simulated plant in virtual time.</summary>
    public static void Simulate(
        Action<PlantBuilder> plant, Func<SimulatedPlant, VirtualTime, Task> test, Action<SimulatedPlant>? arrange = null) =>
        VirtualTime.Run(async time =>
        {
            await using var simulated = new SimulatedPlant(plant, time);
            arrange?.Invoke(simulated);
            await simulated.StartAsync();
            await test(simulated, time);
        });

    /// <summary>Starts a plant on its real endpoints, in real time.</summary>
    public static Task<RealPlant> StartAsync(Action<PlantBuilder> plant) => RealPlant.StartAsync(plant);

    /// <summary>Runs an entry of the catalogue as <c>multidrop call</c> does, as in <c>"print", "text=Batch 42"</c>.</summary>
    public static Task<object?> CallAsync(this Plant plant, string device, string operation, params string[] arguments)
    {
        var named = arguments.Select(argument => argument.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
        return plant.ExecuteAsync(new OperationCommand(CommandCaller.Program, device, operation, named));
    }

    /// <summary>
    /// To the wire, a new process: every link stops at once, and starts again knowing nothing of what is owed to it.
    /// </summary>
    public static async Task RestartAsync(this Plant plant)
    {
        var runtime = plant.Runtime;
        runtime.RunsHere = _ => false;
        runtime.CutOff(runtime.Plan.Links.Select(link => link.Name).ToHashSet());
        await runtime.ApplyAsync();
        runtime.RunsHere = _ => true;
        await runtime.ApplyAsync();
    }

    /// <summary>The failure of a call, which must be of this kind.</summary>
    public static async Task<MultidropException> FailsAs(this Task call, ErrorKind kind)
    {
        var error = await Assert.ThrowsAsync<MultidropException>(() => call);
        Assert.True(error.Kind == kind, $"Expected {kind}, but got {error.Kind}: {error.Message}");
        return error;
    }

    /// <summary>Every mistake of a plant, one a line; empty if there is none.</summary>
    public static string Problems(Action<PlantBuilder> plant) => Record.Exception(() => PlantBuilder.From(plant).Plan()) switch
    {
        null => "",
        var error => Assert.IsType<MultidropException>(error).Message,
    };

    /// <summary>The checked settings of a plant's devices, and their driver, to make a framing or explain a frame with.</summary>
    public static (Driver Driver, IReadOnlyList<DeviceSetup> Devices) SetupOf(Action<PlantBuilder> plant)
    {
        List<DeviceSetup> devices = [.. PlantBuilder.From(plant).Plan().Devices.Select(device => device.Setup)];
        return (devices[0].Driver, devices);
    }

    /// <summary>Gathers a subscription into a list that grows as the test goes on.</summary>
    public static List<T> Gather<T>(this IAsyncEnumerable<T> updates)
    {
        List<T> gathered = [];
        _ = GatherAsync();
        return gathered;

        async Task GatherAsync()
        {
            await foreach (var update in updates)
                gathered.Add(update);
        }
    }

    /// <summary>The frames that the host has sent, as hex.</summary>
    public static List<string> Requests(this SimulatedLine line) =>
        [.. line.Traffic.Where(frame => frame.FromHost).Select(frame => frame.Hex)];

    /// <summary>Sets the calendar so far from the true time, as a person or a time server may. Timers do not notice.</summary>
    public static void SetCalendar(this VirtualTime time, TimeSpan error) => time.CalendarError = error;

    public static TimeSpan Ms(this int milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    public static TimeSpan Seconds(this int seconds) => TimeSpan.FromSeconds(seconds);
}
