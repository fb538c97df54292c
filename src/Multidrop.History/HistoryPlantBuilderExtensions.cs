using Multidrop.History;

namespace Multidrop;

/// <summary>Adds the history to a plant.</summary>
public static class HistoryPlantBuilderExtensions
{
    /// <summary>
    /// Makes the section <c>multidrop.history</c> known. The plant records if it has that section, or if
    /// <paramref name="settings"/> are given, and <see cref="Plant.History"/> reads what it has recorded.
    /// </summary>
    /// <param name="builder">The plant.</param>
    /// <param name="settings">Such as <c>path</c> and <c>keep</c>, spelled as in a plant file. Those in a file win.</param>
    public static PlantBuilder AddHistory(this PlantBuilder builder, IReadOnlyDictionary<string, string>? settings = null) =>
        builder.AddExtension(new HistoryExtension(), settings);
}
