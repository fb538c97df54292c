using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>
/// One open transport at work. It hands frames over, passes what happens on the wire to those who judge it, and ends the flights
/// whose time is up. It takes silence for a fact only as far as the transport says that it has listened.
/// </summary>
internal sealed class Connection : IFrameSink
{
    private const int MostUnsentAnswers = 256;

    private readonly LinkContext link;
    private readonly Transport transport;
    private readonly Line line;
    private readonly FrameReader reader;
    private readonly PeerWatch peer;
    private readonly HangUpWatch hangUps;
    private readonly Flights flights;
    private readonly FlightTimer timer;
    private IReadOnlyList<Station> stations;
    private WireLog spareLog = new();
    private TimeSpan quietUntil;
    private TimeSpan? catchUpAskedAt;
    private int unsentAnswers;

    public Connection(LinkContext link, Transport transport, Line line, Rewire wiring)
    {
        (this.link, this.transport, this.line, stations) = (link, transport, line, wiring.Stations);
        reader = new(Setup, wiring.Plan.CreateFraming(), this);
        peer = new(Setup, link.Clock.Now);
        peer.Expect(stations);
        var pause = Setup.Get(LinkSettings.ConnectPause);
        hangUps = new(link, usableAt: link.Clock.Now + pause);
        (flights, timer) = (new(link, line, reader, hangUps), new(link, reader));
        Matcher = new(link, reader, flights, new(link, transport, reader), peer);
        Number = link.Memory.ContinuesSession ? link.Memory.Connections : ++link.Memory.Connections;
        link.Memory.ContinuesSession = false;
        quietUntil = Clock.Later(link.Memory.QuietUntil, link.Clock.Now + pause);
        transport.KeepPauses(wiring.Plan.Timing, quietUntil);
        transport.ReadsBeforeWriting = Matching is ReplyMatching.InOrderByStation or ReplyMatching.InOrderByLink;
        if (Matching == ReplyMatching.InOrderByConnection
            || (Matching == ReplyMatching.Numbered && Setup.Endpoint.Carrier == Carrier.Tcp))
        {
            Ledger.Clear();
        }
    }

    /// <summary>Counts the wire's connections from 1.</summary>
    public int Number { get; }

    public ReplyMatcher Matcher { get; }

    public bool IsBusy => flights.All.Count > 0;

    /// <summary>Whether it has been of any use, or has had the time to be.</summary>
    public bool HasServed { get; private set; }

    /// <summary>Whether the peer has closed it in a way that is no failure.</summary>
    public bool WasClosedByHabit { get; private set; }

    public bool HasRoom => RenewalCause is null && !hangUps.AwaitsClose
        && flights.All.Count < (Matching == ReplyMatching.Numbered && !link.Memory.PeerClosesAfterReply ? Setup.InFlight : 1);

    /// <summary>Whether a station's silence leaves the line free for others, and a late reply of its own is known.</summary>
    public bool IsMultidrop => Matching == ReplyMatching.InOrderByStation && stations.Count > 1;

    /// <summary>Why this connection has to make way for a new one; null while it is good.</summary>
    public MultidropException? RenewalCause { get; private set; }

    /// <summary>Whatever came before this moment has been dealt with.</summary>
    public TimeSpan ListenedUntil { get; private set; } = TimeSpan.MinValue;

    /// <summary>Whether the transport has yet to say how far it has listened. It signals when it does.</summary>
    public bool IsCatchingUp => catchUpAskedAt is not null;

    public TimeSpan NextDeadline
    {
        get
        {
            var next = Clock.Earlier(reader.QuietAt, Clock.Earlier(peer.MasterSilentAt, hangUps.GivesUpAt));
            foreach (var flight in flights.All)
                next = Clock.Earlier(next, flight.Deadline.At);
            return next;
        }
    }

    private LinkSetup Setup => link.Setup;

    private Ledger Ledger => link.Memory.Ledger;

    private ReplyMatching Matching => reader.Framing.Matching;

