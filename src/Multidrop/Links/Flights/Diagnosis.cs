using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Telemetry;

namespace Multidrop.Links;

/// <summary>
/// Names the likely cause of an unanswered request from what was seen on the wire, and from the station's record.
/// </summary>
internal static class Diagnosis
{
    /// <summary>A driver that switches on or off leaves a stray byte or two, which says nothing about the station.</summary>
    private const int HarmlessNoise = 3;

    private const string EchoAdvice = "Our own frame came back, so the adapter hears its sending: set echo = on for this link.";

    private const string DisturbanceAdvice =
        "The station answers other requests, so its settings are right. Check termination, shielding and loose contacts.";

    public static MultidropException Unanswered(Flight flight, LinkSetup link, bool othersAnswer, TimeSpan? lastLateness)
    {
        var exchange = flight.Exchange;
        var timeout = Words.Duration(exchange.Timeout);
        if (flight.AwaitsEcho)
        {
            return BadFrame(flight.BytesSeen == 0
                ? "Our own frame did not come back, although echo = on. If the adapter does not hear its sending, set echo = off."
                : "Our own frame did not come back as it was sent. Another device sent at the same time, or the adapter does " +
                  "not hear its sending and needs echo = off.");
        }

        var echoIsOn = link.Get(LinkSettings.Echo);
        if (!echoIsOn && flight.EchoAt >= 0 && link.Endpoint.Carrier is Carrier.Serial or Carrier.Tcp)
            return Echoed();
        if (flight.NoiseBytes > Math.Max(256, 4 * exchange.Request.ReplyLength))
            return Babble(flight.NoiseBytes);
        if (flight.BrokeOff)
        {
            return BadFrame("The reply began well, but broke off. " +
                "Check the wiring, and whether an adapter or a second master begins to send too early.");
        }

        var record = exchange.Station.Record;
        if (flight.DamagedFrames > 0 && record.IsIntermittent)
            return BadFrame($"A reply came with a wrong checksum. {DisturbanceAdvice}");
        if (flight.DamagedFrames > 0)
        {
            return BadFrame("A reply came with a wrong checksum. " +
                "If that is rare, check termination and shielding; " +
                "if it happens to this station every time, two stations may have the same address.");
        }

        if (flight.NoiseBytes > HarmlessNoise && record.HasAnsweredLately)
        {
            return BadFrame(Count(flight.NoiseBytes, "bytes came, but no whole frame. ") + (record.IsIntermittent
                ? DisturbanceAdvice
                : "The station has answered until now. Check termination and shielding, and whether it was just set up anew."));
        }

        if (flight.NoiseBytes > HarmlessNoise)
        {
            return BadFrame(Count(flight.NoiseBytes, "bytes came, but no whole frame. ") + (othersAnswer
                ? "Other stations answer well, so check this one's baud rate and format, " +
                  "and whether two stations have its address."
                : $"Check the baud rate and format{Settings(link)}, and whether the wires A and B are swapped."));
        }

        if (flight.StrayFrames > 0)
        {
            return Timeout(flight.StrayStation is { } other && other != exchange.Station.Number
                ? FormattableString.Invariant($"No reply within {timeout}, but a frame came from station {other}. ") +
                  "Check the station number, and whether a second master uses the line."
                : $"No reply within {timeout}, but a frame came that does not fit the request. " +
                  "Check that the driver is the right one.");
        }

        if (flight.IsShort && !record.HasMissedInFull)
        {
            return Timeout(
                $"No reply as quickly as usual, in a roll call after several timeouts. It will get its full {timeout}.");
        }

        if (lastLateness is { } took)
        {
            return Timeout($"No reply within {timeout}. An earlier reply of this station took " +
                $"{Words.Duration(TimeSpan.FromMilliseconds(Math.Ceiling(took.TotalMilliseconds)))}, " +
                "so the timeout is too short: raise it.");
        }

        if (record.IsIntermittent && link.Endpoint.Carrier == Carrier.Serial)
            return Timeout($"No reply within {timeout}. {DisturbanceAdvice} If it stays silent, check its power.");
        var check = link.Endpoint.Carrier switch
        {
            _ when othersAnswer => "Other stations on the link answer, so check this one's power, wiring and station number.",
            Carrier.Serial when record.HasAnsweredLately => "Check the device's power and wiring: it has answered until now.",
            Carrier.Serial =>
                $"Check the device's power and wiring, the station number, and the baud rate and format{Settings(link)}.",
            _ => $"Check that {link.Endpoint} is the right device, and the station number and protocol.",
        };
        return Timeout(
            $"No reply within {timeout}. {(echoIsOn && flight.BytesSeen > 0 ? "Only our own echo came. " : "")}{check}");
    }

    public static MultidropException Absent(in Attempt attempt)
    {
        var cause = Timeout(
            "The gateway in front of it says that it does not answer. Check its power, wiring and station number.");
        attempt.Request.AddEvidence(cause, attempt.Sent.ToBytes(), attempt.Received);
        return cause;
    }

    public static MultidropException Echoed() => BadFrame(EchoAdvice);

    public static MultidropException NeverSilent() => BadFrame(
        "The line never fell silent, so nothing could be sent. A station is babbling or a second master is sending: " +
        "disconnect the stations one by one.");

    public static MultidropException HeldTooLong(LineHold hold) =>
        Timeout($"The line was held for more than {Words.Duration(hold.Longest)}, and was given to the other stations.");

    private static MultidropException Babble(int bytes) => BadFrame(
        Count(bytes, "bytes of noise came instead of a reply. A station is babbling, or the line lacks bias resistors."));

    private static string Count(int number, string rest) => string.Create(CultureInfo.InvariantCulture, $"{number} {rest}");

    private static string Settings(LinkSetup link) =>
        link.Baud is { } baud ? string.Create(CultureInfo.InvariantCulture, $" (here {baud} {link.Format})") : "";

    private static MultidropException BadFrame(string reason) => new(ErrorKind.BadFrame, reason);

    private static MultidropException Timeout(string reason) => new(ErrorKind.Timeout, reason);
}
