using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>What a sequence waits for while it has no exchange: a condition with a timeout, or the end of a pause.</summary>
internal sealed class SequenceWait(DeviceContext device)
{
    private Func<bool>? condition;
    private ListeningDeadline ends = ListeningDeadline.Never;
    private bool isPause;

    public bool IsUnderWay => condition is not null;

    public TimeSpan WakeAt => isPause ? ends.At : device.WakeFor(ends);

    /// <summary>A pause counts plain time. A timeout counts only the time in which the line was listened to.</summary>
    public void Begin(Func<bool> until, TimeSpan timeout, bool isPause)
    {
        condition = until;
        ends = new(device.Now + timeout, timeout);
        this.isPause = isPause;
    }

    /// <summary>Whether the condition holds or the time is up.</summary>
    public bool MayEnd() =>
        condition is not null && (condition() || (isPause ? device.Now >= ends.At : device.HasPassed(ref ends)));

    public void End()
    {
        condition = null;
        ends = ListeningDeadline.Never;
    }
}
