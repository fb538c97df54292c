using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Telemetry;

/// <summary>
/// The log on standard error, one line an entry. Actors log too, so entries pass through a bounded queue: a reader that has
/// stopped reading costs log lines, never polls.
/// </summary>
internal sealed class ErrorLog : ILoggerFactory, ILoggerProvider, ILogger, IAsyncDisposable
{
    private const int MostQueued = 10_000;

    private static readonly TimeSpan LongestFlush = TimeSpan.FromSeconds(1);

    private readonly LogLevel least;
    private readonly Channel<string> lines;
    private long dropped;

    public ErrorLog(TextWriter error, LogLevel least)
    {
        this.least = least;
        lines = Channel.CreateBounded<string>(
            new BoundedChannelOptions(MostQueued) { FullMode = BoundedChannelFullMode.DropWrite },
            _ => Interlocked.Increment(ref dropped));
        Written = WriteAsync(error);
    }

    /// <summary>Ends when the log has been disposed and its last line is out.</summary>
    public Task Written { get; }

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least && logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;
        var level = logLevel switch { LogLevel.Information => "info", LogLevel.Warning => "warn", _ => Values.Format(logLevel) };
        var cause = exception is null ? "" : " " + exception.ToString().ReplaceLineEndings(" ");
        var trace = Activity.Current is { } span ? $" trace={span.TraceId}" : "";
        var time = PlainData.Spell(DateTimeOffset.UtcNow);
        lines.Writer.TryWrite(Values.Printable($"{time} {level} {formatter(state, exception)}{cause}{trace}"));
    }

    public void Dispose() => lines.Writer.TryComplete();

    public async ValueTask DisposeAsync()
    {
        Dispose();
        await Written.WaitAsync(LongestFlush).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task WriteAsync(TextWriter error)
    {
        await foreach (var line in lines.Reader.ReadAllAsync())
        {
            await error.WriteLineAsync(line);
            if (lines.Reader.Count == 0 && Interlocked.Exchange(ref dropped, 0) is var lost and > 0)
            {
                await error.WriteLineAsync(
                    Invariant($"{lost} log lines were dropped, because standard error was read too slowly."));
            }
        }
    }
}
