using System.Diagnostics;
using System.Net;
using Multidrop.Drivers;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>
/// A span for each request. It is the current one, so the device's call and its exchanges come to lie under it.
/// </summary>
internal static class RequestSpans
{
    private static readonly ActivitySource Source = new(
        "Multidrop", typeof(RequestSpans).Assembly.GetName().Version?.ToString(3));

    /// <summary>When a request's span would begin. It costs nothing while nobody listens.</summary>
    public static DateTimeOffset Now(TimeProvider time) => Source.HasListeners() ? time.GetUtcNow() : default;

    public static Activity? Start(ReadOnlySpan<byte> frame, IPEndPoint client, DateTimeOffset arrivedAt)
    {
        if (!Source.HasListeners())
            return null;

        // Modbus carries no trace, and whatever this thread was last busy with is no parent.
        Activity.Current = null;
        var pdu = Envelope.Tcp.PduOf(frame);
        var name = PassedPdu.IsRead(pdu) ? "modbus-server read" : "modbus-server write";
        var span = Source.StartActivity(name, ActivityKind.Server, default(ActivityContext), startTime: arrivedAt);
        if (span is { IsAllDataRequested: true })
        {
            span.SetTag("client.address", client.Address.ToString())
                .SetTag("client.port", client.Port)
                .SetTag("multidrop.modbus.unit", (int)Envelope.Tcp.StationOf(frame))
                .SetTag("multidrop.modbus.function", (int)pdu[0]);
        }

        return span;
    }

    public static void End(Activity? span, Answer answer, TimeProvider time)
    {
        if (span is null)
            return;
        if (answer.ExceptionCode is { } code)
        {
            span.SetTag("multidrop.error.code", code).SetTag("error.type", Values.Format(answer.Failure ?? ErrorKind.Refused));
            span.SetStatus(ActivityStatusCode.Error, FormattableString.Invariant($"Modbus exception {code}."));
        }

        span.SetEndTime(time.GetUtcNow().UtcDateTime).Stop();
    }
}
