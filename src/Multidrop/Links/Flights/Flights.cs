using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>The attempts that are under way on one connection, oldest first, and the ways in which each can end.</summary>
internal sealed class Flights(LinkContext link, Line line, FrameReader reader, HangUpWatch hangUps)
{
    private readonly List<Flight> open = [];
    private readonly Stack<Flight> spare = [];

    public List<Flight> All => open;

    public Flight? OldestSent => open is [{ IsSent: true } flight, ..] ? flight : null;

    public Flight Begin(in Turn turn)
    {
        var flight = (spare.TryPop(out var used) ? used : new(turn.Exchange)).Begin(turn);
        flight.Account = int.MinValue;
        open.Add(flight);
        return flight;
    }

    public Flight? On(int account)
    {
        foreach (var flight in open)
        {
            if (flight.Account == account)
                return flight;
        }

        return null;
    }

    public Flight? Of(Transmission transmission)
    {
        foreach (var flight in open)
        {
            if (flight.Exchange == transmission)
                return flight;
        }

        return null;
    }

    /// <summary>Puts a number into its frame that no other flight or debt has.</summary>
    public int GiveNumber(Flight flight)
    {
        var memory = link.Memory;
        do
            memory.LastNumber++;
        while (memory.Ledger.Find(memory.LastNumber) is not null || On(memory.LastNumber) is not null);
        reader.Framing.WriteNumber(flight.CopyFrame(), memory.LastNumber);
        flight.Exchange.Sent = new(flight.Exchange.Request.Frame, reader.Framing, memory.LastNumber);
        return memory.LastNumber;
    }

    /// <summary>What a flight's station owes if it is given up now; null if nothing.</summary>
    public Debt? DebtOf(Flight flight)
    {
        var (exchange, window) = (flight.Exchange, flight.Exchange.Station.Setup.LateWindow);
        if (!flight.IsSent || exchange.Request is Message || window == TimeSpan.Zero)
            return null;

        // The window cannot have begun before we looked. The margin is for a reply that begins at its very end.
        var begins = Clock.Later(flight.SendingEnds + flight.Limits.Timeout, link.Clock.Now);
        return new(exchange.Request, exchange.Serial, flight.SendingEnds, begins + window + reader.Framing.QuietTime);
    }

    public void Owe(Flight flight)
    {
        if (DebtOf(flight) is { } debt)
            link.Memory.Ledger.Add(flight.Account, debt);
    }

    /// <summary>Ends it with its reply, which was true at <paramref name="trueAt"/> or later.</summary>
    public void Accept(Flight flight, ReadOnlySpan<byte> reply, TimeSpan trueAt)
    {
        var exchange = flight.Exchange;
        exchange.IsAnswered = true;
        exchange.Reply = reply.ToArray();
        exchange.TrueAt = trueAt;
        End(flight, exchange.Reply, null);
    }

    /// <summary>Ends it with a frame that may have been another request's, so that its exchange takes another turn.</summary>
    public void AskAgain(Flight flight, ReadOnlySpan<byte> frame) => End(flight, frame.ToArray(), null);

    public void Fail(Flight flight, MultidropException error)
    {
        var exchange = flight.Exchange;
        if (flight.IsSent)
            exchange.Request.AddEvidence(error, exchange.Bytes.ToArray(), flight.Evidence.ToArray());
        End(flight, error.Received, error);
    }

    /// <summary>Ends one that was withdrawn before it left.</summary>
    public void Drop(Flight flight) => End(flight, default, null);

    /// <summary>
    /// The peer has closed the connection out of habit. What has not left, and what only reads, goes on the next connection as if
    /// nothing had happened. A write that has left stays, to be failed: nobody knows whether it arrived.
    /// </summary>
    public void PostponeHarmless()
    {
        var oldest = OldestSent;
        var harmless = open.FindAll(flight => !flight.Exchange.MayHaveWritten);
        foreach (var flight in Enumerable.Reverse(harmless))
        {
            var exchange = flight.Exchange.ProofFor ?? flight.Exchange;
            exchange.WasCutOff |= flight == oldest;
            Owe(flight);
            Retire(flight);
            line.PutBack(exchange);
        }
    }

    /// <summary>Ends it because its connection has ended.</summary>
    public void Abandon(Flight flight, MultidropException cause)
    {
        var failure = cause.As(cause.Kind, cause.Reason);
        Owe(flight);
        Fail(flight, flight.BytesSeen > 0 ? DriverAdvice.For(flight, failure) : failure);
    }

    /// <summary>Takes back a poll or probe that has not left yet.</summary>
    public Exchange? RecallPoll(Transport transport)
    {
        if (All is not [.., { IsSent: false, Exchange.Priority: not Priority.Command } flight]
            || !transport.TryRecall(flight.Exchange))
        {
            return null;
        }

        Retire(flight);
        return flight.Exchange;
    }

    /// <summary>Takes back what was withdrawn and has not left yet.</summary>
    public void RecallWithdrawn(Transport transport)
    {
        foreach (var flight in All.FindAll(flight => flight is { IsSent: false, Exchange.IsWithdrawn: true }))
        {
            if (transport.TryRecall(flight.Exchange))
                Drop(flight);
        }
    }

    /// <summary>Takes it off the list without telling the line.</summary>
    public void Retire(Flight flight)
    {
        open.Remove(flight);
        spare.Push(flight);
    }

    private void End(Flight flight, ReadOnlyMemory<byte> received, MultidropException? error)
    {
        var exchange = flight.Exchange;
        Attempt? attempt = null;
        exchange.Error = error;
        if (flight.IsSent)
        {
            var isProof = exchange.ProofFor is not null || (error is null && !exchange.IsAnswered);
            attempt = new(exchange.Request, isProof, exchange.QueuedAt, flight.SentAt, link.Clock.Now, received, error)
            {
                IsShort = flight.IsShort,
                Sent = exchange.Sent,
            };
            hangUps.OnEnded(wasAnswered: error is null && exchange.Request is not Message, link.Clock.Now);
            link.Record(exchange.Station, attempt.Value);
        }

        Retire(flight);
        line.OnEnded(exchange, attempt);
    }
}
