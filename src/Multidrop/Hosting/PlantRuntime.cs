using Akka.Actor;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Primitives;
using Multidrop.Calls;
using Multidrop.Diagnostics;
using Multidrop.Drivers;
using Multidrop.Plans;
using Multidrop.Supervision;
using Multidrop.Telemetry;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Hosting;

/// <summary>Starts, reloads and stops one plant in an actor system. Changes are made one after the other.</summary>
internal sealed class PlantRuntime
{
    private readonly Lock gate = new();
    private readonly PlantBuilder builder;
    private readonly List<IDisposable> watches = [];
    private IReadOnlyList<LinkOptions> fromCode;
    private IActorRef? supervisor;
    private Task systemEnded = Task.CompletedTask;
    private Task drained = Task.CompletedTask;
    private Task? stopped;

    public PlantRuntime(PlantBuilder builder, ILoggerFactory loggers)
    {
        (this.builder, fromCode, Plan) = (builder, builder.Links, builder.Plan());
        RefuseSecondMaster(Plan);
        var telemetry = new PlantTelemetry(new(builder.Time), loggers);
        var registry = new DeviceRegistry(new(Plan, telemetry.Clock), telemetry);
        Context = new(registry, CreateTransport, builder.Polls);
        Metrics.Publish(telemetry.Meter, registry);
        Plant = new(this);
        Extensions = new(Plant, [.. builder.Extensions], Plan, telemetry);
        ExtensionMetrics.Publish(telemetry.Meter, Extensions);
        Node = builder.Node?.Invoke();
        Node?.Attach(this);
    }

    public Plant Plant { get; }

    public ExtensionHost Extensions { get; }

    /// <summary>Null on a single machine.</summary>
    public IClusterNode? Node { get; }

    public PlantContext Context { get; }

    public PlantPlan Plan { get; private set; }

    public bool IsRunning => supervisor is not null && stopped is null;

    /// <summary>Which links run in this process. A cluster changes its answer, and then calls <see cref="ApplyAsync"/>.</summary>
    public Predicate<LinkPlan> RunsHere { get; set; } = _ => true;

    /// <summary>Ends when every device takes calls. The ports open in the background, and calls wait for the first try.</summary>
    public async Task StartAsync(ActorSystem system)
    {
        LogWarnings(Plan.Warnings);
        await Extensions.StartAsync().ConfigureAwait(false);
        Task started;
        lock (gate)
        {
            if (stopped is not null)
                return;
            PlantDispatcher.Install(system, Context.Clock);
            supervisor = system.ActorOf(Context.PropsFor(() => new PlantSupervisor(Context)), "multidrop");
            systemEnded = system.WhenTerminated;
            started = Node is null ? ApplyAsync() : Node.StartAsync(system);
            watches.AddRange(
                builder.Configurations.Select(source => ChangeToken.OnChange(source.GetReloadToken, OnConfigurationChanged)));
        }

        await started.ConfigureAwait(false);
    }

    public Task ReloadAsync(IReadOnlyList<LinkOptions>? links)
    {
        lock (gate)
        {
            var before = Plan.Devices.Select(device => device.Setup).ToHashSet();
            var next = builder.Plan(Plan, links ?? fromCode);
            RefuseSecondMaster(next);
            Node?.Adopt(next);
            LogWarnings(next.Warnings.Except(Plan.Warnings));
            Plan = next;
            fromCode = links ?? fromCode;
            var names = Plan.Devices.Select(device => device.Name).ToHashSet();
            var kept = Plan.Devices.Count(device => before.Contains(device.Setup));
            var removed = before.Count(device => !names.Contains(device.Name));
            Log.Reloaded(Context.Telemetry.PlantLogger, names.Count - kept, removed, kept);
            var applied = Node is null ? ApplyAsync() : TellNodeAsync(Node, ApplyAsync());
            return stopped is null ? Extensions.AdoptAsync(next, applied) : applied;
        }
    }

    public Task ApplyAsync()
    {
        lock (gate)
            return stopped is null ? SendAsync([.. Plan.Links.Where(IsWanted)]) : drained;
    }

    /// <summary>
    /// Closes these links at once, whatever is on their wires. The next <see cref="ApplyAsync"/> ends when they are closed.
    /// </summary>
    public void CutOff(IReadOnlySet<string> links) => supervisor?.Tell(new PlantSupervisor.CutOff(links), ActorRefs.NoSender);

    /// <summary>Lets the exchanges in progress finish, ends every call and subscription, and closes every port.</summary>
    public Task StopAsync()
    {
        lock (gate)
            return stopped ??= FinishAsync(drained = SendAsync([]));
    }

    private static async Task TellNodeAsync(IClusterNode node, Task applied)
    {
        await applied.ConfigureAwait(false);
        node.OnAdopted();
    }

    private void LogWarnings(IEnumerable<PlantProblem> warnings)
    {
        foreach (var (place, message) in warnings)
            Log.PlantWarning(Context.Telemetry.PlantLogger, place, message);
    }

    private void OnConfigurationChanged()
    {
        try
        {
            _ = ReloadAsync(null);
        }
        catch (MultidropException wrong)
        {
            foreach (var (place, message) in wrong.Problems.DefaultIfEmpty(new("the plant", wrong.Reason)))
                Log.PlantWarning(Context.Telemetry.PlantLogger, place, $"{message} The plant runs on unchanged.");
        }
    }

    private bool IsWanted(LinkPlan link) => RunsHere(link) && builder.Runs?.Invoke(new(link)) != false;

    private Transport CreateTransport(LinkSetup link) => builder.Transports?.Invoke(link, Context.Clock)
        ?? (link.Endpoint.Kind == EndpointKind.Image
            ? new ImageTransport(link, Context.Clock, Image(link.Endpoint.Target))
            : TransportFactory.Create(link, Context.Clock, builder.WatchesSockets));

    private ProcessImage Image(string name) => builder.Images.GetValueOrDefault(name)
        ?? new RegisterImage(Context.Registry.Device(name.Split('/', 2)[0]), name.Split('/', 2)[^1]);

    private void RefuseSecondMaster(PlantPlan plan)
    {
        // Simulated lines have no other master.
        if (plan.Cluster.Count == 0 || builder.Node is not null || builder.Transports is not null)
            return;
        throw new MultidropException([new PlantProblem(plan.Cluster.First().Value.Place,
            "This plant runs on a cluster, so opening its links from here would put a second master on them. " +
            "Start it as one of its nodes, with 'multidrop run PLANT --node host:port' " +
            "or JoinCluster from the package Multidrop.Cluster.")]);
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

    private async Task FinishAsync(Task linksClosed)
    {
        await linksClosed.ConfigureAwait(false);
        watches.ForEach(watch => watch.Dispose());
        if (Node is not null)
            await Node.StopAsync().ConfigureAwait(false);
        supervisor?.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        await Extensions.StopAsync(last: Context.Store.Close).ConfigureAwait(false);
        Context.Telemetry.Dispose();
    }
}
