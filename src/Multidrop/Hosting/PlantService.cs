using Akka.Actor;
using Microsoft.Extensions.Hosting;

namespace Multidrop.Hosting;

/// <summary>
/// Runs a plant in an actor system of its own, from before the host's other services start until after they have stopped.
/// </summary>
internal sealed class PlantService(Plant plant) : IHostedLifecycleService, IAsyncDisposable, IDisposable
{
    // The runtime logs through ILogger, and standard output belongs to the host.
    private const string Quiet = """
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
          scheduler.tick-duration = 100ms
        }
        """;

    private ActorSystem? system;

    public static ActorSystem CreateSystem() => ActorSystem.Create("multidrop", Quiet);

    public Task StartingAsync(CancellationToken cancellationToken) => plant.Runtime.StartAsync(system = CreateSystem());

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => DisposeAsync().AsTask();

    public async ValueTask DisposeAsync()
    {
        await plant.Runtime.StopAsync().ConfigureAwait(false);

        // Its actors and ports are gone; what is left is a scheduler that takes a tick to notice.
        _ = Interlocked.Exchange(ref system, null)?.Terminate();
    }

    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();
}
