using System.Runtime.CompilerServices;
using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop;

/// <summary>A stretch of a line's time that went to one device. Exchanges that follow each other closely make one turn.</summary>
/// <param name="Device">The device's name.</param>
/// <param name="Start">When it began, as <see cref="PlantDiagnostics.Uptime"/> counts.</param>
/// <param name="End">When it ended.</param>
/// <param name="Failure">Null if it was answered.</param>
/// <param name="Busy">How much of that time the line was in use.</param>
/// <param name="Exchanges">How many exchanges it stands for.</param>
public readonly record struct LineTurn(
    string Device, TimeSpan Start, TimeSpan End, ErrorKind? Failure, TimeSpan Busy, int Exchanges);

/// <summary>A link's latest turns.</summary>
/// <param name="Turns">Oldest first.</param>
/// <param name="Since">From when they are complete, as <see cref="PlantDiagnostics.Uptime"/> counts.</param>
public sealed record LineTimeline(IReadOnlyList<LineTurn> Turns, TimeSpan Since);

/// <summary>The latest failure of one kind on one device.</summary>
/// <param name="Time">When it happened, in UTC.</param>
/// <param name="Device">The device's name.</param>
/// <param name="Operation">What was being done, if that is known.</param>
/// <param name="Error">The failure, with the bytes that were sent and received.</param>
/// <param name="Count">How many of its kind there have been.</param>
public sealed record RecordedFailure(DateTimeOffset Time, string Device, string? Operation, MultidropException Error, long Count);

/// <summary>
/// Remembers the last 20 seconds of each line, and the latest failures, until it is disposed. All of it is bounded, and what a
/// reload replaces is forgotten.
/// </summary>
public sealed class WireRecorder : IDisposable
{
    internal const int MostTurns = 2048;
    internal const int MostFailures = 200;

    internal static readonly TimeSpan Window = TimeSpan.FromSeconds(20);

    /// <summary>A gap that is too short to see on a timeline.</summary>
    private static readonly TimeSpan Seamless = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestMerged = TimeSpan.FromMilliseconds(200);

    private readonly ConditionalWeakTable<LinkSetup, Line> lines = [];
    private readonly ConditionalWeakTable<DeviceSetup, Pulse> pulses = [];
    private readonly List<(DeviceSetup Device, RecordedFailure Failure)> failures = [];
    private readonly Lock gate = new();
    private readonly PlantTelemetry telemetry;

    internal WireRecorder(PlantTelemetry telemetry)
    {
        (this.telemetry, Observer) = (telemetry, new Listener(this));
        telemetry.Add(Observer);
    }

    /// <summary>The latest 200 kinds of failure, the newest first.</summary>
    public IReadOnlyList<RecordedFailure> Failures
    {
        get
        {
            lock (gate)
                return [.. failures.Select(entry => entry.Failure).Reverse()];
        }
    }

    internal WireObserver Observer { get; }

    /// <summary>Who has had the line lately.</summary>
    public LineTimeline Timeline(LinkInfo link)
    {
        var from = telemetry.Clock.Now - Window;
        return lines.TryGetValue(link.Plan.Setup, out var line) ? line.Since(from) : new([], from);
    }

    /// <summary>How long the device's latest answered exchange took; null if there was none.</summary>
    public TimeSpan? LastReplyTime(DeviceInfo device) => pulses.TryGetValue(device.Plan.Setup, out var pulse) ? pulse.Took : null;

    /// <summary>How long ago the device last failed; null if it has not.</summary>
    public TimeSpan? SinceLastFailure(DeviceInfo device) =>
        pulses.TryGetValue(device.Plan.Setup, out var pulse) ? telemetry.Clock.Now - pulse.FailedAt : null;

    /// <summary>How the device last failed, even if a retry made up for it; null if it has not.</summary>
    public MultidropException? LastFailure(DeviceInfo device) =>
        pulses.TryGetValue(device.Plan.Setup, out var pulse) ? pulse.Failure : null;

    /// <summary>Stops recording. What it has can still be read.</summary>
    public void Dispose() => telemetry.Remove(Observer);

    private void Note(DeviceSetup device, TimeSpan time, string? operation, MultidropException error, bool isNew)
    {
        var pulse = pulses.GetOrCreateValue(device);
        pulse.Failure = error;
        pulse.FailedAt = time;
        lock (gate)
        {
            var index = failures.FindLastIndex(known => known.Device == device && known.Failure.Error.Kind == error.Kind);
            var before = index < 0 ? null : failures[index].Failure;
            if (index >= 0 || failures.Count == MostFailures)
                failures.RemoveAt(Math.Max(index, 0));
            operation ??= before?.Error.Sent.Span.SequenceEqual(error.Sent.Span) == true ? before.Operation : null;
            var count = before is null ? 1 : before.Count + (isNew ? 1 : 0);
            failures.Add((device, new(telemetry.Clock.ToUtc(time), device.Name, operation, error, count)));
        }
    }

    private sealed class Listener(WireRecorder recorder) : WireObserver
    {
        public override void OnAttempt(DeviceSetup device, in Attempt attempt)
        {
            recorder.lines.GetOrCreateValue(device.Link)
                .Add(new(device.Name, attempt.SentAt, attempt.EndedAt, attempt.Error?.Kind, default, Exchanges: 1));
            if (attempt.Error is { } error)
                recorder.Note(device, attempt.EndedAt, null, error, isNew: true);
            else if (attempt.Request is not Message)
                recorder.pulses.GetOrCreateValue(device).Took = attempt.EndedAt - attempt.SentAt;
        }

        /// <summary>
        /// An unanswered frame has been counted as an attempt already, and only learns its operation's name here.
        /// </summary>
        public override void OnFailure(DeviceSetup device, TimeSpan time, string operation, MultidropException error)
        {
            var wasAttempt = error.Kind is ErrorKind.Timeout or ErrorKind.BadFrame or ErrorKind.LinkDown;
            if (error.Kind != ErrorKind.Offline)
                recorder.Note(device, time, operation, error, isNew: !wasAttempt);
        }
    }

    private sealed class Pulse
    {
        public TimeSpan? Took { get; set; }

        public TimeSpan? FailedAt { get; set; }

        public MultidropException? Failure { get; set; }
    }

    private sealed class Line
    {
        private readonly Lock gate = new();
        private readonly Queue<LineTurn> older = new();
        private LineTurn? newest;
        private TimeSpan completeFrom = TimeSpan.MinValue;

        public void Add(LineTurn turn)
        {
            lock (gate)
            {
                // Requests that are in flight together use the line once.
                var start = newest is { } before && before.End > turn.Start ? before.End : turn.Start;
                turn = turn with { Start = start, Busy = turn.End - start };
                if (newest is { } last && last.Device == turn.Device && last.Failure == turn.Failure
                    && start - last.End < Seamless && turn.End - last.Start < LongestMerged)
                {
                    newest = last with { End = turn.End, Busy = last.Busy + turn.Busy, Exchanges = last.Exchanges + 1 };
                    return;
                }

                if (newest is { } finished)
                    older.Enqueue(finished);
                newest = turn;
                while (older.Count >= MostTurns || (older.TryPeek(out var oldest) && oldest.End < turn.End - Window))
                    completeFrom = older.Dequeue().End;
            }
        }

        public LineTimeline Since(TimeSpan from)
        {
            lock (gate)
            {
                var all = newest is { } last ? older.Append(last) : older;
                return new([.. all.Where(turn => turn.End > from)], Clock.Later(from, completeFrom));
            }
        }
    }
}
