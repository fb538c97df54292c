namespace Multidrop.Web.Page;

/// <summary>In the order in which stations are listed.</summary>
internal enum Health
{
    Offline,
    LinkDown,
    Failing,
    Starting,
    Idle,
    Online,
}

/// <summary>A device as the page judges it. <c>Cause</c> is set for every one that is sick.</summary>
internal sealed record Station(
    DeviceInfo Device, DeviceStatus Status, DeviceCounters Counters, Health Health, MultidropException? Cause, int BadTags)
{
    /// <summary>How long a station that answers counts as failing after its last failure.</summary>
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(1);

    public bool IsSick => Health <= Health.Failing;

    /// <summary>The kind of its latest failure on the wire, if it is sick. Being offline is only the result of those.</summary>
    public ErrorKind? Symptom { get; private init; }

    /// <summary>Orders the failing stations, the worst first.</summary>
    public long Failures { get; private init; }

    /// <summary>Null for a device that a reload has removed.</summary>
    public static Station? Of(Plant plant, WireRecorder recorder, DeviceInfo device, DeviceStatus status)
    {
        if (plant.Diagnostics.OfDevice(device.Name) is not { } counters)
            return null;
        var errors = plant.LatestOf(device).Select(tag => tag?.Error).OfType<MultidropException>().ToList();
        var last = recorder.LastFailure(device);

        // A tag that is polled once an hour stays bad for that hour, and so does its station.
        var failure = recorder.SinceLastFailure(device) < Lately
            ? last
            : errors.Find(error => error.Kind is ErrorKind.Timeout or ErrorKind.BadFrame || error.Reason == last?.Reason);
        var (health, cause) = status.State switch
        {
            DeviceState.Offline => (Health.Offline, status.Error),
            DeviceState.LinkDown => (Health.LinkDown, status.Error),
            _ when failure is not null => (Health.Failing, failure),
            DeviceState.Starting => (Health.Starting, null),
            DeviceState.Idle => (Health.Idle, null),
            _ => (Health.Online, null),
        };
        return new(device, status, counters, health, cause, errors.Count)
        {
            Symptom = health == Health.Offline ? last?.Kind : cause?.Kind,
            Failures = health == Health.Failing ? counters.Timeouts + counters.BadFrames : 0,
        };
    }
}
