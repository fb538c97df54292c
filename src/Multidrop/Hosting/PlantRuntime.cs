using Akka.Actor;
using Microsoft.Extensions.Logging;
using Multidrop.Configuration;
using Multidrop.Telemetry;

namespace Multidrop.Hosting;

/// <summary>Starts, reloads and stops one plant in an actor system. Changes are made one after the other.</summary>
internal sealed class PlantRuntime
{
    private readonly Lock gate = new();
    private readonly PlantBuilder builder;
    private IReadOnlyList<LinkOptions> fromCode;
    private IActorRef? supervisor;
    private Task systemEnded = Task.CompletedTask;
    private Task? stopped;

    public PlantRuntime(PlantBuilder builder, ILoggerFactory loggers, PlantPlan? plan = null)
    {
        (this.builder, fromCode, Plan) = (builder, builder.Links, plan ?? builder.Plan());
        Context = new(builder, loggers);
        Context.Hub.Adopt(Plan);
    }

    public PlantContext Context { get; }

    public PlantPlan Plan { get; private set; }

    public bool IsRunning => supervisor is not null && stopped is null;

    /// <summary>Which links run in this process. A cluster changes its answer, and then calls <see cref="ApplyAsync"/>.</summary>
    public Predicate<LinkPlan> RunsHere { get; set; } = _ => true;

    /// <summary>Ends when every device takes calls. The ports open in the background, and calls wait for the first try.</summary>
    public Task StartAsync(ActorSystem system)
    {
        lock (gate)
        {
            supervisor = system.ActorOf(Context.PropsFor(() => new PlantSupervisor(Context)), "multidrop");
            systemEnded = system.WhenTerminated;
            return ApplyAsync();
        }
    }

    public Task ReloadAsync(IReadOnlyList<LinkOptions>? links)
    {
        lock (gate)
        {
            var before = Plan.Devices.ToHashSet();
            Plan = builder.Plan(Plan, links ?? fromCode);
            fromCode = links ?? fromCode;
            var (names, kept) = (Plan.Devices.Select(device => device.Name).ToHashSet(), Plan.Devices.Count(before.Contains));
            var removed = before.Count(device => !names.Contains(device.Name));
            Log.Reloaded(Context.PlantLogger, names.Count - kept, removed, kept);
            return ApplyAsync();
        }
    }

    public Task ApplyAsync()
    {
        lock (gate)
            return stopped is null ? SendAsync([.. Plan.Links.Where(link => RunsHere(link))]) : Task.CompletedTask;
    }

    /// <summary>Lets the exchanges in progress finish, ends every call and subscription, and closes every port.</summary>
    public Task StopAsync()
    {
        lock (gate)
            return stopped ??= FinishAsync(SendAsync([]));
    }

    private async Task SendAsync(IReadOnlyList<LinkPlan> links)
    {
        if (supervisor is null)
            return;
        var apply = new PlantSupervisor.Apply(Plan, links);
        supervisor.Tell(apply, ActorRefs.NoSender);
        await Task.WhenAny(apply.Done.Task.Unwrap(), systemEnded).ConfigureAwait(false);

        // Back to the caller, but not inside the actor that finished the work.
        await Context.Clock.YieldAsync().ConfigureAwait(false);
    }

    private async Task FinishAsync(Task drained)
    {
        await drained.ConfigureAwait(false);
        supervisor?.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        Context.Hub.Close();
        Context.Metrics.Dispose();
    }
}
