using System.Runtime.CompilerServices;
using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Links;

namespace Multidrop.Cli.Live;

/// <summary>A stretch of a line's time that went to one device; <paramref name="Failure"/> is null if it was answered.</summary>
internal record struct Turn(
    DeviceSetup Device, TimeSpan Start, TimeSpan End, ErrorKind? Failure, TimeSpan Busy, int Exchanges = 1);

/// <summary>The latest failure of one kind on one device, and how many there have been.</summary>
internal sealed record Failure(DeviceSetup Device, TimeSpan Time, string? Operation, MultidropException Error, long Count);

/// <summary>What the live page remembers of the wire. The actors write it and the page reads it; all of it is bounded.</summary>
internal sealed class History
{
    public const int MostTurns = 2048;
    public const int MostFailures = 200;

    /// <summary>How far a timeline looks back.</summary>
    public static readonly TimeSpan Window = TimeSpan.FromSeconds(20);

    /// <summary>A gap that is too short to see on the page.</summary>
    private static readonly TimeSpan Seamless = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestMerged = TimeSpan.FromMilliseconds(200);

    // Keyed by the settings, so that what a reload replaces is forgotten with them.
    private readonly ConditionalWeakTable<LinkSetup, Line> lines = [];
    private readonly ConditionalWeakTable<DeviceSetup, Pulse> pulses = [];
    private readonly List<Failure> failures = [];
    private readonly Lock gate = new();

    public void OnAttempt(DeviceSetup device, in Attempt attempt)
    {
        lines.GetOrCreateValue(device.Link).Add(new(device, attempt.SentAt, attempt.EndedAt, attempt.Error?.Kind, default));
        if (attempt.Error is { } error)
            Note(device, attempt.EndedAt, null, error, isNew: true);
        else if (attempt.Request is not Message)
            pulses.GetOrCreateValue(device).Took = attempt.EndedAt - attempt.SentAt;
    }

    /// <summary>An unanswered frame has been counted as an attempt already, and only learns its operation's name here.</summary>
    public void OnFailure(DeviceSetup device, TimeSpan time, string operation, MultidropException error)
    {
        var wasAttempt = error.Kind is ErrorKind.Timeout or ErrorKind.BadFrame or ErrorKind.LinkDown;
        if (error.Kind != ErrorKind.Offline)
            Note(device, time, operation, error, isNew: !wasAttempt);
    }

    /// <summary>A link's turns, oldest first, and the time from which they are complete.</summary>
    public (Turn[] Turns, TimeSpan Since) Timeline(LinkSetup link, TimeSpan now) =>
        lines.TryGetValue(link, out var line) ? line.Since(now - Window) : ([], now - Window);

    public (TimeSpan? Took, TimeSpan? FailedAt) PulseOf(DeviceSetup device) =>
        pulses.TryGetValue(device, out var pulse) ? (pulse.Took, pulse.FailedAt) : default;

    /// <summary>The newest first.</summary>
    public IReadOnlyList<Failure> Failures()
    {
        lock (gate)
            return [.. Enumerable.Reverse(failures)];
    }

    private void Note(DeviceSetup device, TimeSpan time, string? operation, MultidropException error, bool isNew)
    {
        pulses.GetOrCreateValue(device).FailedAt = time;
        lock (gate)
        {
            var before = failures.FindLast(known => known.Device == device && known.Error.Kind == error.Kind);
            if (before is not null || failures.Count == MostFailures)
                failures.RemoveAt(before is null ? 0 : failures.FindLastIndex(known => ReferenceEquals(known, before)));
            operation ??= before?.Error.Sent.Span.SequenceEqual(error.Sent.Span) == true ? before.Operation : null;
            failures.Add(new(device, time, operation, error, before is null ? 1 : before.Count + (isNew ? 1 : 0)));
        }
    }

    private sealed class Pulse
    {
        public TimeSpan? Took { get; set; }

        public TimeSpan? FailedAt { get; set; }
    }

    private sealed class Line
    {
        private readonly Lock gate = new();
        private readonly Queue<Turn> older = new();
        private Turn? newest;
        private TimeSpan completeFrom = TimeSpan.MinValue;

        public void Add(Turn turn)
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

        public (Turn[], TimeSpan) Since(TimeSpan from)
        {
            lock (gate)
            {
                var all = newest is { } last ? older.Append(last) : older;
                return ([.. all.Where(turn => turn.End > from)], Timing.Clock.Later(from, completeFrom));
            }
        }
    }
}
