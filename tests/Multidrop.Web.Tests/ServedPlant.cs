using System.Text;
using System.Text.Json;
using Multidrop.Modbus;
using Multidrop.Simulation;
using Multidrop.Testing;
using Multidrop.Web.Serving;

namespace Multidrop.Web.Tests;

/// <summary>A simulated plant in real time, with its HTTP extension on a free port of loopback.</summary>
internal sealed class ServedPlant : IAsyncDisposable
{
    public const string Markup = "<img src=x onerror=alert(1)>";

    public static readonly TimeSpan Patience = 60.Seconds();

    private readonly TaskCompletionSource<Uri> listening = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private ServedPlant(Action<PlantBuilder> more, string[] settings)
    {
        var http = new HttpExtension { OnListening = url => listening.TrySetResult(url) };
        Simulated = new(plant => more(AddLinks(plant).AddExtension(http, Settings(settings))));
    }

    public SimulatedPlant Simulated { get; }

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 });

    public Uri Url => Client.BaseAddress!;

    public SimulatedLine Hall => Simulated.Line("hall");

    public ModbusSimulator Drive => Simulated.Simulator<ModbusSimulator>("drive");

    /// <summary>How many frames have asked the drive to write registers.</summary>
    public int Writes => Hall.Requests().Count(frame => frame[..5] is "01 06" or "01 10");

    public static PlantBuilder AddLinks(PlantBuilder plant) => plant.AddModbus().AddLink(new("hall", "COM1")
    {
        Timeout = 30.Seconds(),
        Devices =
        [
            new("drive", "modbus-rtu")
            {
                Station = 1,
                Every = 250.Ms(),
                Tags =
                [
                    new("setpoint", "hr:1")
                    {
                        Scale = 0.1,
                        Unit = "Hz",
                        Max = 50,
                        Access = TagAccess.ReadWrite,
                        ["alarms.fast.above"] = "40",
                    },
                    new("energy", "hr:2:u32") { Scale = 0.1, Unit = "kWh" },
                    new("text", "hr:4:text(28)") { Unit = Markup, Description = Markup },
                ],
            },

            // The one that tests make fail. The drive's timeout is one that a busy machine does not reach.
            new("valve", "modbus-rtu")
            {
                Station = 2,
                ["timeout"] = "300ms",
                Tags = [new("heat", "hr:0") { Unit = "°C", Access = TagAccess.ReadWrite }],
            },
        ],
    });

    /// <summary>Writes are on, and each role has a token whose secret is <c>ROLE-secret</c>.</summary>
    public static Dictionary<string, string> Settings(params string[] changes)
    {
        Dictionary<string, string> settings = new() { ["listen"] = "0", ["writes"] = "on" };
        foreach (var role in (string[])["view", "operate", "engineer"])
        {
            settings[$"tokens.{role}.secret"] = $"{role}-secret";
            settings[$"tokens.{role}.role"] = role;
        }

        foreach (var pair in changes.Select(change => change.Split('=', 2)))
            settings[pair[0]] = pair[1];
        return settings;
    }

    public static Task<ServedPlant> StartAsync(params string[] settings) => StartAsync(_ => { }, settings);

    public static async Task<ServedPlant> StartAsync(Action<PlantBuilder> more, params string[] settings)
    {
        var served = new ServedPlant(more, settings);
        served.Drive["hr:1"] = 100;
        served.Drive["hr:2:u32"] = 123_456_789;
        served.Drive["hr:4:text(28)"] = Markup;
        await served.Simulated.StartAsync();
        served.Client.BaseAddress = await served.listening.Task.WaitAsync(Patience);
        await served.Simulated.Plant.Subscribe("drive/text").FirstAsync(sample => sample.Error is null);
        return served;
    }

    public async Task<(int Status, JsonElement Body)> AskAsync(
        string request, string? role = null, string? body = null, params string[] headers)
    {
        using var message = new HttpRequestMessage(new(request.Split(' ')[0]), request.Split(' ')[1]);
        message.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        message.Headers.Authorization = role is null ? null : new("Bearer", $"{role}-secret");
        foreach (var pair in headers.Select(header => header.Split(": ")))
            message.Headers.Add(pair[0], pair[1]);
        using var response = await Client.SendAsync(message);
        return ((int)response.StatusCode, JsonElement.Parse(await response.Content.ReadAsStringAsync()));
    }

    public async ValueTask DisposeAsync()
    {
        await Simulated.DisposeAsync();
        Client.Dispose();
    }
}
