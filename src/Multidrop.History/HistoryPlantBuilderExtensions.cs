using Multidrop.History;

namespace Multidrop;

/// <summary>Adds the history to a plant.</summary>
public static class HistoryPlantBuilderExtensions
{
    /// <summary>
    /// Makes the section <c>multidrop.history</c> known. The plant records if it has that section, or if
    /// <paramref name="settings"/> are given, and <see cref="Plant.History"/> reads what it has recorded.
    /// </summary>
    /// <param name="plant">The plant.</param>
    /// <param name="settings">Such as <c>path</c> and <c>keep</c>, spelled as in a plant file. Those in a file win.</param>
    public static PlantBuilder AddHistory(this PlantBuilder plant, IReadOnlyDictionary<string, string>? settings = null) =>
        plant.AddExtension(new HistoryExtension(), settings);
}
