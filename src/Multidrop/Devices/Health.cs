using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>Whether a station can be reached. Its health is its own, apart from its link's.</summary>
internal sealed class Health(DeviceContext device)
{
    private readonly int offlineAfter = device.Setup.OfflineAfter;
    private readonly TimeSpan? silenceLimit = device.Protocol.SilenceLimit;
    private MultidropException? linkDown;
    private MultidropException? offline;
    private ListeningDeadline silence = ListeningDeadline.Never;
    private bool isHeard;
    private Absence absence;
    private int unanswered;
    private int failedProbes;

    /// <summary>What the driver has said of a device whose exchanges succeed without it.</summary>
    private enum Absence
    {
        None,
        Noted,
        BeingProbed,
    }

    /// <summary>Why calls fail at once; null while they are tried.</summary>
    public MultidropException? Unreachable => linkDown ?? offline;

    /// <summary>When the next probe is due.</summary>
    public TimeSpan ProbeAt { get; private set; } = Clock.Never;

    /// <summary>When a device that ought to keep talking has been silent for too long.</summary>
    public TimeSpan SilentAt => AwaitsTalk ? device.WakeFor(silence) : Clock.Never;

    private bool AwaitsTalk => Unreachable is null && device.Link is not null;

    public void OnLinkUp()
    {
        // The link's failure may be why the station was silent, so it gets one ordinary try rather than a rationed probe.
        if (linkDown is not null && offline is not null)
        {
            offline = null;
            absence = Absence.None;
            unanswered = offlineAfter - 1;
        }

        linkDown = null;
        AwaitTalk();
        Publish();
    }

    public void OnLinkDown(MultidropException cause)
    {
        linkDown = device.Setup.Place(cause.As(ErrorKind.LinkDown, cause.Reason));
        isHeard = false;
        ProbeAt = Clock.Never;
        Publish();
    }

    public void Note(Exchange exchange)
    {
        // A station that cannot even be asked, on a line that never falls silent, is as unreachable as a silent one.
        if (exchange is { Attempts.Count: 0, Error: { Kind: ErrorKind.BadFrame } unsent })
            OnUnanswered(unsent);
        var lastError = exchange.Error;
        foreach (var attempt in exchange.Attempts)
        {
            var isAnswered = attempt.Error is null && attempt.Request is not Message;

            // A station that has answered in the end was merely slower than a short wait.
            if (attempt is { IsShort: true, Error: not null } && lastError is null)
                continue;
            if (attempt.Error is { Kind: ErrorKind.Timeout or ErrorKind.BadFrame } error)
                OnUnanswered(attempt.IsShort && lastError is { Kind: ErrorKind.Timeout } ? lastError : error);
            else if (isAnswered && attempt.Request.ReportsAbsence(attempt.Received.Span))
                OnUnanswered(Diagnosis.Absent(attempt));
            else if (isAnswered && absence == Absence.None)
                OnHeard();
        }
    }

    public void OnAbsent(MultidropException cause)
    {
        absence = Absence.Noted;
        if (offline is null)
            GoOffline(cause);
    }

    public void OnHeard()
    {
        AwaitTalk();
        unanswered = 0;
        if (isHeard && offline is null)
            return;
        device.NeedsOpening |= offline is not null;
        isHeard = true;
        offline = null;
        absence = Absence.None;
        ProbeAt = Clock.Never;
        Publish();
    }

    public void OnProbeStarted()
    {
        ProbeAt = Clock.Never;
        if (absence != Absence.None)
            absence = Absence.BeingProbed;
    }

    public void OnProbeEnded(MultidropException? failure)
    {
        if (absence == Absence.BeingProbed && failure is null or { Kind: ErrorKind.Refused })
            OnHeard();
        if (offline is not null && linkDown is null)
            ProbeAt = device.Now + device.Setup.Link.Backoff(++failedProbes + 1);
    }

    public void CheckSilence()
    {
        if (silenceLimit is { } limit && AwaitsTalk && device.HasPassed(ref silence))
        {
            GoOffline(new(ErrorKind.Timeout,
                $"It has sent nothing for {Words.Duration(limit)}. Check its power and wiring, and the baud rate and format."));
        }
    }

    private void AwaitTalk()
    {
        if (silenceLimit is { } limit)
            silence = new(device.Now + limit, limit);
    }

    private void OnUnanswered(MultidropException error)
    {
        if (offline is null && ++unanswered >= offlineAfter)
            GoOffline(error);
    }

    private void GoOffline(MultidropException cause)
    {
        offline = device.Setup.Place(
            cause.As(ErrorKind.Offline, $"The station is offline; it is used again as soon as it answers. {cause.Reason}"));
        failedProbes = 0;
        ProbeAt = silenceLimit is null ? device.Now + device.Setup.Link.Backoff(1) : Clock.Never;
        Log.DeviceOffline(device.Telemetry.DeviceLogger, device.Setup.Name, device.Setup.Link.Name, cause.Reason);
        Publish();
    }

    private void Publish()
    {
        var state = linkDown is not null ? DeviceState.LinkDown
            : offline is not null ? DeviceState.Offline
            : isHeard ? DeviceState.Online
            : device.IsIdle ? DeviceState.Idle
            : DeviceState.Starting;
        if (device.Store.SetState(state, Unreachable) && state == DeviceState.Online)
            Log.DeviceOnline(device.Telemetry.DeviceLogger, device.Setup.Name, device.Setup.Link.Name);
    }
}
