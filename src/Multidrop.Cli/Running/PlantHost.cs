using Microsoft.Extensions.Logging;
using Multidrop.Configuration;
using Multidrop.Hosting;

namespace Multidrop.Cli.Running;

/// <summary>Creates, starts and stops the plant of a command.</summary>
internal abstract class PlantHost : IAsyncDisposable
{
    /// <summary>There before <see cref="StartAsync"/>, so that a subscription misses nothing.</summary>
    public abstract Plant Plant { get; }

    public abstract Task StartAsync(CancellationToken cancellation);

    /// <summary>Stops the plant in good order, which ends its subscriptions. It may be called twice, and without a start.</summary>
    public abstract ValueTask DisposeAsync();
}

/// <summary>A plant in this process alone. It needs no generic host, which would only lengthen the start.</summary>
internal sealed class LocalHost : PlantHost
{
    private readonly PlantService service;

    public LocalHost(PlantBuilder builder, PlantPlan plan, ILoggerFactory loggers)
    {
        Plant = new(new(builder, loggers, plan));
        service = new(Plant);
    }

    public override Plant Plant { get; }

    public override Task StartAsync(CancellationToken cancellation) => service.StartingAsync(cancellation);

    public override ValueTask DisposeAsync() => service.DisposeAsync();
}
