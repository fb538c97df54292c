using Microsoft.Extensions.Logging;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>Keeps the exceptions that a driver lets escape. The runtime survives them, and only logs them.</summary>
internal sealed class ErrorLog : ILoggerFactory, ILogger
{
    public List<Exception> Faults { get; } = [];

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (exception is not (null or MultidropException))
            Faults.Add(exception);
    }

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => Faults.Clear();
}
