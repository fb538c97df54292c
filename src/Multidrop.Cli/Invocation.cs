using System.CommandLine;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Telemetry;

namespace Multidrop.Cli;

/// <summary>One run of one command: what was typed, where to print, and when to stop.</summary>
internal sealed class Invocation : IAsyncDisposable
{
    private static readonly TimeSpan LongestLastWords = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource interrupted = new();
    private readonly CancellationTokenSource stopping;
    private readonly IDisposable?[] signals;
    private readonly TaskCompletionSource<DateTimeOffset> stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Toolbox builtIn;
    private ToolDiagnostics? diagnostics;

    public Invocation(ParseResult parsed, Terminal terminal, Toolbox toolbox, bool isJson)
    {
        (Parsed, Terminal, builtIn) = (parsed, terminal, toolbox);
        stopping = CancellationTokenSource.CreateLinkedTokenSource(interrupted.Token);
        stopping.Token.Register(() => stopped.SetResult(DateTimeOffset.UtcNow));
        Output = new(terminal, isJson, onClosed: () => _ = stopping.CancelAsync());
        signals = [terminal.OnSignal(PosixSignal.SIGINT, Interrupt), terminal.OnSignal(PosixSignal.SIGTERM, Interrupt)];
    }

    public ParseResult Parsed { get; }

    public Terminal Terminal { get; }

    /// <summary>With the drivers of <c>--plugin</c>, which its first use loads.</summary>
    public Toolbox Toolbox => field ??= Plugins.AddTo(builtIn, Parsed.GetValue(Plugins.Flag) ?? []);

    public Output Output { get; }

    /// <summary>
    /// Ctrl-C or SIGTERM. A call to a device heeds only this: a reader that has left must not cut a write short.
    /// </summary>
    public CancellationToken Interrupted => interrupted.Token;

    /// <summary>
    /// Ends a command that goes on until it is stopped: an interruption, a closed pipe, or the end of <c>--for</c>.
    /// </summary>
    public CancellationToken Stopping => stopping.Token;

    /// <summary>When <see cref="Stopping"/> was signalled.</summary>
    public DateTimeOffset? StoppedAt => stopped.Task.IsCompleted ? stopped.Task.Result : null;

    /// <summary>
    /// The least that is logged unless <c>--log-level</c> is given. Set it before the first use of <see cref="Loggers"/>.
    /// </summary>
    public LogLevel UsualLogLevel { get; set; } = LogLevel.Error;

    /// <summary>The log on standard error. Its first use also starts the export of telemetry, if that is asked for.</summary>
    public ILoggerFactory Loggers => Diagnostics.Loggers;

    public ToolDiagnostics Diagnostics => diagnostics ??= new(Terminal, Parsed.GetValue(CommonFlags.LogLevel) ?? UsualLogLevel);

    /// <summary>Starts the time of <c>--for</c>. Call it when the work begins, so that start-up does not count.</summary>
    public void StartCountdown()
    {
        if (Parsed.GetValue(CommonFlags.For) is { } duration)
            stopping.CancelAfter(duration);
    }

    /// <summary>Says something on standard error, from any thread.</summary>
    public void Warn(string message) => Terminal.Error.WriteLine($"multidrop: {message}");

    public Task UntilStoppedAsync() => stopped.Task;

    /// <summary>Takes a step once in each period, until the command is stopped.</summary>
    public async Task RepeatAsync(TimeSpan period, Action step)
    {
        using var timer = new PeriodicTimer(period);
        using var end = Stopping.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
            step();
        await stopped.Task;
    }

    /// <summary>Waits for the last lines. A reader that has stopped reading cannot hold up Ctrl-C or SIGTERM for long.</summary>
    public async Task FinishPrintingAsync(Task printing)
    {
        await printing.WaitAsync(Interrupted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await printing.WaitAsync(LongestLastWords).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!printing.IsCompleted)
            Output.Abandon();
        else if (!printing.IsCanceled)
            await printing;
    }

    public async ValueTask DisposeAsync()
    {
        Output.Dispose();
        if (diagnostics is not null)
            await diagnostics.DisposeAsync();
        Array.ForEach(signals, signal => signal?.Dispose());
        stopping.Dispose();
        interrupted.Dispose();
    }

    /// <summary>
    /// The first signal asks for an orderly end. A second is left to the system, which ends the process at once.
    /// </summary>
    private bool Interrupt()
    {
        if (interrupted.IsCancellationRequested)
            return false;
        _ = interrupted.CancelAsync();
        return true;
    }
}
