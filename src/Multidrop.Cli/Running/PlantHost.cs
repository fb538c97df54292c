using Microsoft.Extensions.Logging;
using Multidrop.Configuration;
using Multidrop.Hosting;

namespace Multidrop.Cli.Running;

/// <summary>Creates, starts and stops the plant of a command. It needs no generic host, which would lengthen the start.</summary>
internal sealed class PlantHost : IAsyncDisposable
{
    private readonly PlantService service;

    public PlantHost(PlantBuilder builder, PlantPlan plan, ILoggerFactory loggers)
    {
        Plant = new(new(builder, loggers, plan));
        service = new(Plant);
    }

    /// <summary>There before <see cref="StartAsync"/>, so that a subscription misses nothing.</summary>
    public Plant Plant { get; }

    public Task StartAsync(CancellationToken cancellation) => service.StartingAsync(cancellation);

    /// <summary>Stops the plant in good order, which ends its subscriptions. It may be called twice, or unstarted.</summary>
    public ValueTask DisposeAsync() => service.DisposeAsync();
}
