namespace Multidrop.ModbusServer;

/// <summary>The units for one version of the plant's catalogue. It keeps the mapped ones current until it is disposed.</summary>
internal sealed class UnitDirectory : IDisposable
{
    private readonly CancellationTokenSource ending = new();
    private readonly Unit[] units = new Unit[byte.MaxValue + 1];
    private readonly List<Task> following = [];

    private UnitDirectory(List<UnitPlan> plans, ExtensionContext context, LineShares lines, ServerLog log)
    {
        TakesWrites = plans.Exists(plan => plan.TakesWrites);
        for (var number = 0; number < units.Length; number++)
            units[number] = new AbsentUnit((byte)number, log);
        foreach (var plan in plans.OfType<PassedUnitPlan>())
            units[plan.Number] = new PassedUnit(plan, context, lines, log);
        List<RegisterMap> maps = [];
        foreach (var plan in plans.OfType<MappedUnitPlan>())
        {
            var map = new RegisterMap(plan, context.Plant.Time, log);
            maps.Add(map);
            units[plan.Number] = new MappedUnit(plan, map, maps, context, lines, log);
            following.Add(FollowAsync(context.Plant, map, ending.Token));
        }
    }

    public long Version { get; private init; }

    public bool TakesWrites { get; }

    /// <summary>Why a map is no longer kept current.</summary>
    public Exception? Failure => following.Find(task => task.IsFaulted)?.Exception?.InnerException;

    public Unit this[byte number] => units[number];

    /// <summary>Null if the settings do not fit the plant as it is now.</summary>
    public static UnitDirectory? TryCreate(ExtensionContext context, LineShares lines, ServerLog log)
    {
        var (catalogue, isSound) = (context.Plant.Catalogue, true);
        var plans = UnitReader.Read(context.Setup, catalogue, (_, _) => isSound = false);
        return isSound ? new(plans, context, lines, log) { Version = catalogue.Version } : null;
    }

    public void Dispose()
    {
        ending.Cancel();
        ending.Dispose();
    }

    private static async Task FollowAsync(Plant plant, RegisterMap map, CancellationToken cancellation)
    {
        var options = new UpdateOptions { Tags = map.TagPaths, Delivery = UpdateDelivery.Latest };
        await foreach (var batch in plant.UpdateBatches(options, cancellationToken: cancellation).ConfigureAwait(false))
            map.Accept(batch.OfType<Sample>());
        map.Abandon();
    }
}
