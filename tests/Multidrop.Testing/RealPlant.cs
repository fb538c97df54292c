using Microsoft.Extensions.Logging.Abstractions;
using Multidrop.Hosting;

namespace Multidrop.Testing;

/// <summary>A plant on its real endpoints, without a host around it.</summary>
public sealed class RealPlant : IAsyncDisposable
{
    private readonly PlantService service;

    private RealPlant(Plant plant) => (Plant, service) = (plant, new(plant));

    public Plant Plant { get; }

    public ValueTask DisposeAsync() => service.DisposeAsync();

    internal static async Task<RealPlant> StartAsync(Action<PlantBuilder> configure)
    {
        var started = new RealPlant(new(new(PlantBuilder.From(configure), NullLoggerFactory.Instance)));
        await started.service.StartingAsync(default);
        return started;
    }
}
