using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Multidrop;
using Multidrop.Modbus;

namespace Worker;

/// <summary>Marks the recorder's chart each time the oven becomes too hot.</summary>
internal sealed partial class OvenWatch(Plant plant, ILogger<OvenWatch> logger) : BackgroundService
{
    private const double Limit = 250;

    private readonly LogoprintClient recorder = plant.Device<LogoprintClient>("recorder");

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var wasTooHot = false;
        await foreach (var sample in plant.Subscribe("recorder/oven", stoppingToken))
        {
            // A bad sample has no value, so it says nothing about the oven. The runtime logs its cause.
            if (sample.Quality == Quality.Bad)
                continue;

            var temperature = sample.As<double>();
            if (temperature > Limit && !wasTooHot)
                await MarkChartAsync($"Oven at {temperature:F0} C", stoppingToken);
            wasTooHot = temperature > Limit;
        }
    }

    private async Task MarkChartAsync(string text, CancellationToken cancellationToken)
    {
        try
        {
            await recorder.PrintAsync(text, cancellationToken);
            LogMarked(text);
        }
        catch (MultidropException failure)
        {
            // Left uncaught, a recorder without paper would stop the whole host.
            LogFailed(text, failure);
        }
    }

    [LoggerMessage(LogLevel.Information, "Marked the chart: {Text}")]
    private partial void LogMarked(string text);

    [LoggerMessage(LogLevel.Warning, "The chart may lack a mark: {Text}")]
    private partial void LogFailed(string text, Exception failure);
}
