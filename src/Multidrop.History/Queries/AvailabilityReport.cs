using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>Adds up how long each device was in each state. What was not recorded counts neither for it nor against it.</summary>
internal static class AvailabilityReport
{
    public static List<DeviceAvailability> Of(Database database, Window window)
    {
        var rows = TagRow.Select(database, "WHERE name = '' ORDER BY id").ToDictionary();
        var (ids, segments) = (rows.Keys.ToHashSet(), window.Segments(database));
        OrderedDictionary<string, Tally> tallies = [];
        foreach (var segment in segments)
        {
            foreach (var (id, chunk) in database.InTransaction(() => segment.ReadChunks(database, ids), writes: false))
            {
                tallies.TryAdd(rows[id].Device, new(window));
                tallies[rows[id].Device].Add(segment, new(chunk));
            }
        }

        var from = window.HasStart ? window.From : segments.Select(segment => segment.Start).DefaultIfEmpty().Min();
        var last = segments.Select(segment => segment.Until).DefaultIfEmpty().Max();
        var endsWithRecording = window.IsPresent(last) || (!window.HasStart && window.To == long.MaxValue);
        var length = (endsWithRecording ? Math.Min(last, window.To) : window.End) - from;
        return [.. tallies.Select(pair => pair.Value.ToAvailability(pair.Key, length))];
    }

    private sealed class Tally(Window window)
    {
        private readonly List<DeviceOutage> outages = [];
        private long online;
        private long down;
        private bool isInOutage;

        public void Add(Segment segment, ValueReader states)
        {
            var since = segment.Start;
            DeviceStatus? holding = null;
            isInOutage &= segment.Gap is null;
            while (states.HasMore)
            {
                var value = states.Read();
                var changed = Math.Clamp(value.Time, since, segment.Until);
                Hold(holding, since, changed);
                holding = (DeviceStatus)Lines.Restore(value);
                since = changed;
            }

            Hold(holding, since, segment.Until);
        }

        public DeviceAvailability ToAvailability(string device, long length) => new(
            device, TimeSpan.FromMilliseconds(online), TimeSpan.FromMilliseconds(down),
            TimeSpan.FromMilliseconds(Math.Max(0, length - online - down)), outages);

        private void Hold(DeviceStatus? status, long from, long until)
        {
            (from, until) = (Math.Max(from, window.From), Math.Min(until, window.To));
            if (status is null || from > until)
                return;

            // An outage lasts until the device answers, also while a reopened link is tried.
            var isDown = status.State is DeviceState.Offline or DeviceState.LinkDown
                || (status.State == DeviceState.Starting && isInOutage);
            if (status.State == DeviceState.Online)
                online += until - from;
            if (isDown)
                down += until - from;
            if (isDown && isInOutage)
                outages[^1] = outages[^1] with { Until = Window.TimeOf(until) };
            else if (isDown)
                outages.Add(new(Window.TimeOf(from), Window.TimeOf(until), status.State, status.Error?.Reason ?? ""));
            isInOutage = isDown;
        }
    }
}
