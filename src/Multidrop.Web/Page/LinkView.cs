using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Web.Page;

/// <summary>
/// A link with its timeline: a lane for each device that loses or uses most of its time, and one for all the others.
/// </summary>
internal sealed class LinkView(Utf8JsonWriter json, Plant plant, WireRecorder recorder)
{
    private const int MostLanes = 5;

    private static double Milliseconds(TimeSpan time) => Math.Round(time.TotalMilliseconds, 1);

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan AtLeastAMillisecond(TimeSpan time) => new(Math.Max(time.Ticks, TimeSpan.TicksPerMillisecond));

    public void Write(LinkInfo link, List<Station> stations)
    {
        json.WriteString("name", link.Name);
        json.WriteString("endpoint", link.Endpoint);
        json.WriteString("rate", link.Baud is { } baud ? FormattableString.Invariant($"{baud} {link.Format}") : null);
        json.WriteString("health", Values.Format(stations[0].Health));
        json.WriteBoolean("deviceAsks", link.Devices[0].IsMaster);
        json.WriteNumber("stations", stations.Count);
        json.WriteNumber("sick", stations.Count(station => station.IsSick));
        if (plant.Diagnostics.OfLink(link.Name) is { } counters)
        {
            json.WriteValue("counters", new
            {
                Queued = counters.QueueDepth,
                counters.NoiseBytes,
                counters.LateReplies,
                counters.StrayFrames,
                counters.Restarts,
                counters.Reconnects,
            });
        }

        var (turns, since) = recorder.Timeline(link);
        var uptime = plant.Diagnostics.Uptime;
        var span = AtLeastAMillisecond(uptime - since);
        json.WriteNumber("span", Milliseconds(span));

        // A plant that has just started is judged by the time that it has run.
        var basis = Shorter(span, AtLeastAMillisecond(uptime));
        double Share(IEnumerable<LineTurn> some) =>
            Math.Round(Math.Min(1, some.Sum(turn => Shorter(turn.Busy, turn.End - since) / basis)), 4);

        var devices = turns.GroupBy(turn => turn.Device).ToList();
        var ranked = devices.OrderByDescending(lane => (Share(lane.Where(turn => turn.Failure is not null)), Share(lane)));
        var own = devices.Count <= MostLanes ? devices : [.. ranked.Take(MostLanes - 1)];
        List<(string? Device, IEnumerable<LineTurn> Turns)> lanes =
            [.. own.OrderBy(lane => lane.Key, StringComparer.Ordinal).Select(lane => (lane.Key, lane))];
        if (own.Count < devices.Count)
            lanes.Add((null, devices.Except(own).SelectMany(lane => lane)));

        json.WriteNumber("others", devices.Count - own.Count);
        json.WriteValue("lanes", lanes.Select(lane => new
        {
            lane.Device,
            Used = Share(lane.Turns.Where(turn => turn.Failure is null)),
            Lost = Share(lane.Turns.Where(turn => turn.Failure is not null)),
            Turns = lane.Turns.Select(turn => (object[])
            [
                Milliseconds(turn.Start - since), Milliseconds(turn.End - turn.Start),
                turn.Failure is { } kind ? Values.Format(kind) : "answered", turn.Exchanges,
                .. lane.Device is null ? (object[])[turn.Device] : [],
            ]),
        }));
    }
}
