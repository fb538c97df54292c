using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Multidrop.Cli.Telemetry;

/// <summary>Exports traces, metrics and logs in the background. At exit, all three share one short wait.</summary>
internal sealed class OtlpExport : IAsyncDisposable
{
    /// <summary>The SDK folds series beyond its limit into one, and reserves memory for all of them up front.</summary>
    private const int MostStations = 5000;
    private const int StatesOrOutcomes = 5;

    private readonly OtlpSettings settings;
    private readonly OpenTelemetrySdk sdk;
    private Task? lastMetrics;
    private Task? patience;

    public OtlpExport(OtlpSettings settings, ILoggerProvider log)
    {
        this.settings = settings;
        try
        {
            sdk = OpenTelemetrySdk.Create(telemetry => Configure(telemetry, log));
        }
        catch (Exception cause) when (cause is ArgumentException or FormatException or NotSupportedException)
        {
            throw new MultidropException(ErrorKind.Invalid, $"One of the OTEL_ variables is wrong. {cause.Message}", cause);
        }

        Loggers = sdk.GetLoggerFactory();
    }

    public ILoggerFactory Loggers { get; }

    private Task Patience => patience ??= Task.Delay(settings.LongestFlush);

    /// <summary>
    /// Ends when the instruments have been read. Their export goes on, so that a backend never keeps the plant running.
    /// </summary>
    public async Task TakeLastMetricsAsync()
    {
        if (settings.Metrics is null)
            return;

        // Instruments are read in the order of their making, so this one, which has no values, is the last.
        var read = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var meter = new Meter(ToolDiagnostics.SourceName);
        meter.CreateObservableGauge("multidrop.end", IEnumerable<Measurement<int>> () =>
        {
            read.TrySetResult();
            return [];
        });
        await Task.WhenAny(read.Task, lastMetrics ??= FinishAsync(sdk.MeterProvider.Shutdown), Patience);
    }

    public async ValueTask DisposeAsync()
    {
        var flushed = Task.WhenAll(
            lastMetrics ?? FinishAsync(sdk.MeterProvider.Shutdown), FinishAsync(sdk.TracerProvider.Shutdown),
            FinishAsync(sdk.LoggerProvider.Shutdown));

        // Disposing would wait for an export that hangs. The process is about to end anyway.
        if (await Task.WhenAny(flushed, Patience) == flushed)
            sdk.Dispose();
    }

    private static Task<bool> FinishAsync(Func<int, bool> shutDown) =>
        Task.Factory.StartNew(
            () => shutDown(Timeout.Infinite), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static MetricStreamConfiguration RoomFor(Instrument instrument) => new()
    {
        CardinalityLimit = MostStations
            * (instrument.Name is "multidrop.device.state" or "multidrop.exchanges" ? StatesOrOutcomes : 1),
    };

    private static Action<OtlpExporterOptions> To(OtlpSignal signal) => options =>
    {
        options.Protocol = signal.IsHttp ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        options.Headers = signal.Headers;
        options.TimeoutMilliseconds = signal.TimeoutMilliseconds ?? options.TimeoutMilliseconds;
        if (signal.OwnEndpoint is { } endpoint)
            options.Endpoint = endpoint;
    };

    private void Configure(IOpenTelemetryBuilder telemetry, ILoggerProvider log)
    {
        telemetry.Services.AddLogging(logging => logging.AddProvider(log));
        telemetry.ConfigureResource(
            resource => resource.AddService("multidrop", serviceVersion: Tool.Version).AddEnvironmentVariableDetector());
        if (settings.Traces is { } traces)
            telemetry.WithTracing(tracing => tracing.AddSource(ToolDiagnostics.SourceName).AddOtlpExporter(To(traces)));
        if (settings.Metrics is { } metrics)
        {
            telemetry.WithMetrics(
                metering => metering.AddMeter(ToolDiagnostics.SourceName).AddView(RoomFor).AddOtlpExporter(To(metrics)));
        }

        if (settings.Logs is { } logs)
        {
            telemetry.WithLogging(
                logging => logging.AddOtlpExporter(To(logs)), options => options.IncludeFormattedMessage = true);
        }
    }
}
