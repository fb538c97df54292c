using Multidrop.Drivers;
using Multidrop.History.Recording;
using Multidrop.History.Storage;

namespace Multidrop.History;

/// <summary>The section <c>multidrop.history</c>.</summary>
internal sealed class HistoryExtension : PlantExtension
{
    public override string Name => "history";

    public override string Summary => "Records values, a journal and the bytes before each failure, in one SQLite file";

    public override IReadOnlyList<Setting> Settings => HistorySettings.All;

    /// <summary>A test may give a disk that is slow or fails.</summary>
    internal Disk? Disk { get; init; }

    protected override void Check(ExtensionSetup setup) => HistorySettings.Check(setup);

    protected override Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
    {
        var time = context.Plant.Time;
        var history = new LiveHistory(context, HistorySettings.Of(context.Setup), time, Disk ?? Disk.For(time));
        context.Provide(history);
        return history.RunAsync(cancellationToken);
    }
}
