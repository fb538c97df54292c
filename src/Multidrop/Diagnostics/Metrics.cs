using System.Diagnostics.Metrics;
using Multidrop.Calls;
using Multidrop.Telemetry;

namespace Multidrop.Diagnostics;

/// <summary>
/// One plant's instruments. They read totals that the actors keep anyway, and so cost nothing per exchange.
/// </summary>
internal sealed class Metrics
{
    private const string LinkKey = PlantTelemetry.LinkKey;
    private const string DeviceKey = PlantTelemetry.DeviceKey;

    private readonly Meter meter;
    private readonly DeviceRegistry registry;

    private Metrics(Meter meter, DeviceRegistry registry) => (this.meter, this.registry) = (meter, registry);

    private IEnumerable<DeviceSlot> LocalDevices => registry.Devices.Values.Where(device => device.Route is CallQueue);

    /// <summary>They last as long as the meter.</summary>
    public static void Publish(Meter meter, DeviceRegistry registry) => new Metrics(meter, registry).Create();

    private void Create()
    {
        meter.CreateObservableCounter("multidrop.exchanges", Exchanges, "{exchange}", "Frames sent, by what came of them.");
        meter.CreateObservableUpDownCounter(
            "multidrop.device.state", States, "{device}", "1 for the state that a device is in, else 0.");
        meter.CreateObservableUpDownCounter(
            "multidrop.device.queue.depth",
            () => PerDevice(device => device.Route?.Waiting ?? 0),
            "{call}",
            "Calls that wait for a device.");
        meter.CreateObservableUpDownCounter(
            "multidrop.link.queue.depth",
            () => PerLink(link => link.QueueDepth),
            "{exchange}",
            "Exchanges that wait for a line.");
        meter.CreateObservableCounter(
            "multidrop.link.busy.time",
            () => PerLink(link => link.BusyTime.TotalSeconds),
            "s",
            "Time spent on exchanges. Its rate is the line's use.");
        meter.CreateObservableCounter(
            "multidrop.updates.dropped", () => registry.Store.Dropped, "{update}", "Updates that slow subscribers missed.");
        CountPerDevice(
            "multidrop.polls.skipped",
            "{poll}",
            "Polls left out because the last was not finished.",
            device => device.SkippedPolls);
        CountPerDevice(
            "multidrop.reports.dropped",
            "{report}",
            "Reports that came faster than they were served.",
            device => device.DroppedReports);
        CountPerLink("multidrop.link.noise", "By", "Bytes that belonged to no frame.", link => link.NoiseBytes);
        CountPerLink(
            "multidrop.link.late_replies", "{reply}", "Replies that came after their timeout.", link => link.LateReplies);
        CountPerLink(
            "multidrop.link.stray_frames", "{frame}", "Whole frames that nobody had asked for.", link => link.StrayFrames);
        CountPerLink(
            "multidrop.link.dropped_answers",
            "{frame}",
            "Answers to a device that asked faster than the line carries.",
            link => link.DroppedAnswers);
        CountPerLink("multidrop.link.restarts", "{restart}", "Failures of a port or connection.", link => link.Restarts);
        CountPerLink(
            "multidrop.link.reconnects", "{connection}", "Connections renewed after a timeout.", link => link.Reconnects);
    }

    private static Measurement<T> Of<T>(DeviceSlot device, T value, params ReadOnlySpan<KeyValuePair<string, object?>> more)
        where T : struct =>
            new(value, (ReadOnlySpan<KeyValuePair<string, object?>>)
                [new(LinkKey, device.Setup.Link.Name), new(DeviceKey, device.Name), .. more]);

    /// <summary>Zeros too: a backend cannot tell the increase of a counter that it sees for the first time.</summary>
    private IEnumerable<Measurement<long>> Exchanges() =>
        from device in LocalDevices
        from outcome in new (string Name, long Count)[]
        {
            ("ok", device.Counters.Answered), ("timeout", device.Counters.Timeouts),
            ("bad-frame", device.Counters.BadFrames), ("link-down", device.Counters.Interrupted),
        }
        select Of(device, outcome.Count, new KeyValuePair<string, object?>("multidrop.outcome", outcome.Name));

    private IEnumerable<Measurement<int>> States() =>
        from device in LocalDevices
        let current = device.Store.Status.State
        from state in Enum.GetValues<DeviceState>()
        select Of(device, state == current ? 1 : 0, new KeyValuePair<string, object?>("multidrop.state", Words.Of(state)));

    private IEnumerable<Measurement<T>> PerDevice<T>(Func<DeviceSlot, T> read)
        where T : struct => LocalDevices.Select(device => Of(device, read(device)));

    private IEnumerable<Measurement<T>> PerLink<T>(Func<LinkCounters, T> read)
        where T : struct =>
        registry.Links.Select(link => new Measurement<T>(read(link.Value), new KeyValuePair<string, object?>(LinkKey, link.Key)));

    private void CountPerDevice(string name, string unit, string meaning, Func<DeviceCounters, long> read) =>
        meter.CreateObservableCounter(name, () => PerDevice(device => read(device.Counters)), unit, meaning);

    private void CountPerLink(string name, string unit, string meaning, Func<LinkCounters, long> read) =>
        meter.CreateObservableCounter(name, () => PerLink(read), unit, meaning);
}
