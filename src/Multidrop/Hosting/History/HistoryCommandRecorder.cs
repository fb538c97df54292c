using Multidrop.Calls;

namespace Multidrop.Hosting;

/// <summary>Leads the gate to the history, and waits for one that the plant switches on but that has not begun yet.</summary>
internal sealed class HistoryCommandRecorder(Plant plant) : ICommandRecorder
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(10);

    /// <summary>Set once an extension of that name has provided no history in time, so that it delays one command only.</summary>
    private volatile bool hasGivenUp;

    public bool IsOn => IsConfigured || plant.History is not null;

    private bool IsConfigured => plant.Runtime.Plan.Sections.ContainsKey(PlantHistory.Section);

    /// <summary>Extensions start before the plant counts as running, and may take commands at once.</summary>
    private bool IsAboutToBegin => IsConfigured && !hasGivenUp && plant.Extensions is var all
        && !all.Any(extension => extension is { Name: PlantHistory.Section, State: ExtensionState.Failed })
        && (plant.IsRunning || all.Any(extension => extension.State != ExtensionState.Stopped));

    public async Task<CommandOutcome?> BeginAsync(PlantCommand command, DateTimeOffset askedAt)
    {
        var began = plant.Time.GetTimestamp();
        while (true)
        {
            try
            {
                if (plant.History is { } history)
                {
                    hasGivenUp = false;
                    return await history.BeginCommandAsync(command, askedAt, CancellationToken.None).ConfigureAwait(false);
                }
            }
            catch (ObjectDisposedException)
            {
                // A reload is replacing it.
            }

            if (plant.Time.GetElapsedTime(began) >= Patience)
                hasGivenUp = true;
            if (!IsAboutToBegin)
                return IsConfigured ? throw new IOException("The history is not running.") : null;
            await Task.Delay(LookEvery, plant.Time).ConfigureAwait(false);
        }
    }

    public void End(CommandRecord record, object? result) => plant.History?.EndCommand(record, result);
}
