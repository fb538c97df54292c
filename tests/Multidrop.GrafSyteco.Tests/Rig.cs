using System.Globalization;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>Plants with one panel, named <c>panel</c>, on a link named <c>line</c>.</summary>
internal static class Rig
{
    public const string Serial = "/dev/ttyS0";
    public const string Can = "socketcan:can0";

    public const string Telegrams = "graf-syteco";
    public const string RequestResponse = "graf-syteco-request-response";
    public const string Fx = "graf-syteco-fx";
    public const string S5 = "graf-syteco-s5";
    public const string Digsy = "graf-syteco-digsyplus";
    public const string Vt100 = "graf-syteco-vt100";

    /// <summary>A device from settings written as <c>key=value; key=value</c>.</summary>
    public static DeviceOptions Device(string name, string driver, string settings)
    {
        var device = new DeviceOptions(name, driver);
        foreach (var setting in settings.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            device = device.With(setting.Split('=')[0], setting.Split('=', 2)[1]);
        return device;
    }

    public static Action<PlantBuilder> Panel(string driver = Telegrams, string settings = "", string? endpoint = null) =>
        plant => plant
        .AddGrafSyteco()
        .AddLink(new("line", endpoint
            ?? (driver is S5 or Digsy ? "image:plc" : Serial))
        { Devices = [Device("panel", driver, settings)] });

    public static Action<PlantBuilder> And(this Action<PlantBuilder> plant, Action<PlantBuilder> more) => plant + more;

    /// <summary>Adds a panel <c>source</c> whose variable 1 is the tag <c>source/speed</c>, in tenths.</summary>
    public static Action<PlantBuilder> WithSource(
        this Action<PlantBuilder> plant) => plant.And(builder => builder.AddLink(new("other", "/dev/ttyS1")
        {
            Devices =
            [new("source", Telegrams) { Every = 100.Ms(), ["timeout"] = "50ms", Tags = [new("speed", "var:1") { Scale = 0.1 }] }],
        }));

    public static TSimulator SimulatorOf<TSimulator>(Action<PlantBuilder> plant, TimeProvider time)
    {
        var (driver, devices) = PlantTesting.SetupOf(plant);
        return Assert.IsType<TSimulator>(driver.CreateSimulators(devices, time)[0]);
    }

    public static string? Explain(Action<PlantBuilder> plant, ConformanceStep step)
    {
        var (driver, devices) = PlantTesting.SetupOf(plant);
        var explained = driver.Explain(devices[0], step.Bytes, !step.FromHost, default);
        return explained?.Fault ?? explained?.Summary;
    }

    /// <summary>Runs a test against a simulated panel, with its events from the start.</summary>
    public static void Run<TClient, TSimulator>(Action<PlantBuilder> plant, Func<Bench<TClient, TSimulator>, Task> test)
        where TClient : DeviceClient
        where TSimulator : Simulator => PlantTesting.Simulate(plant, (simulated, time) => test(new(
            simulated, time, simulated.Plant.Device<TClient>("panel"), simulated.Simulator<TSimulator>("panel"),
            simulated.Plant.Events("panel").Gather())));

    /// <summary>Events as <c>name field=value</c>, with a bar between them. Explanations in words are left out.</summary>
    public static string Text(this IEnumerable<DeviceEvent> events) => string.Join(" | ", events.Select(one => string.Join(' ',
    [
        one.Name,
        .. from field in one.Fields
           where field.Key is not ("meaning" or "reason") && field.Value is not null
           select string.Create(CultureInfo.InvariantCulture, $"{field.Key}={field.Value}"),
    ])));

    public static async Task Gives<T>(this Task<T> call, T expected) => Assert.Equal(expected, await call);
}

internal sealed record Bench<TClient, TSimulator>(
    SimulatedPlant Plant, VirtualTime Time, TClient Client, TSimulator Panel, List<DeviceEvent> Events)
{
    public SimulatedLine Line => Plant.Line("line");

    /// <summary>Lets a while pass, and takes the events since the last call.</summary>
    public async Task<string> EventsAsync(int milliseconds = 400)
    {
        await Time.Delay(milliseconds.Ms());
        var text = Events.Text();
        Events.Clear();
        return text;
    }
}

/// <summary>Reports on the spot, where <see cref="Progress{T}"/> would post.</summary>
internal sealed class OnProgress(Action<Progress> report) : IProgress<Progress>
{
    public void Report(Progress value) => report(value);
}
