using System.Text.Json;
using Multidrop.Drivers;
using Multidrop.Web.Api;

namespace Multidrop.Web.Page;

/// <summary>The plant at one moment, as the page shows it: filtered, the sick first, and one page of each list.</summary>
internal sealed class Snapshot(Plant plant, PlantWatch watch, PageQuery query)
{
    private const int LinksOnPage = 6;
    private const int RowsOnPage = 25;
    private const int ArticlesOnPage = 5;

    private readonly PlantCatalogue catalogue = plant.Catalogue;
    private readonly DateTimeOffset now = plant.Time.GetUtcNow();

    public ReadOnlyMemory<byte> ToJson(Visitor visitor, bool takesTokens) => Reply.Json(json =>
    {
        List<Station> all = [.. plant.Status.Select(StationOf).OfType<Station>().OrderBy(one => (one.Health, -one.Failures))];
        var alarms = plant.ActiveAlarms;
        json.WriteTime(now);
        json.WriteValue("health", Enum.GetValues<Health>().ToDictionary(one => one, one => all.Count(row => row.Health == one)));
        json.WriteValue("size", new
        {
            Links = catalogue.Links.Count,
            Stations = all.Count,
            Tags = catalogue.Tags.Count,
            BadTags = all.Sum(station => station.BadTags),
            Alarms = alarms.Count,
        });
        json.WriteValue("visitor", new { visitor.Caller.Name, visitor.Caller.Role, visitor.IsKnown, TakesTokens = takesTokens });
        json.WriteBoolean("history", plant.History is not null);
        json.WriteObjects("extensions", plant.Extensions, new RowViews(json, watch, now).WriteExtension);
        WriteLists(json, all, alarms);
        var operations = catalogue.FindDevice(query.Device ?? "") is { } device ? OperationInfo.AllOf(device.Driver) : [];
        json.WriteValue("operations", OperationJson.Of(operations.Where(info => !info.UsesFiles)));
    });

    private void WriteLists(Utf8JsonWriter json, List<Station> all, IReadOnlyList<ActiveAlarm> alarms)
    {
        List<Match> matches =
        [
            .. all.Where(station => query.Device is null || station.Device.Name == query.Device).Select(MatchOf)
                .Where(match => match.Unmet.Length == 0 || match.Tags > 0 || query.Device is not null),
        ];
        var shown = matches.ToDictionary(match => match.Station.Device.Name, match => match.Station.Device);
        var links = shown.Values.Select(device => device.Link).Distinct().ToList();
        var linkNames = links.Select(link => link.Name).ToHashSet();
        var byLink = all.ToLookup(station => station.Device.Link);
        var failures = watch.Recorder.Failures.Where(failure => shown.ContainsKey(failure.Device)).ToList();
        var outages = watch.Outages.All.FindAll(
            one => one.Device is { } name ? shown.ContainsKey(name) : linkNames.Contains(one.Link));
        var active = alarms.Where(alarm => shown.ContainsKey(alarm.Device)).OrderByDescending(alarm => alarm.Since).ToList();

        // No list of all tags is made: the collector would stop the plant's threads to free it, once a second.
        var tags = query.Device is not null
            ? matches.SelectMany(TagsOf)
            : matches.Where(match => match.Station.BadTags > 0).SelectMany(TagsOf).Where(tag => tag.Latest?.Error is not null)
                .Concat(matches.SelectMany(TagsOf).Where(tag => tag.Latest?.Error is null));

        var (rows, lines) = (new RowViews(json, watch, now), new LinkView(json, plant, watch.Recorder));
        WritePage(json, "links", links, links.Count, LinksOnPage, link => lines.Write(link, [.. byLink[link]]));
        WritePage(json, "stations", matches, matches.Count, RowsOnPage, match => rows.WriteStation(match.Station));
        WritePage(json, "tags", tags, matches.Sum(match => match.Tags), RowsOnPage, rows.WriteTag);
        WritePage(json, "failures", failures, failures.Count, ArticlesOnPage, one => rows.WriteFailure(shown[one.Device], one));
        WritePage(json, "outages", outages, outages.Count, ArticlesOnPage, rows.WriteOutage);
        WritePage(json, "alarms", active, active.Count, ArticlesOnPage, one => rows.WriteAlarm(shown[one.Device], one));
    }

    private Station? StationOf(DeviceStatus status) =>
        catalogue.FindDevice(status.Device) is { } device ? Station.Of(plant, watch.Recorder, device, status) : null;

    private Match MatchOf(Station station)
    {
        var match = new Match(station, query.Unmet(station), station.Device.Tags.Count);
        return match.Unmet.Length == 0 ? match : match with { Tags = TagsOf(match).Count() };
    }

    private IEnumerable<TagRow> TagsOf(Match match) =>
        from tag in plant.LatestOf(match.Station.Device).Index()
        where match.Unmet.Length == 0 || PageQuery.Meets(match.Station.Device.Tags[tag.Index], tag.Item, match.Unmet)
        select new TagRow(match.Station.Device, tag.Index, tag.Item);

    private void WritePage<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, int total, int size, Action<T> write)
    {
        var pages = (total + size - 1) / size;
        var page = query.Page(name, pages);
        json.WriteStartObject(name);
        json.WriteNumber("total", total);
        json.WriteNumber("page", page);
        json.WriteNumber("pages", pages);
        json.WriteObjects("rows", items.Skip(page * size).Take(size), write);
        json.WriteEndObject();
    }

    /// <summary>A station, the filter's words that are left for its tags to meet, and how many of them do.</summary>
    private sealed record Match(Station Station, string[] Unmet, int Tags);
}
