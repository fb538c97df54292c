using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using MQTTnet;

namespace Multidrop.Benchmarks;

/// <summary>
/// Uses every extension of the soak's plant as its clients would: HTTP with its stream, page and history, MQTT through a broker
/// that is killed now and then, and Modbus TCP. Each call makes a new connection.
/// </summary>
internal sealed class SoakClients(DirectoryInfo folder, string device) : IDisposable
{
    public const string Setpoint = "setpoint";

    private readonly (int Http, int Broker, int Modbus) ports = (FreePort(), FreePort(), FreePort());
    private readonly string secret = $"{Guid.NewGuid()}";
    private readonly Dictionary<string, int> successes = [];
    private Process? broker;

    /// <summary>How often each way has worked.</summary>
    public IReadOnlyDictionary<string, int> Successes => successes;

    private string Tag => $"{device}/{Setpoint}";

    public void AddExtensions(PlantBuilder plant) => plant
        .AddHttp(Settings(
            $"listen=127.0.0.1:{ports.Http}", "writes=on", $"tokens.soak.secret={secret}", "tokens.soak.role=operate"))
        .AddHistory(Settings($"path={Path.Combine(folder.FullName, "history.db")}", "keep=10min", "limit=8MB"))
        .AddMqtt(Settings($"broker=mqtt://127.0.0.1:{ports.Broker}", "prefix=plant", "writes=on"))
        .AddModbusServer(Settings(
            $"listen=127.0.0.1:{ports.Modbus}", "writes=on", $"units.1.device={device}", "units.1.max-age=200ms",
            $"units.2.map.hr:20={Tag}"));

    public void RestartBroker()
    {
        Dispose();
        var settings = Path.Combine(folder.FullName, "mosquitto.conf");
        File.WriteAllText(settings, $"listener {ports.Broker} 127.0.0.1\nallow_anonymous true\nlog_dest none\n");
        broker = Programs.Start("/usr/sbin/mosquitto", "-c", settings);
    }

    /// <summary>One client comes, does one thing, and goes. The plant's faults make some of them fail.</summary>
    public async Task VisitAsync(Random random)
    {
        var value = (byte)random.Next(200);
        (string Name, Func<CancellationToken, Task<bool>> Run)[] ways =
        [
            ("HTTP write", cancellation => PutAsync(value, cancellation)),
            ("HTTP stream", StreamAsync),
            ("page", cancellation => GetAsync("state", cancellation)),
            ("history", cancellation => GetAsync($"api/v1/history/{Tag}?from=-10min&every=10s", cancellation)),
            ("journal", cancellation => GetAsync("api/v1/journal?from=-1min", cancellation)),
            ("MQTT write", cancellation => SetAsync(value, cancellation)),
            ("Modbus read", cancellation => AskAsync([(byte)random.Next(1, 3), 3, 0, 20, 0, 1], cancellation)),
            ("Modbus write", cancellation => AskAsync([(byte)random.Next(1, 3), 6, 0, 20, 0, value], cancellation)),
        ];
        var (name, run) = ways[random.Next(ways.Length)];
        using var patience = new CancellationTokenSource(random.Next(20, 1500));
        var visit = run(patience.Token);
        await ((Task)visit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        successes[name] = successes.GetValueOrDefault(name) + (visit is { IsCompletedSuccessfully: true, Result: true } ? 1 : 0);
    }

    public void Dispose()
    {
        broker?.Kill();
        broker?.WaitForExit();
        broker?.StandardInput.Dispose();
        broker?.StandardOutput.Dispose();
        broker?.Dispose();
        broker = null;
    }

    private static Dictionary<string, string> Settings(params string[] pairs) =>
        pairs.Select(pair => pair.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private HttpClient NewHttpClient() => new()
    {
        BaseAddress = new($"http://127.0.0.1:{ports.Http}/"),
        DefaultRequestHeaders = { Authorization = new("Bearer", secret) },
    };

    private async Task<bool> GetAsync(string path, CancellationToken cancellation)
    {
        using var http = NewHttpClient();
        return (await http.GetStringAsync(path, cancellation)).Length > 0;
    }

    private async Task<bool> PutAsync(int value, CancellationToken cancellation)
    {
        using var http = NewHttpClient();
        using var response = await http.PutAsJsonAsync($"api/v1/tags/{Tag}", new { value }, cancellation);
        return response.IsSuccessStatusCode;
    }

    private async Task<bool> StreamAsync(CancellationToken cancellation)
    {
        using var http = NewHttpClient();
        using var reader = new StreamReader(await http.GetStreamAsync("api/v1/stream", cancellation));
        var lines = 0;
        while (lines < 200 && await reader.ReadLineAsync(cancellation) is not null)
            lines++;
        return lines == 200;
    }

    private async Task<bool> SetAsync(int value, CancellationToken cancellation)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var (id, result) = ($"{Guid.NewGuid()}", new TaskCompletionSource<string>());
        client.ApplicationMessageReceivedAsync += message =>
        {
            if (message.ApplicationMessage.ConvertPayloadToString() is { } text && text.Contains(id, StringComparison.Ordinal))
                result.TrySetResult(text);
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", ports.Broker).Build(), cancellation);
        await client.SubscribeAsync($"plant/{Tag}/result", cancellationToken: cancellation);
        await client.PublishStringAsync(
            $"plant/{Tag}/set", JsonSerializer.Serialize(new { value, id }), cancellationToken: cancellation);
        return !(await result.Task.WaitAsync(cancellation)).Contains("\"error\"", StringComparison.Ordinal);
    }

    private async Task<bool> AskAsync(byte[] request, CancellationToken cancellation)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, ports.Modbus, cancellation);
        await client.GetStream().WriteAsync((byte[])[0, 1, 0, 0, 0, (byte)request.Length, .. request], cancellation);
        var head = new byte[8];
        await client.GetStream().ReadExactlyAsync(head, cancellation);
        return head[^1] == request[1];
    }
}
