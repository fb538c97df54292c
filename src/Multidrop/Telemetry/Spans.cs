using System.Diagnostics;
using Multidrop.Drivers;

namespace Multidrop.Telemetry;

/// <summary>
/// The runtime's spans. Parents and times are always given outright: a mailbox does not carry <see cref="Activity.Current"/>,
/// and a poll's span is written afterwards, once it is known to be worth keeping.
/// </summary>
internal static class Spans
{
    public const string SourceName = "Multidrop";

    private static readonly ActivitySource Source = new(SourceName, typeof(Spans).Assembly.GetName().Version?.ToString(3));

    /// <summary>Listeners belong to the whole process, so every plant is told, with the span's name.</summary>
    public static event Action<string, Exception>? ListenerFailed;

    public static bool AreWanted => Source.HasListeners();

    /// <summary>Starts <c>{driver} {operation}</c>, and leaves the current span as it is.</summary>
    public static Activity? Operation(
        DeviceSetup device, string operation, ActivityContext parent, DateTimeOffset start, ActivityKind kind)
    {
        if (!AreWanted)
            return null;
        var span = Start($"{device.Driver.Name} {operation}", kind, parent, start, device.Link, device);
        if (span is { IsAllDataRequested: true })
            span.SetTag("multidrop.driver", device.Driver.Name).SetTag("multidrop.operation", operation);
        return span;
    }

    public static Activity? Call(
        DeviceSetup device, OperationInfo info, Operation operation, ActivityContext parent, DateTimeOffset start)
    {
        var span = Operation(device, info.Name, parent, start, ActivityKind.Internal);
        if (span is not { IsAllDataRequested: true })
            return span;
        span.SetTag("multidrop.effect", Words.Of(info.Effect)).SetTag("multidrop.address", operation.Subject);
        foreach (var (name, value) in device.TracesData ? info.ArgumentsOf(operation) : [])
            span.SetTag("multidrop.argument." + name, value);
        return span;
    }

    public static void Exchange(
        Activity parent, DeviceSetup device, string? stage, in Attempt attempt, int resends, TimeSpan origin)
    {
        var link = device.Link;
        var name = attempt.IsProof ? "exchange: rule out a late reply" : stage is null ? "exchange" : $"exchange: {stage}";
        var start = parent.StartTimeUtc + (attempt.SentAt - origin);
        if (Start(name, ActivityKind.Client, parent.Context, start, link, device) is not { } span)
            return;
        var (sent, received) = (attempt.Sent.ToBytes(), attempt.Received);
        span.SetTag("multidrop.stage", stage)
            .SetTag("multidrop.queue.duration", (attempt.SentAt - attempt.QueuedAt).TotalSeconds)
            .SetTag("multidrop.request.size", sent.Length)
            .SetTag("multidrop.reply.size", received.Length);
        if (link.CharacterTime > TimeSpan.Zero)
            span.SetTag("multidrop.wire.duration", link.WireTime(sent.Length + received.Length).TotalSeconds);
        if (resends > 0)
            span.SetTag("multidrop.resend_count", resends);
        if (link.Endpoint.IsRemote)
            span.SetTag("server.address", link.Endpoint.Target).SetTag("server.port", link.Endpoint.Port);
        if (device.TracesData)
        {
            span.SetTag("multidrop.request.bytes", Words.Hex(sent.Span));
            span.SetTag("multidrop.reply.bytes", Words.Hex(received.Span));
        }

        End(span, start + (attempt.EndedAt - attempt.SentAt), attempt.Error);
    }

    public static Activity? LinkRestart(LinkSetup link, DateTimeOffset now, TimeSpan backoff) =>
        Start("link restart", ActivityKind.Internal, default, now, link, null)?
            .SetTag("multidrop.endpoint", link.Endpoint.ToString())
            .SetTag("multidrop.backoff.duration", backoff.TotalSeconds);

    /// <summary>Makes a running span the current one, so that a log line written meanwhile carries its trace's id.</summary>
    public static IDisposable? AsCurrent(Activity? span) => span is null ? null : new CurrentSpan(span);

    public static void End(Activity? span, DateTimeOffset end, Exception? error)
    {
        if (span is null)
            return;
        if (error is MultidropException failure)
        {
            span.SetTag("error.type", Words.Of(failure.Kind)).SetTag("multidrop.error.code", failure.Code);
            span.SetStatus(ActivityStatusCode.Error, Words.Printable(failure.Reason));
        }
        else if (error is not null)
        {
            span.SetTag("multidrop.cancelled", true);
        }

        var current = Activity.Current;
        try
        {
            span.SetEndTime(end.UtcDateTime).Stop();
        }
        catch (Exception cause)
        {
            // Listeners run here, and one that throws must not keep a call from ending.
            ListenerFailed?.Invoke(span.OperationName, cause);
        }

        Restore(current);
    }

    private static Activity? Start(
        string name, ActivityKind kind, ActivityContext parent, DateTimeOffset start, LinkSetup link, DeviceSetup? device)
    {
        // With no parent given, .NET would take whatever span this pool thread happens to carry.
        var current = Activity.Current;
        if (current is not null && parent == default)
            Activity.Current = null;
        Activity? span = null;
        try
        {
            // In two steps, so that the span is still ours if a listener throws on hearing of its start.
            span = Source.CreateActivity(name, kind, parent);
            span?.SetStartTime(start.UtcDateTime).Start();
        }
        catch (Exception cause)
        {
            ListenerFailed?.Invoke(name, cause);
        }

        Restore(current);
        if (span is { IsAllDataRequested: true })
        {
            span.SetTag("multidrop.link", link.Name)
                .SetTag("multidrop.device", device?.Name)
                .SetTag("multidrop.station", device?.Station);
        }

        return span;
    }

    private static void Restore(Activity? current)
    {
        if (Activity.Current != current)
            Activity.Current = current is { IsStopped: true } ? null : current;
    }

    private sealed class CurrentSpan : IDisposable
    {
        private readonly Activity? before = Activity.Current;

        public CurrentSpan(Activity span) => Activity.Current = span;

        public void Dispose() => Restore(before);
    }
}
