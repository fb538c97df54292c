using System.Buffers;
using System.Text.Json;
using Multidrop.Cli.Printing;
using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Drivers;
using Multidrop.Tags;

namespace Multidrop.Cli.Live;

/// <summary>The plant at one moment, as the page shows it: filtered, the sick first, and one page of each list.</summary>
internal sealed partial class Snapshot(Plant plant, History history, Trends trends, PageQuery query)
{
    private const int LinksOnPage = 6;
    private const int RowsOnPage = 25;
    private const int FailuresOnPage = 5;

    /// <summary>How long a station that answers counts as failing after its last failure.</summary>
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(1);

    private readonly Hub hub = plant.Runtime.Context.Hub;
    private readonly TimeSpan now = plant.Runtime.Context.Clock.Now;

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
        List<Row> all = [.. hub.Devices.Values.Select(RowOf).OrderBy(row => (row.Health, -row.Failures))];
        var stations = all.FindAll(row => row.Unmet.Length == 0 || row.MatchingTags > 0);
        var links = plant.Runtime.Plan.Links.ToDictionary(link => link.Name);
        var byLink = all.ToLookup(row => row.Setup.Link.Name);
        var lines = stations.Select(row => row.Setup.Link.Name).Distinct().Where(links.ContainsKey).ToList();
        var shown = stations.Select(row => row.Slot.Name).ToHashSet();
        var failures = history.Failures().Where(failure => shown.Contains(failure.Device.Name)).ToList();

        // No list of all tags is made: the collector would stop the plant's threads to free it, once a second.
        var tags = stations.Where(row => row.BadTags > 0).SelectMany(row => TagsOf(row, bad: true))
            .Concat(stations.SelectMany(row => TagsOf(row, bad: false)));

        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteTime(hub.Clock.UtcNow);
        json.WriteValue("health", Enum.GetValues<Health>().ToDictionary(Words.Of, one => all.Count(row => row.Health == one)));
        json.WriteValue("size", new
        {
            Links = links.Count,
            Stations = all.Count,
            Tags = all.Sum(row => row.Tags.Length),
            BadTags = all.Sum(row => row.BadTags),
        });
        WritePage(json, "links", lines, lines.Count, LinksOnPage, name => WriteLink(json, links[name], [.. byLink[name]]));
        WritePage(json, "stations", stations, stations.Count, RowsOnPage, row => WriteStation(json, row));
        WritePage(json, "tags", tags, stations.Sum(row => row.MatchingTags), RowsOnPage, tag => WriteTag(json, tag));
        WritePage(json, "failures", failures, failures.Count, FailuresOnPage, failure => WriteFailure(json, failure));
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenMemory;
    }

    private static IEnumerable<(DevicePlan Device, int Index, Sample? Latest)> TagsOf(Row row, bool bad)
    {
        for (var i = 0; i < row.Tags.Length; i++)
        {
            var latest = row.Tags[i]?.Latest;
            if ((latest?.Error is not null) == bad && PageQuery.Meets(row.Plan.Tags[i], bad, row.Unmet))
                yield return (row.Plan, i, latest);
        }
    }

    private Row RowOf(DeviceSlot slot)
    {
        var (plan, status) = (slot.Plan, slot.Status);
        var tags = Trends.TagsOf(slot, plan);
        var health = status.State switch
        {
            DeviceState.Offline => Health.Offline,
            DeviceState.LinkDown => Health.LinkDown,
            _ when now - history.PulseOf(plan.Setup).FailedAt < Lately => Health.Failing,
            _ when tags.Any(tag => tag?.Latest?.Error?.Kind is ErrorKind.Timeout or ErrorKind.BadFrame) => Health.Failing,
            DeviceState.Starting => Health.Starting,
            _ => Health.Online,
        };
        var row = new Row(slot, plan, status, tags, health, query.Unmet(plan.Setup, Words.Of(health)));
        return row with
        {
            Failures = health == Health.Failing ? slot.Counters.Timeouts + slot.Counters.BadFrames : 0,
            BadTags = tags.Count(tag => tag?.Latest?.Error is not null),
            MatchingTags = row.Unmet.Length == 0 ? tags.Length : TagsOf(row, bad: true).Count() + TagsOf(row, bad: false).Count(),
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

    private sealed record Row(
        DeviceSlot Slot, DevicePlan Plan, DeviceStatus Status, TagSlot?[] Tags, Health Health, string[] Unmet)
    {
        public DeviceSetup Setup => Plan.Setup;

        /// <summary>Orders the failing stations, the worst first.</summary>
        public long Failures { get; init; }

        public int BadTags { get; init; }

        public int MatchingTags { get; init; }
    }
}
