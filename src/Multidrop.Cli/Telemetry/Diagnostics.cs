using Microsoft.Extensions.Logging;

namespace Multidrop.Cli.Telemetry;

/// <summary>Where logs go.</summary>
internal sealed class Diagnostics : IAsyncDisposable
{
    private readonly ErrorLog log;

    public Diagnostics(Terminal terminal, LogLevel least)
    {
        log = new(terminal.Error, least);
        Loggers = new LoggerFactory([log]);
    }

    public ILoggerFactory Loggers { get; }

    public ValueTask DisposeAsync() => log.DisposeAsync();
}
