using System.Net;
using System.Net.Sockets;

namespace Multidrop.ModbusServer.Tests;

/// <summary>Simulated devices behind a real port on loopback, in real time.</summary>
internal sealed class RealServer : IAsyncDisposable
{
    private readonly PlantText file;

    private RealServer(string text)
    {
        file = new(text);
        Simulated = new(plant => plant.AddModbus().AddMelsec().AddModbusServer().FromFile(file.Path));
    }

    public SimulatedPlant Simulated { get; }

    public int Port => PortOf(Simulated.Plant);

    /// <summary>Its timeouts are ones that a busy machine does not reach.</summary>
    public static async Task<RealServer> StartAsync(string server, string more = "")
    {
        var real = new RealServer(Bench.Text(
            $"listen = 0, request-timeout = 60s\n{server}",
            $"line {{ timeout = 30s, baud = 1000000 }}\nnet {{ timeout = 30s, stale-after = 60s }}\n{more}"));
        await real.Simulated.StartAsync();
        return real;
    }

    public static int PortOf(Plant plant) => IPEndPoint.Parse(plant.Extensions.Single().Table!.Title.Split(' ')[^1]).Port;

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!await condition())
            await Task.Delay(10, patience.Token);
    }

    /// <summary>Waits until a read gets this reply, as after a poll.</summary>
    public async Task UntilServedAsync(int unit, string pdu, string reply)
    {
        using var client = new SocketClient(Port);
        await UntilAsync(async () => await client.AskAsync(unit, pdu) == reply);
    }

    public async ValueTask DisposeAsync()
    {
        await Simulated.DisposeAsync();
        file.Dispose();
    }
}

internal sealed class SocketClient : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly NetworkStream stream;

    public SocketClient(int port, string from = "127.0.0.1")
    {
        Socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        Socket.Connect(IPAddress.Loopback, port);
        stream = new(Socket, ownsSocket: true);
    }

    public Socket Socket { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

    public async Task<string> AskAsync(int unit, string pdu) =>
        await TrySendAsync(Frames.Request(1, unit, Frames.Bytes(pdu))) ? await ReceiveAsync() : "closed";

    public async Task<bool> TrySendAsync(byte[] bytes) =>
        await Record.ExceptionAsync(() => stream.WriteAsync(bytes).AsTask().WaitAsync(Patience)) switch
        {
            null => true,
            IOException => false,
            var other => throw other,
        };

    /// <summary>The PDU of the next reply, or "closed".</summary>
    public async Task<string> ReceiveAsync()
    {
        try
        {
            var header = new byte[Frames.Header];
            await stream.ReadExactlyAsync(header).AsTask().WaitAsync(Patience);
            var pdu = new byte[Frames.Word(header, 4) - 1];
            await stream.ReadExactlyAsync(pdu).AsTask().WaitAsync(Patience);
            return Frames.Spell(pdu);
        }
        catch (IOException)
        {
            return "closed";
        }
    }

    public void Dispose() => stream.Dispose();
}
