using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>
/// The frames in flight on one open transport, from their hand-over to their end. The other half matches replies.
/// </summary>
internal sealed partial class Connection
{
    private const int MostUnsentAnswers = 256;

    /// <summary>A USB adapter hands bytes over this often at worst.</summary>
    private static readonly TimeSpan SlowestPiece = TimeSpan.FromMilliseconds(17);

    private readonly List<Flight> flights = [];
    private readonly Stack<Flight> spareFlights = [];
    private readonly LinkContext link;
    private readonly Transport transport;
    private readonly Line line;
    private readonly FrameReader reader;
    private readonly PeerWatch peer;
    private IReadOnlyList<Station> stations;
    private WireLog spareLog = new();
    private TimeSpan quietUntil;
    private int unsentAnswers;

    public Connection(LinkContext link, Transport transport, Line line, Rewire wiring)
    {
        (this.link, this.transport, this.line, stations) = (link, transport, line, wiring.Stations);
        reader = new(Setup, wiring.Plan.CreateFraming(), this);
        peer = new(Setup, link.Clock.Now);
        quietUntil = link.Memory.QuietUntil;
        transport.KeepPauses(wiring.Plan.Timing, quietUntil);
        if (Matching == ReplyMatching.InOrderByConnection
            || (Matching == ReplyMatching.Numbered && Setup.Endpoint.Carrier == Carrier.Tcp))
        {
            Ledger.Clear();
        }
    }

    public bool IsBusy => flights.Count > 0;

    public bool HasSent { get; private set; }

    public bool HasRoom => Spoiled is null && flights.Count < (Matching == ReplyMatching.Numbered ? Setup.InFlight : 1);

    /// <summary>Why this connection has to make way for a new one; null while it is good.</summary>
    public MultidropException? Spoiled { get; private set; }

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

    private LinkSetup Setup => link.Setup;

    private Ledger Ledger => link.Memory.Ledger;

    private ReplyMatching Matching => reader.Framing.Matching;

    /// <summary>The ledger's account for a station's replies; null where replies are numbered and cannot be confused.</summary>
    public int? InOrderAccount(int station) => Matching switch
    {
        ReplyMatching.InOrderByStation => station,
        ReplyMatching.Numbered => null,
        _ => 0,
    };

    public void Rewire(Rewire wiring)
    {
        (stations, reader.Framing) = (wiring.Stations, wiring.Plan.CreateFraming());
        transport.KeepPauses(wiring.Plan.Timing);
    }

    public void Send(Exchange exchange)
    {
        var flight = (spareFlights.TryPop(out var spare) ? spare : new(exchange)).Begin(exchange);
        flight.Account = InOrderAccount(exchange.Station.Number) ?? Number(flight);

        // Until it leaves, the deadline guards against a line that never falls silent. Another's late reply may run its course.
        flight.Deadline = Clock.Later(link.Clock.Now, quietUntil) + exchange.Timeout + link.LongestPause
            + Setup.WireTime(reader.Framing.MaxLength);
        flights.Add(flight);
        transport.Send(exchange);
    }

    public void Answer(ReadOnlyMemory<byte> frame)
    {
        if (unsentAnswers == MostUnsentAnswers)
        {
            link.Counters.DroppedAnswers++;
            return;
        }

        unsentAnswers++;
        transport.Send(new() { Bytes = frame });
    }

    /// <summary>Takes back a poll or probe that has not left yet.</summary>
    public Exchange? RecallPoll()
    {
        if (flights is not [.., { IsSent: false, Exchange.Priority: not Priority.Command } flight]
            || !transport.TryRecall(flight.Exchange))
        {
            return null;
        }

        Retire(flight);
        return flight.Exchange;
    }

