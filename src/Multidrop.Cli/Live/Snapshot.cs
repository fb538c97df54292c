using System.Buffers;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Cli.Live;

/// <summary>The plant at one moment, as the page shows it: filtered, the sick first, and one page of each list.</summary>
internal sealed partial class Snapshot(Plant plant, WireRecorder recorder, Trends trends, PageQuery query)
{
    private const int LinksOnPage = 6;
    private const int RowsOnPage = 25;
    private const int FailuresOnPage = 5;

    /// <summary>How long a station that answers counts as failing after its last failure.</summary>
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(1);

    private readonly PlantCatalogue catalogue = plant.Catalogue;
    private readonly DateTimeOffset now = plant.Time.GetUtcNow();

    /// <summary>In the order in which they are listed.</summary>
    private enum Health
    {
        Offline,
        LinkDown,
        Failing,
        Starting,
        Online,
    }

    public ReadOnlyMemory<byte> ToJson()
    {
        List<Row> all = [.. plant.Status.Select(RowOf).OfType<Row>().OrderBy(row => (row.Health, -row.Failures))];
        var stations = all.FindAll(row => row.Unmet.Length == 0 || row.MatchingTags > 0);
        var byLink = all.ToLookup(row => row.Device.Link);
        var lines = stations.Select(row => row.Device.Link).Distinct().ToList();
        var shown = stations.ToDictionary(row => row.Device.Name, row => row.Device);
        var failures = recorder.Failures.Where(failure => shown.ContainsKey(failure.Device)).ToList();

        // No list of all tags is made: the collector would stop the plant's threads to free it, once a second.
        var tags = stations.Where(row => row.BadTags > 0).SelectMany(row => TagsOf(row, bad: true))
            .Concat(stations.SelectMany(row => TagsOf(row, bad: false)));

        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteTime(now);
        json.WriteValue("health", Enum.GetValues<Health>().ToDictionary(one => one, one => all.Count(row => row.Health == one)));
        json.WriteValue("size", new
        {
            Links = catalogue.Links.Count,
            Stations = all.Count,
            Tags = catalogue.Tags.Count,
            BadTags = all.Sum(row => row.BadTags),
        });
        WritePage(json, "links", lines, lines.Count, LinksOnPage, link => WriteLink(json, link, [.. byLink[link]]));
        WritePage(json, "stations", stations, stations.Count, RowsOnPage, row => WriteStation(json, row));
        WritePage(json, "tags", tags, stations.Sum(row => row.MatchingTags), RowsOnPage, tag => WriteTag(json, tag));
        WritePage(json, "failures", failures, failures.Count, FailuresOnPage, one => WriteFailure(json, shown[one.Device], one));
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenMemory;
    }

    private IEnumerable<(DeviceInfo Device, int Index, Sample? Latest)> TagsOf(Row row, bool bad) =>
        from tag in plant.LatestOf(row.Device).Index()
        where (tag.Item?.Error is not null) == bad && PageQuery.Meets(row.Device.Tags[tag.Index], bad, row.Unmet)
        select (row.Device, tag.Index, tag.Item);

    /// <summary>Null for a device that a reload has added since the catalogue was taken.</summary>
    private Row? RowOf(DeviceStatus status)
    {
        if (catalogue.FindDevice(status.Device) is not { } device || plant.Diagnostics.OfDevice(device.Name) is not { } counters)
            return null;
        var tags = plant.LatestOf(device);
        var health = status.State switch
        {
            DeviceState.Offline => Health.Offline,
            DeviceState.LinkDown => Health.LinkDown,
            _ when recorder.SinceLastFailure(device) < Lately => Health.Failing,
            _ when tags.Any(tag => tag?.Error?.Kind is ErrorKind.Timeout or ErrorKind.BadFrame) => Health.Failing,
            DeviceState.Starting or DeviceState.Idle => Health.Starting,
            _ => Health.Online,
        };
        var row = new Row(device, status, counters, health, query.Unmet(device, Values.Format(health)));
        return row with
        {
            Failures = health == Health.Failing ? counters.Timeouts + counters.BadFrames : 0,
            BadTags = tags.Count(tag => tag?.Error is not null),
            MatchingTags = row.Unmet.Length == 0 ? tags.Count : TagsOf(row, bad: true).Count() + TagsOf(row, bad: false).Count(),
        };
    }

    private void WritePage<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, int total, int size, Action<T> write)
    {
        var pages = (total + size - 1) / size;
        var page = query.Page(name, pages);
        json.WriteStartObject(name);
        json.WriteNumber("total", total);
        json.WriteNumber("page", page);
        json.WriteNumber("pages", pages);
        json.WriteStartArray("rows");
        foreach (var item in items.Skip(page * size).Take(size))
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private sealed record Row(DeviceInfo Device, DeviceStatus Status, DeviceCounters Counters, Health Health, string[] Unmet)
    {
        /// <summary>Orders the failing stations, the worst first.</summary>
        public long Failures { get; init; }

        public int BadTags { get; init; }

        public int MatchingTags { get; init; }
    }
}
