using System.Diagnostics;
using Multidrop.Calls;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>
/// Decides what a device's traces and logs tell: every call, every new failure, and a sample of the healthy polls and of the
/// failures that only repeat.
/// </summary>
internal sealed class JobTracer(DeviceContext device)
{
    /// <summary>One long handshake may cost a poll or two, which is not yet overload.</summary>
    private const int FewestSkipsWorthTelling = 3;

    private static readonly TimeSpan LogPause = TimeSpan.FromSeconds(10);

    private readonly TimeSpan traceEvery = device.Setup.TraceEvery;
    private TimeSpan nextHealthyTrace;
    private TimeSpan nextFailureLog;
    private TimeSpan nextLossLog;
    private long skipsTold;
    private long dropsTold;

    public void EndCall(Call call, Sequence sequence, Exception? error)
    {
        if (call.SampledOutOn is not null
            && (sequence.AttemptLog.HasFailure || (error ?? call.FailureInResult) is MultidropException))
        {
            call.TraceAfterAll();
        }

        sequence.AttemptLog.Tell(call.Span, call.StartedAt);
        EndCall(call, error);
    }

    public void EndCall(Call call, Exception? error)
    {
        if (error is MultidropException failure && !call.HasEnded)
        {
            device.Setup.Place(failure);
            device.Telemetry.Observer?.OnFailure(device.Setup, device.Now, call.Name, failure);

            // The caller hears of every failure. The log adds only the one that must not go unnoticed.
            if (failure.Kind == ErrorKind.OutcomeUnknown)
                LogFailure(call.Span, call.Name, failure);
        }

        call.End(error);
    }

    /// <summary>Writes the span of a poll, visit, probe or opening handshake, if it is worth one.</summary>
    public void EndRecurringJob(RecurringJob job, Sequence sequence, MultidropException? error)
    {
        var now = device.Now;
        if (error is not null)
            device.Telemetry.Observer?.OnFailure(device.Setup, now, job.Name, error);
        if (!IsWorthTelling(job, sequence, error, now))
        {
            sequence.AttemptLog.Tell(null, default);
            return;
        }

        var start = device.Clock.ToUtc(sequence.StartedAt);
        var span = Spans.Operation(device.Setup, job.Name, default, start, ActivityKind.Internal)
            ?.SetTag("multidrop.address", job.Subject);
        sequence.AttemptLog.Tell(span, sequence.StartedAt);
        if (error is not null)
        {
            if (job is not Probe && error.Kind != ErrorKind.LinkDown && now >= nextFailureLog)
            {
                nextFailureLog = now + LogPause;
                LogFailure(span, job.Subject is { } subject ? $"{job.Name} {subject}" : job.Name, error);
            }
        }

        Spans.End(span, start + (now - sequence.StartedAt), error);
    }

    public void TellLosses(TimeSpan now)
    {
        var counters = device.Station.Counters;
        var (skips, drops) = (counters.SkippedPolls >= skipsTold + FewestSkipsWorthTelling, counters.DroppedReports > dropsTold);
        if (now < nextLossLog || !(skips || drops))
            return;
        nextLossLog = now + Clock.Later(traceEvery, LogPause);
        if (skips)
        {
            skipsTold = counters.SkippedPolls;
            Log.PollsSkipped(device.Telemetry.DeviceLogger, device.Setup.Link.Name, device.Setup.Name, skipsTold);
        }

        if (drops)
        {
            dropsTold = counters.DroppedReports;
            Log.ReportsDropped(device.Telemetry.DeviceLogger, device.Setup.Name, dropsTold);
        }
    }

    private bool IsWorthTelling(RecurringJob job, Sequence sequence, MultidropException? error, TimeSpan now)
    {
        if (error is not null)
        {
            if (job.LastFailure is { } last && last.Kind == error.Kind && now < last.TracedAt + traceEvery)
                return false;
            job.LastFailure = (error.Kind, now);
            return true;
        }

        job.LastFailure = null;
        if (!sequence.HasUsedLine || (job is Poll && now < nextHealthyTrace && !sequence.AttemptLog.HasFailure))
            return false;
        if (job is Poll)
            nextHealthyTrace = now + traceEvery;
        return true;
    }

    private void LogFailure(Activity? span, string operation, MultidropException error)
    {
        var reason = Words.Printable(device.Setup.TracesData ? error.Message : error.Reason);
        using (Spans.AsCurrent(span))
        {
            Log.OperationFailed(
                device.Telemetry.DeviceLogger, operation, device.Setup.Name, device.Setup.Link.Name, Words.Of(error.Kind),
                    reason);
        }
    }
}