    /// <summary>Works through what has happened on the wire, and returns the transport's failure if it has ended.</summary>
    public Exception? ReadWire()
    {
        var log = transport.Take(spareLog);
        spareLog = log;
        try
        {
            foreach (var happening in log.Events)
            {
                if (happening.Transmission is { } transmission)
                    OnTurn(transmission, happening.Kind == WireEventKind.Sent, happening.Time);
                else
                    OnBytes(log.BytesOf(happening), happening.Time);
            }

            if (log.Dropped > 0)
            {
                return new MultidropException(
                    ErrorKind.LinkDown, "Bytes came faster than they could be read. A peer is flooding the link.");
            }

            return log.Failure;
        }
        finally
        {
            log.Clear();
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

    /// <summary>Ends every flight. The transport must have been stopped, so that it is known what has left.</summary>
    public void Abandon(MultidropException cause)
    {
        ReadWire();
        while (flights is [var flight, ..])
        {
            if (flight.IsSent && link.LongestPause > TimeSpan.Zero)
                quietUntil = Clock.Later(quietUntil, flight.Deadline);
            Owe(flight);
            End(flight, cause.As(cause.Kind, cause.Reason));
        }

        link.Memory.QuietUntil = quietUntil;
    }

    private int Number(Flight flight)
    {
        var memory = link.Memory;
        do
            memory.LastNumber++;
        while (Ledger.Has(memory.LastNumber) || FlightOn(memory.LastNumber) is not null);
        reader.Framing.WriteNumber(flight.CopyFrame(), memory.LastNumber);
        return memory.LastNumber;
    }

    private Flight? FlightOn(int account)
    {
        foreach (var flight in flights)
        {
            if (flight.Account == account)
                return flight;
        }

        return null;
    }

    private Flight? FlightOf(Transmission transmission)
    {
        foreach (var flight in flights)
        {
            if (flight.Exchange == transmission)
                return flight;
        }

        return null;
    }

    private void OnTurn(Transmission transmission, bool wasSent, TimeSpan time)
    {
        var flight = FlightOf(transmission);
        if (flight is null)
            unsentAnswers--;
        if (!wasSent)
        {
            if (flight is not null)
                End(flight, null);
            return;
        }

        link.Observer?.OnSent(Setup, time, transmission.Bytes.Span);
        reader.OnSent(transmission, flight?.Exchange.Station);
        var sendingEnds = time + transport.Lead + Setup.WireTime(transmission.Bytes.Length);
        quietUntil = Clock.Later(quietUntil, sendingEnds + transmission.QuietAfter);
        if (flight is null)
            return;

        var exchange = flight.Exchange;
        (flight.SentAt, flight.SendingEnds, flight.AwaitsEcho) = (time, sendingEnds, reader.FiltersEcho);
        flight.Deadline = sendingEnds + exchange.Timeout + Setup.WireTime(exchange.Request.ReplyLength);
        HasSent = true;
        line.OnSent(exchange, time);

        // A message is done when its last byte has left, so that closing the port cannot cut it off.
        if (exchange.Request is Message && !flight.AwaitsEcho)
            flight.Deadline = sendingEnds;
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

    private void Accept(Flight flight, ReadOnlySpan<byte> reply)
    {
        var exchange = flight.Exchange;
        (exchange.IsAnswered, exchange.Reply) = (true, reply.ToArray());
        End(flight, null);
    }

    private void End(Flight flight, MultidropException? error)
    {
        var exchange = flight.Exchange;
        Attempt? attempt = null;
        exchange.Error = error;
        if (flight.IsSent)
        {
            if (error is not null)
                exchange.Request.AddEvidence(error, exchange.Bytes.ToArray(), flight.Evidence.ToArray());
            attempt = new(
                exchange.Request, exchange.ProofFor is not null, exchange.QueuedAt, flight.SentAt, link.Clock.Now,
                error?.Received ?? exchange.Reply, error);
            link.Record(exchange.Station, attempt.Value);
        }

        Retire(flight);
        line.OnEnded(exchange, attempt);
    }

    private void Retire(Flight flight)
    {
        flights.Remove(flight);
        spareFlights.Push(flight);
    }
}