    public void Rewire(Rewire wiring)
    {
        (stations, reader.Framing) = (wiring.Stations, wiring.Plan.CreateFraming());
        peer.Expect(stations);
        transport.KeepPauses(wiring.Plan.Timing);
    }

    public void Send(in Turn turn)
    {
        var flight = flights.Begin(turn);
        flight.Account = Matcher.InOrderAccount(turn.Exchange.Station.Number) ?? flights.GiveNumber(flight);
        timer.OnHandedOver(flight, freeAt: Clock.Later(link.Clock.Now, quietUntil));
        transport.Send(turn.Exchange);
    }

    public void Answer(Answer answer)
    {
        if (unsentAnswers == MostUnsentAnswers)
        {
            link.Counters.DroppedAnswers++;
            return;
        }

        unsentAnswers++;
        transport.Send(new() { Bytes = answer.Frame, NotAfter = answer.NotAfter });
    }

    public Exchange? RecallPoll() => flights.RecallPoll(transport);

    public void RecallWithdrawn() => flights.RecallWithdrawn(transport);

    /// <summary>Has the transport read what waits. <see cref="ReadWire"/> then shows how far it has got.</summary>
    public void CatchUp()
    {
        if (IsCatchingUp)
            return;
        catchUpAskedAt = link.Clock.Now;
        transport.CatchUp();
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

            if (log.Failure is null && log.ListenedUntil >= catchUpAskedAt)
                OnListened(log.ListenedUntil);
            return log.Failure is MultidropException ended && Forgives(ended) ? null : log.Failure;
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
        if (WasClosedByHabit)
            flights.PostponeHarmless();
        while (flights.All is [var flight, ..])
        {
            if (flight.IsSent && link.LongestPause > TimeSpan.Zero)
                quietUntil = Clock.Later(quietUntil, flight.Deadline.At);
            flights.Abandon(flight, cause);
        }

        link.Memory.QuietUntil = quietUntil;
    }

    Reception IFrameSink.Expectation(bool beganAfterSending) => new()
    {
        Awaited = beganAfterSending || Matching == ReplyMatching.Numbered ? flights.OldestSent?.Exchange.Request : null,
        Owed = Ledger.Requests,
    };

    void IFrameSink.OnFrame(Cut cut, ReadOnlySpan<byte> frame, bool beganAfterSending, Station? spokenTo)
    {
        link.Observer?.OnFrame(Setup, reader.LastByteAt, frame);
        var sender = cut.Station is { } number ? stations.Numbered(number) : spokenTo ?? (stations is [var only] ? only : null);
        Matcher.OnFrame(cut, frame, beganAfterSending, sender);
    }

    void IFrameSink.OnNoise(ReadOnlySpan<byte> bytes, bool isDamagedFrame, bool beganAfterSending)
    {
        link.Observer?.OnNoise(Setup, reader.LastByteAt, bytes);
        link.Counters.NoiseBytes += bytes.Length;
        if (beganAfterSending && flights.OldestSent is { } flight)
        {
            flight.NoiseBytes += bytes.Length;
            flight.DamagedFrames += isDamagedFrame ? 1 : 0;
        }
    }

    void IFrameSink.OnEcho(Transmission source)
    {
        if (flights.Of(source) is not { IsSent: true } flight)
            return;
        flight.AwaitsEcho = false;
        if (flight.Exchange.Request is Message)
            flight.Deadline = new(flight.SendingEnds, TimeSpan.Zero);
    }

    void IFrameSink.OnOutOfStep() => RenewalCause ??= new(
        ErrorKind.BadFrame,
        $"What came is not {reader.Framing.Name}. Check that the driver and its settings fit {Setup.Endpoint}.");

    private bool Forgives(MultidropException hangUp)
    {
        if (!SocketErrors.IsHangUp(hangUp))
            return false;

        // No second frame can follow a doubtful reply now.
        if (flights.OldestSent is { Held: not null } doubtful)
            Matcher.OnUnchallenged(doubtful);
        var cutOff = flights.OldestSent?.Exchange;
        if (RenewalCause is null && hangUps.Forgives(cutOff?.ProofFor ?? cutOff, link.Clock.Now))
        {
            WasClosedByHabit = true;
            RenewalCause = hangUp;
        }

        return WasClosedByHabit;
    }

