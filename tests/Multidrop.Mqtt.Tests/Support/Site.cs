using System.Collections.Concurrent;

namespace Multidrop.Mqtt.Tests;

/// <summary>A device, a plant file, a cable, a broker, and a client that hears everything there.</summary>
internal sealed class Site : IAsyncDisposable
{
    public const string Counter = """count = "hr:0" """;

    public const string Drive = """
        setpoint { address = "hr:10:i16", scale = 0.1, unit = Hz, min = -50, max = 50, access = read-write, description = Target }
        order { address = "hr:11", access = read-write }
        level = "hr:12"
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-mqtt-");
    private readonly ConcurrentQueue<string> log = new();
    private readonly List<Gateway> gateways = [];

    private Site(bool isDurable)
    {
        Broker = new(folder.FullName);
        Cable = new(Broker.Port);
        Client = new(Broker.Port, "#", isDurable);
    }

    public Plc Plc { get; } = new();

    public Mosquitto Broker { get; }

    public Cable Cable { get; }

    public Client Client { get; }

    public string Log => string.Join('\n', log);

    public static async Task<Site> StartAsync(Func<Site, string>? brokerSettings = null, bool isDurable = false)
    {
        var site = new Site(isDurable);
        site.Broker.Settings = brokerSettings?.Invoke(site) ?? "";
        await site.Broker.StartAsync();
        await site.Client.ConnectAsync();
        return site;
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Link(string device, string tags) => $$"""

        multidrop.links."to-{{device}}" {
          endpoint = "tcp://127.0.0.1:{{Plc.Port}}"
          timeout = 30s
          devices."{{device}}" { driver = modbus-tcp, every = 20ms, tags { {{tags}} } }
        }

        """;

    /// <summary>Writes a plant file with the device <c>plc</c>.</summary>
    public string WritePlant(string mqtt, string tags = Drive, string more = "", string name = "plant.hocon") => Write(name, $$"""
        multidrop.mqtt {
          broker = "mqtt://127.0.0.1:{{Cable.Port}}"
          command-lifetime = 60s
          {{mqtt}}
        }
        {{Link("plc", tags)}}
        {{more}}
        """);

    public Task<Gateway> RunAsync(string mqtt, string tags = Drive, string more = "") =>
        RunFileAsync(WritePlant(mqtt, tags, more));

    public async Task<Gateway> RunFileAsync(string file, string? node = null)
    {
        var gateway = new Gateway(file, node, log.Enqueue);
        gateways.Add(gateway);
        await gateway.StartAsync();
        return gateway;
    }

    /// <summary>Starts a plant, and waits until it publishes and has read its devices.</summary>
    public async Task<Gateway> PublishAsync(string mqtt, string tags = Drive, string more = "")
    {
        var gateway = await RunAsync(mqtt, tags, more);
        await Until(() => gateway["state"] == "publishing"
            && gateway.Plant.Status.All(device => device.State == DeviceState.Online));
        return gateway;
    }

    public Task Until(Func<bool> condition, Func<string>? more = null) => Eventually.Holds(
        condition, () => $"{more?.Invoke()}\n{Log}\n{Broker.Log}\n{string.Join('\n', Client.All.TakeLast(30))}");

    public async Task<Heard> HearAsync(string topic, Func<Heard, bool>? matches = null)
    {
        Heard? found = null;
        await Until(() => (found = Client.On(topic).Find(message => matches?.Invoke(message) != false)) is not null, () => topic);
        return found!;
    }

    /// <summary>Waits until the device has been polled so many more times.</summary>
    public Task PollsAsync(int polls)
    {
        var goal = Plc.Count + polls;
        return Until(() => Plc.Count >= goal);
    }

    /// <summary>What a new subscriber is given.</summary>
    public async Task<Dictionary<string, Heard>> RetainedAsync()
    {
        using var late = new Client(Broker.Port, "#", isDurable: false);
        await late.ConnectAsync();
        await Client.PublishAsync("end", "end");
        await Until(() => late.On("end").Count > 0);
        return late.All.Where(message => message.IsRetained).GroupBy(message => message.Topic)
            .Select(topic => topic.Last()).Where(message => message.Bytes.Length > 0).ToDictionary(message => message.Topic);
    }

    public async ValueTask DisposeAsync()
    {
        Cable.Dispose();
        await Task.WhenAll(gateways.Select(gateway => gateway.DisposeAsync().AsTask()));
        Client.Dispose();
        Plc.Dispose();
        await Broker.DisposeAsync();
        folder.Delete(recursive: true);

        // A fault in the extension would only restart it, which most tests would not notice.
        Assert.DoesNotContain(log, line => line.Contains("Exception", StringComparison.Ordinal));
    }
}
