using Microsoft.Extensions.Logging;

namespace Multidrop.Mqtt.Tests;

/// <summary>A plant with MQTT, built as a user's program would.</summary>
internal sealed class Gateway : IAsyncDisposable
{
    private readonly PlantHost host;

    public Gateway(string file, string? node, Action<string> log)
    {
        var builder = new PlantBuilder().AddModbus().AddMqtt().AddHistory().FromFile(file);
        host = (node is null ? builder : builder.JoinCluster(node)).Build(new Logs(log));
    }

    public Plant Plant => host.Plant;

    public ExtensionStatus Status => Plant.Extensions.Single(extension => extension.Name == "mqtt");

    public string Trouble => Status.Reason ?? "";

    /// <summary>A cell of the extension's table.</summary>
    public string? this[string column] =>
        Status.Table is { } table ? table.Rows[0][table.Columns.ToList().IndexOf(column)] : null;

    public Task StartAsync() => host.StartAsync();

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private sealed class Logs(Action<string> write) : ILoggerFactory, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                write($"{DateTime.UtcNow:mm:ss.fff} {logLevel} {formatter(state, exception)} {exception}");
        }

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