    private void OnBytes(ReadOnlySpan<byte> bytes, TimeSpan time)
    {
        peer.Heard(time);
        flights.OldestSent?.Saw(bytes);
        reader.OnBytes(bytes, time);
    }

    private void OnTurn(Transmission transmission, bool wasSent, TimeSpan time)
    {
        var flight = flights.Of(transmission);
        if (flight is null)
            unsentAnswers--;
        if (!wasSent)
        {
            if (flight is not null)
                flights.Drop(flight);
            return;
        }

        link.Observer?.OnSent(Setup, time, transmission.Bytes.Span);
        reader.OnSent(transmission, flight?.Exchange.Station);
        var sendingEnds = time + transport.Lead + Setup.WireTime(transmission.Bytes.Length);
        quietUntil = Clock.Later(quietUntil, sendingEnds + transmission.QuietAfter);
        if (flight is null)
            return;
        timer.OnSent(flight, time, sendingEnds);
        Ledger.NoteAsked(flight.Account, flight.Exchange.Request, time);
        if (flight.Exchange.Request.Effect != Effect.Read)
            Matcher.HistoryOf(flight.Account)?.NoteWrite();
        HasServed = true;
        hangUps.OnAsked(time);
        line.OnSent(flight.Exchange, time);
    }

    private void OnListened(TimeSpan until)
    {
        ListenedUntil = until;
        catchUpAskedAt = null;
        hangUps.OnListened(until);
        if (until >= reader.QuietAt)
            reader.OnQuiet();
        foreach (var flight in flights.All.FindAll(flight => flight.Deadline.At <= until))
        {
            if (flights.All.Contains(flight) && timer.HasRunOut(flight, until))
                OnTimeUp(flight);
        }

        Ledger.Expire(until, account => Matcher.HistoryOf(account)?.DoubtNext());
        if (peer.IsMasterSilent(until))
        {
            HasServed = true;
            RenewalCause ??= new(ErrorKind.LinkDown, "The connection was renewed because the device has sent nothing.");
        }
    }

    private void OnTimeUp(Flight flight)
    {
        var exchange = flight.Exchange;
        if (!flight.IsSent)
        {
            if (transport.TryRecall(exchange))
                flights.Fail(flight, Diagnosis.NeverSilent());
        }
        else if (flight.Held is not null || (flight.HoldsCopy && !flight.AwaitsEcho))
        {
            Matcher.OnUnchallenged(flight);
        }
        else if (exchange.Request is Message && !flight.AwaitsEcho)
        {
            flights.Accept(flight, default, flight.SendingEnds);
        }
        else
        {
            OnUnanswered(flight);
        }
    }

    private void OnUnanswered(Flight flight)
    {
        var (station, now) = (flight.Exchange.Station, link.Clock.Now);
        var isFramedByPosition = Matching is ReplyMatching.Numbered or ReplyMatching.InOrderByConnection;
        flight.BrokeOff = reader.Unfinished >= 0 && flight is { NoiseBytes: 0, StrayFrames: 0, BytesSeen: > 1 };
        if (!isFramedByPosition)
            reader.GiveUp();
        if (!flights.All.Contains(flight) || flight.Held is not null)
            return;

        var error = Diagnosis.Unanswered(flight, Setup, peer.OthersAnswer(station, now), peer.Lateness(station));
        if (!flight.IsShort && !flight.AwaitsEcho && peer.Lateness(station) is null)
            error = DriverAdvice.For(flight, error);
        if (peer.SeemsGone(station, stations.Count, now) || Matching == ReplyMatching.InOrderByConnection
            || (isFramedByPosition && reader.Unfinished >= 0))
        {
            RenewalCause ??= new(ErrorKind.LinkDown, $"The connection was renewed after a request failed. {error.Reason}");
        }

        flights.Owe(flight);
        flights.Fail(flight, error);
    }
}
