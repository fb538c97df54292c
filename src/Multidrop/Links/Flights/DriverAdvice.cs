namespace Multidrop.Links;

/// <summary>Lets a driver say why its request went unanswered.</summary>
internal static class DriverAdvice
{
    /// <summary>The driver's words in place of the link's own, if it has any.</summary>
    public static MultidropException For(Flight flight, MultidropException usual) =>
        flight.Exchange.Request.Diagnose(flight.Exchange.Bytes.Span, flight.Evidence) is { } advice
            ? usual.As(usual.Kind, $"{(flight.BytesSeen == 0 ? "No reply came." : "No reply fitted the request.")} {advice}")
            : usual;
}
