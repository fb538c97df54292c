using System.IO.Enumeration;

namespace Multidrop.Mqtt;

/// <summary>
/// The published tags that the history's setting <c>exclude</c> leaves out. Their backlog must be kept in memory.
/// </summary>
internal sealed class UnrecordedTags(MqttContext context)
{
    private HashSet<(string Device, string Tag)> tags = [];
    private long version;

    public IReadOnlyList<Update> Among(IReadOnlyList<Update> updates)
    {
        if (context.Plant.Catalogue is var catalogue && catalogue.Version != version)
            Adopt(catalogue);
        return tags.Count == 0
            ? [] : [.. updates.Where(update => update is Sample sample && tags.Contains((sample.Device, sample.Tag)))];
    }

    private void Adopt(PlantCatalogue catalogue)
    {
        var patterns = TagFilter.Split(catalogue.Extensions.GetValueOrDefault("history")?.GetValueOrDefault("exclude") ?? "");
        version = catalogue.Version;
        tags =
        [
            .. patterns.SelectMany(pattern => catalogue.Tags.Where(
                    tag => pattern == tag.Device.Name
                        || FileSystemName.MatchesSimpleExpression(pattern, tag.Path, ignoreCase: false)))
                .Select(tag => (tag.Device.Name, tag.Name)),
        ];
    }
}
