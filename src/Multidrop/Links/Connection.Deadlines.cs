using Multidrop.Drivers;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>When to stop waiting for a flight, and what its station still owes then.</summary>
internal sealed partial class Connection
{
    /// <summary>A USB adapter hands bytes over this often at worst.</summary>
    private static readonly TimeSpan SlowestPiece = TimeSpan.FromMilliseconds(17);

    public TimeSpan NextDeadline
    {
        get
        {
            var next = reader.QuietAt;
            foreach (var flight in flights)
                next = Clock.Earlier(next, flight.Deadline);
            return next;
        }
    }

    /// <summary>Ends the flights that are withdrawn or overdue. The wire must have been read first.</summary>
    public void Sweep()
    {
        var now = link.Clock.Now;
        if (now >= reader.QuietAt)
            reader.OnQuiet();
        var ripe = flights.FindAll(flight => flight.Deadline <= now || flight is { IsSent: false, Exchange.IsWithdrawn: true });
        foreach (var flight in ripe)
        {
            if (!flights.Contains(flight))
                continue;
            if (flight.IsSent)
                OnDeadline(flight, now);
            else if (transport.TryRecall(flight.Exchange))
                End(flight, flight.Exchange.IsWithdrawn ? null : Diagnosis.NeverSilent());
        }
    }

    private void OnDeadline(Flight flight, TimeSpan now)
    {
        var exchange = flight.Exchange;
        if (!flight.AwaitsEcho && (exchange.Request is Message || flight.HoldsCopy))
        {
            AcceptUnchallenged(flight);
            return;
        }

        if (Stretch(flight, now))
            return;
        var isFramedByPosition = Matching is ReplyMatching.Numbered or ReplyMatching.InOrderByConnection;
        flight.BrokeOff = reader.Unfinished >= 0 && flight is { NoiseBytes: 0, StrayFrames: 0, BytesSeen: > 1 };
        if (!isFramedByPosition)
            reader.GiveUp();
        if (!flights.Contains(flight))
            return;

        var error = Diagnosis.Unanswered(
            flight, Setup, peer.OthersAnswer(exchange.Station, now), peer.Lateness(exchange.Station));
        if (peer.SeemsGone(exchange.Station, stations.Count, now) || Matching == ReplyMatching.InOrderByConnection
            || (isFramedByPosition && reader.Unfinished >= 0))
        {
            Spoiled ??= new(ErrorKind.LinkDown, $"The connection was renewed after a request failed. {error.Reason}");
        }

        Owe(flight);
        End(flight, error);
    }

    /// <summary>The timeout is for a reply to begin: a frame that has begun is awaited for as long as it keeps coming.</summary>
    private bool Stretch(Flight flight, TimeSpan now)
    {
        var exchange = flight.Exchange;
        var head = reader.Unfinished;
        var limit =
            flight.SendingEnds + (2 * exchange.Timeout) + ((Setup.CharacterTime + SlowestPiece) * exchange.Request.ReplyLength);
        var stalls = Clock.Earlier(limit, reader.LastByteAt + Clock.Later(exchange.Timeout, reader.Framing.QuietTime));
        if (head < 0 || now >= stalls || (flight.StretchedFor >= 0 && flight.StretchedFor != head))
            return false;
        (flight.StretchedFor, flight.Deadline) = (head, Clock.Earlier(stalls, now + SlowestPiece));
        return true;
    }

    private void Owe(Flight flight)
    {
        var exchange = flight.Exchange;
        if (!flight.IsSent || exchange.Request is Message)
            return;

        // The margin is for a reply that begins at the very end of the window and is handed over a little later.
        var expires = flight.Deadline + exchange.Station.Setup.LateWindow;
        if (exchange.Station.Setup.LateWindow > TimeSpan.Zero)
        {
            Ledger.Add(
                new(flight.Account, exchange.Request, exchange.Serial, flight.SendingEnds, expires + reader.Framing.QuietTime));
        }
    }
}
