using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>
/// The frames in flight on one open transport, from their hand-over to their end.
/// Matching and deadlines have files of their own.
/// </summary>
internal sealed partial class Connection
{
    private const int MostUnsentAnswers = 256;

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
