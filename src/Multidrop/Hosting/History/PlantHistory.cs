namespace Multidrop;

/// <summary>What a plant has recorded. The package Multidrop.History provides it, as <see cref="Plant.History"/>.</summary>
public abstract class PlantHistory
{
    /// <summary>
    /// Opens the durable cursor of this name. A new one has acknowledged everything that was recorded before it.
    /// </summary>
    /// <exception cref="MultidropException">The history cannot be used at present.</exception>
    public abstract Task<HistoryCursor> OpenCursorAsync(string name, CancellationToken cancellationToken = default);
}
