using System.CommandLine;
using System.IO.Pipes;
using System.Net.Sockets;
using Multidrop.Cli.Flags;

namespace Multidrop.Cli.Reaching;

/// <summary>Lets the same user's <c>read</c>, <c>write</c>, <c>call</c>, <c>status</c> and <c>watch</c> into a run.</summary>
internal sealed class LocalServer : IAsyncDisposable
{
    public static readonly Option<bool> Off =
        CommonFlags.Switch("--no-socket", "Do not let this user's read, write, call, status and watch go through this run.");

    private const int MostSessions = 64;

    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource stopping = new();
    private readonly List<Task> sessions = [];
    private readonly Toolbox toolbox;
    private readonly string identity;
    private NamedPipeServerStream waiting;
    private Task accepting = Task.CompletedTask;

    private LocalServer(Toolbox toolbox, string identity)
    {
        this.toolbox = toolbox;
        this.identity = identity;
        waiting = NewPipe();
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(PipePlace.NameOf(identity), UnixFileMode.UserRead | UnixFileMode.UserWrite);
    }

    /// <summary>Null if it is switched off or cannot be had, which is no reason to leave a plant unpolled.</summary>
    public static LocalServer? Open(Invocation call, string file)
    {
        if (call.Parsed.GetValue(Off))
            return null;
        try
        {
            return PipePlace.IsServed(file)
                ? throw new IOException("Another run has the file open.")
                : new(call.Toolbox, PipePlace.Identify(file));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or SocketException)
        {
            call.Warn($"Commands with --plant will not go through this run. {cause.Message}");
            return null;
        }
    }

    /// <summary>Call it once the plant has started. Whoever came earlier has waited.</summary>
    public void Serve(Plant plant) => accepting = Task.Run(() => AcceptAsync(plant));

    /// <summary>Call it after the plant has stopped, which ends every command with its true outcome.</summary>
    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await accepting;
        await waiting.DisposeAsync();
        await Task.WhenAll(sessions).WaitAsync(LongestFarewell).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stopping.Dispose();
    }

    private NamedPipeServerStream NewPipe() => new(
        PipePlace.NameOf(identity), PipeDirection.InOut, NamedPipeServerStream.MaxAllowedServerInstances,
        PipeTransmissionMode.Byte, PipePlace.SameUser);

    private async Task AcceptAsync(Plant plant)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if (!waiting.IsConnected)
                    await waiting.WaitForConnectionAsync(stopping.Token);

                // The name goes with its last pipe, so the next one is made before this one can close.
                var connected = waiting;
                waiting = NewPipe();
                sessions.RemoveAll(session => session.IsCompleted);
                if (sessions.Count < MostSessions)
                    sessions.Add(Task.Run(() => LocalSession.ServeAsync(connected, identity, plant, toolbox)));
                else
                    await connected.DisposeAsync();
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or SocketException
                or OperationCanceledException)
            {
                // Another user has knocked, or the process is out of handles.
                await Task.Delay(PauseAfterFailure, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
