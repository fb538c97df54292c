using System.Text.Json;
using Multidrop.Cli.Printing;
using Multidrop.Configuration;
using Multidrop.Timing;

namespace Multidrop.Cli.Live;

/// <summary>
/// A link with its timeline: a lane for each device that loses or uses most of its time, and one for all the others.
/// </summary>
internal sealed partial class Snapshot
{
    private const int MostLanes = 5;

    private static double Milliseconds(TimeSpan time) => Math.Round(time.TotalMilliseconds, 1);

    private void WriteLink(Utf8JsonWriter json, LinkPlan link, List<Row> stations)
    {
        var setup = link.Setup;
        json.WriteString("name", link.Name);
        json.WriteString("endpoint", setup.Endpoint.ToString());
        json.WriteString("rate", setup.Baud is { } baud ? FormattableString.Invariant($"{baud} {setup.Format}") : null);
        json.WriteString("health", Words.Of(stations[0].Health));
        json.WriteBoolean("deviceAsks", link.Devices[0].Protocol.SilenceLimit is not null);
        json.WriteNumber("stations", stations.Count);
        json.WriteNumber("sick", stations.Count(row => row.Health <= Health.Failing));
        if (hub.Links.TryGetValue(link.Name, out var counters))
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

        var (turns, since) = history.Timeline(setup, now);
        var span = Clock.Later(now - since, TimeSpan.FromMilliseconds(1));
        json.WriteNumber("span", Milliseconds(span));

        // A plant that has just started is judged by the time that it has run.
        var basis = Clock.Earlier(span, Clock.Later(now, TimeSpan.FromMilliseconds(1)));
        double Share(IEnumerable<Turn> some) =>
            Math.Round(Math.Min(1, some.Sum(turn => Clock.Earlier(turn.Busy, turn.End - since) / basis)), 4);

        var devices = turns.GroupBy(turn => turn.Device.Name).ToList();
        var ranked = devices.OrderByDescending(lane => (Share(lane.Where(turn => turn.Failure is not null)), Share(lane)));
        var own = devices.Count <= MostLanes ? devices : [.. ranked.Take(MostLanes - 1)];
        List<(string? Device, IEnumerable<Turn> Turns)> lanes =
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
                turn.Failure is { } kind ? Words.Of(kind) : "answered", turn.Exchanges,
                .. lane.Device is null ? (object[])[turn.Device.Name] : [],
            ]),
        }));
    }
}
