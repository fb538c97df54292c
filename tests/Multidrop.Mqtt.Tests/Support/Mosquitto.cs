using System.Net;
using System.Net.Sockets;

namespace Multidrop.Mqtt.Tests;

/// <summary>A broker of the test's own, on loopback.</summary>
internal sealed class Mosquitto(string folder) : IAsyncDisposable
{
    // Below the range that the kernel hands out, so that no connection takes a port while its broker restarts.
    private static int lastPort = Random.Shared.Next(10_000, 30_000);

    private OutsideProgram? process;

    public int Port { get; } = FreePort();

    /// <summary>More lines for its configuration, from its next start on.</summary>
    public string Settings { get; set; } = "";

    public string Log => process?.Errors ?? "";

    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref lastPort);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            if (Record.Exception(() => socket.Bind(new IPEndPoint(IPAddress.Loopback, port))) is null)
                return port;
        }
    }

    public async Task StartAsync()
    {
        var file = Path.Combine(folder, "mosquitto.conf");
        await File.WriteAllTextAsync(file, $"""
            user {Environment.UserName}
            listener {Port} 127.0.0.1
            allow_anonymous true
            max_queued_messages 0
            set_tcp_nodelay true
            persistence_location {folder}/
            {Settings}

            """);
        process = OutsideProgram.Start("mosquitto", "-c", file);
        await Eventually.Holds(() => Log.Contains(" running", StringComparison.Ordinal), () => Log);
    }

    public void Signal(ProgramSignal signal) => process?.Signal(signal);

    public async Task StopAsync(ProgramSignal signal)
    {
        Signal(signal);
        await process!.WaitForExitAsync();
        await DisposeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref process, null) is { } running)
            await running.DisposeAsync();
    }
}
