using System.Text;

namespace Multidrop.OmronNt.Tests;

/// <summary>One simulated terminal named nt, on a link named line. Frames are written as text, with ^ for ESC.</summary>
internal sealed record Rig(SimulatedPlant Plant, VirtualTime Time)
{
    public const string Esc = "omron-nt";
    public const string Way = "omron-nt-hostlink";
    public const string Bus = "omron-nt-sysmac-bus";
    public const string C200H = "omron-nt-c200h";

    private readonly List<DeviceEvent> events = Plant.Plant.Events("nt").Gather();

    public OmronNtClient Client => Plant.Plant.Device<OmronNtClient>("nt");

    public OmronNtSimulator Terminal => Plant.Simulator<OmronNtSimulator>("nt");

    public SimulatedLine Line => Plant.Line("line");

    public DeviceState State => Plant.Plant.Status.Single(status => status.Device == "nt").State;

    public IEnumerable<string> Events => events.Select(Spell);

    public List<string> Sent => [.. Line.Traffic.Where(frame => frame.FromHost).Select(frame => Text(frame.Bytes.Span))];

    /// <summary>Settings are given as <c>"model=nt20m station=3"</c>.</summary>
    public static LinkOptions Link(string driver, string settings, string? endpoint = null)
    {
        Dictionary<string, string> values = [];
        foreach (var pair in settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')))
            values[pair[0]] = pair[1];
        string? Take(string name) => values.Remove(name, out var value) ? value : null;

        return new("line", endpoint ?? (driver is Bus or C200H ? "image:card" : "/dev/ttyUSB0"))
        {
            ["baud"] = Take("baud"),
            ["format"] = Take("format"),
            ["flow-control"] = Take("flow-control"),
            Devices = [values.Aggregate(new DeviceOptions("nt", driver), (device, pair) => device.With(pair.Key, pair.Value))],
        };
    }

    /// <summary>An RS-422 line whose terminals are named nt0, nt1 and so on.</summary>
    public static LinkOptions Rs422(string settings, IEnumerable<int> stations, string? endpoint = null)
    {
        var link = Link(Esc, settings, endpoint);
        return link with
        {
            Devices = [.. stations.Select(station => link.Devices[0] with { Name = $"nt{station}", Station = station })],
        };
    }

    public static Action<PlantBuilder> Configure(string driver, string settings = "", string? endpoint = null) =>
        plant => plant.AddOmronNt().AddLink(Link(driver, settings, endpoint));

    public static void Run(string driver, string settings, Func<Rig, Task> test, bool visits = true) => Run(
        plant => Configure(driver, settings)(visits ? plant : plant.WithoutPolls()), test);

    public static void Run(
        Action<PlantBuilder> configure, Func<Rig, Task> test) => PlantTesting.Simulate(configure, async (plant, time) =>
    {
        var rig = new Rig(plant, time);
        await time.Delay(1.Ms());
        await test(rig);
    });

    public static OmronNtSimulator Simulator(string driver, string settings, TimeProvider time)
    {
        var (family, devices) = PlantTesting.SetupOf(
            plant => Configure(driver, settings)(plant.AddProcessImage("card", new BareTerminal(isBus: false, time).Image)));
        return (OmronNtSimulator)family.CreateSimulators(devices, time)[0];
    }

    public static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text.Replace('^', '\e'));

    public static string Text(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Replace('\e', '^');

    /// <summary>A Host Link frame, with an FCS that owes nothing to the code under test.</summary>
    public static string HostLink(string text) => $"{text}{text.Aggregate(0, (fcs, letter) => fcs ^ letter):X2}*\r";

    public static byte[] Counting(int length, int from = 0) => [.. Enumerable.Range(from, length).Select(value => (byte)value)];

    public static string Spell(DeviceEvent happened) => string.Join(' ', happened.Fields
        .Where(field => field.Key != "reason")
        .Select(field => $"{field.Key}={(field.Value is int[] list ? string.Join(',', list) : field.Value)}")
        .Prepend(happened.Name));
}

/// <summary>Progress that is told on the spot, so that virtual time keeps its order.</summary>
internal sealed class ProgressLog(Action<Progress>? then = null) : IProgress<Progress>
{
    public List<Progress> Steps { get; } = [];

    public void Report(Progress value)
    {
        Steps.Add(value);
        then?.Invoke(value);
    }
}
