namespace Multidrop.Mqtt;

/// <summary>The tags that the history leaves out. Their backlog must be kept in memory.</summary>
internal sealed class UnrecordedTags(Plant plant)
{
    private HashSet<(string Device, string Tag)> tags = [];
    private (PlantCatalogue? Catalogue, PlantHistory? History) known;

    public IReadOnlyList<Update> Among(IReadOnlyList<Update> updates)
    {
        if (plant.History is not { } history)
            return updates;
        var catalogue = plant.Catalogue;
        if (known != (catalogue, history))
        {
            known = (catalogue, history);
            tags = [.. catalogue.Tags.Where(tag => !history.Records(tag)).Select(tag => (tag.Device.Name, tag.Name))];
        }

        return tags.Count == 0
            ? []
            : [.. updates.Where(update => update is Sample sample && tags.Contains((sample.Device, sample.Tag)))];
    }
}
