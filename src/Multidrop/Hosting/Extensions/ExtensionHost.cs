using Multidrop.Plans;
using Multidrop.Telemetry;

namespace Multidrop.Hosting;

/// <summary>Runs the extensions that the plan switches on. One whose settings are unchanged lives through a reload.</summary>
internal sealed class ExtensionHost
{
    private readonly Lock gate = new();
    private readonly Plant plant;
    private readonly IReadOnlyList<PlantExtension> known;
    private readonly PlantTelemetry telemetry;
    private volatile ExtensionSupervisor[] supervisors;
    private Task changes = Task.CompletedTask;
    private bool hasStarted;

    public ExtensionHost(Plant plant, IReadOnlyList<PlantExtension> known, PlantPlan plan, PlantTelemetry telemetry)
    {
        (this.plant, this.known, this.telemetry) = (plant, known, telemetry);
        supervisors = [.. ExtensionSections.SetupsOf(known, plan).Select(Supervise)];
    }

    public IReadOnlyList<ExtensionStatus> Status => [.. supervisors.Select(supervisor => supervisor.Status)];

    public PlantHistory? History => Array.Find(supervisors, supervisor => supervisor.History is not null)?.History;

    /// <summary>Ends when each has run up to its first <c>await</c>.</summary>
    public Task StartAsync() => Then(() =>
    {
        hasStarted = true;
        Array.ForEach(supervisors, supervisor => supervisor.Start());
        return Task.CompletedTask;
    });

    /// <summary>Takes on a plan once the links have. A changed extension has stopped before its successor starts.</summary>
    public Task AdoptAsync(PlantPlan plan, Task linksChanged) => Then(async () =>
    {
        await linksChanged.ConfigureAwait(false);
        var before = supervisors;
        ExtensionSupervisor[] after =
            [.. ExtensionSections.SetupsOf(known, plan).Select(setup => Unchanged(setup) ?? Supervise(setup))];
        await StopAsync(before.Except(after)).ConfigureAwait(false);
        supervisors = after;
        foreach (var supervisor in hasStarted ? after.Except(before) : [])
            supervisor.Start();
    });

    /// <summary>Runs <paramref name="last"/>, which ends their subscriptions, and then cancels them.</summary>
    public Task StopAsync(Action last) => Then(async () =>
    {
        hasStarted = false;
        Array.ForEach(supervisors, supervisor => supervisor.ExpectEnd());
        last();
        await StopAsync(supervisors).ConfigureAwait(false);
    });

    /// <summary>The history stops last, since the others record their ends in it.</summary>
    private static async Task StopAsync(IEnumerable<ExtensionSupervisor> some)
    {
        var byHistory = some.ToLookup(supervisor => supervisor.History is not null);
        foreach (var group in new[] { byHistory[false], byHistory[true] })
            await Task.WhenAll(group.Select(supervisor => supervisor.DisposeAsync().AsTask())).ConfigureAwait(false);
    }

    private ExtensionSupervisor Supervise(ExtensionSetup setup) => new(plant, setup, telemetry);

    private ExtensionSupervisor? Unchanged(ExtensionSetup setup) => Array.Find(
        supervisors, supervisor => supervisor.Setup.Extension == setup.Extension && supervisor.Setup.SaysTheSameAs(setup));

    /// <summary>Makes changes one after the other, and outside the caller's lock.</summary>
    private Task Then(Func<Task> change)
    {
        lock (gate)
            return changes = known.Count == 0 ? change() : AfterAsync(changes, change);
    }

    private async Task AfterAsync(Task before, Func<Task> change)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await telemetry.Clock.YieldAsync().ConfigureAwait(false);
        await change().ConfigureAwait(false);
    }
}
