using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>Decides what each received frame is: the awaited reply, a late one, an echo, a report, or nobody's.</summary>
internal sealed partial class Connection : IFrameSink
{
    /// <summary>How long a doubtful acknowledgement waits for the real one behind it, once for each line.</summary>
    private static readonly TimeSpan EchoDoubt = TimeSpan.FromMilliseconds(100);

    /// <summary>Whether the adapter echoes although <c>echo = off</c>; null until an exchange has shown it.</summary>
    private bool? Echoes { get => link.Memory.Echoes; set => link.Memory.Echoes = value; }

    private Flight? OldestSent => flights is [{ IsSent: true } flight, ..] ? flight : null;

    private bool MayEchoUnnoticed =>
        !reader.FiltersEcho && Matching == ReplyMatching.InOrderByStation
            && Setup.Endpoint.Carrier is Carrier.Serial or Carrier.Tcp;

    Reception IFrameSink.Expectation(bool beganAfterSending) => new()
    {
        Awaited = beganAfterSending || Matching == ReplyMatching.Numbered ? OldestSent?.Exchange.Request : null,
        Owed = Ledger.Requests,
    };

    void IFrameSink.OnFrame(Cut cut, ReadOnlySpan<byte> frame, bool beganAfterSending, Station? spokenTo)
    {
        link.Observer?.OnFrame(Setup, reader.LastByteAt, frame);
        var sender = cut.Station is { } number ? StationNumbered(number) : spokenTo ?? (stations is [var only] ? only : null);
        var account = InOrderAccount(cut.Station ?? sender?.Number ?? -1) ?? reader.Framing.ReadNumber(frame);
        var flight = FlightOn(account) is { IsSent: true } sent && (beganAfterSending || Matching == ReplyMatching.Numbered)
            ? sent
            : null;
        var fits = flight is not null && flight.Exchange.Request.IsAnsweredBy(frame);
        if (fits && flight is not null && MayEchoUnnoticed && frame.SequenceEqual(flight.Exchange.Bytes.Span)
            && HoldBackCopy(flight))
        {
            return;
        }

        if (Ledger.Settle(account, frame) is { } debt)
        {
            // An earlier attempt of the same exchange asked the same, and a proof wants no value. Their own reply stays owed.
            // This one may well be punctual; if it was late, the one that follows it is counted.
            if (fits && flight is not null && (debt.Serial == flight.Exchange.Serial || flight.Exchange.ProofFor is not null))
            {
                Owe(flight);
                Accept(flight, frame);
                return;
            }

            link.Counters.LateReplies++;
            peer.AnsweredLate(sender, reader.LastByteAt - debt.AskedAt);
            if (cut.Kind == CutKind.Report)
                sender?.Deliver(frame, mayBeLateReply: true);
        }
        else if (fits && flight is not null)
        {
            Ledger.WriteOff(account);
            peer.Answered(flight.Exchange.Station, reader.LastByteAt);
            OnReply(flight, frame);
        }
        else if (cut.Kind == CutKind.Report && sender is not null)
        {
            sender.Deliver(frame, mayBeLateReply: false);
        }
        else
        {
            link.Counters.StrayFrames++;
            if (OldestSent is { } disturbed)
                (disturbed.StrayFrames, disturbed.StrayStation) = (disturbed.StrayFrames + 1, cut.Station);
        }
    }

    void IFrameSink.OnNoise(ReadOnlySpan<byte> bytes, bool isDamagedFrame, bool beganAfterSending)
    {
        link.Observer?.OnNoise(Setup, reader.LastByteAt, bytes);
        link.Counters.NoiseBytes += bytes.Length;
        if (beganAfterSending && OldestSent is { } flight)
        {
            flight.NoiseBytes += bytes.Length;
            flight.DamagedFrames += isDamagedFrame ? 1 : 0;
        }
    }

    void IFrameSink.OnEcho(Transmission source)
    {
        if (FlightOf(source) is not { IsSent: true } flight)
            return;
        flight.AwaitsEcho = false;
        if (flight.Exchange.Request is Message)
            flight.Deadline = flight.SendingEnds;
    }

    void IFrameSink.OnOutOfStep() => Spoiled ??= new(
        ErrorKind.BadFrame,
        $"What came is not {reader.Framing.Name}. Check that the driver and its settings fit {Setup.Endpoint}.");

    private void OnBytes(ReadOnlySpan<byte> bytes, TimeSpan time)
    {
        link.Observer?.OnReceived(Setup, time, bytes);
        peer.Heard(time);
        OldestSent?.Saw(bytes);
        reader.OnBytes(bytes, time);
    }

    private void OnReply(Flight flight, ReadOnlySpan<byte> reply)
    {
        if (MayEchoUnnoticed)
        {
            var before = flight.BytesSeen - reply.Length;
            Echoes = before >= flight.Exchange.Bytes.Length && flight.EchoAt is var at and >= 0
                && flight.Evidence[(at + flight.Exchange.Bytes.Length)..].IndexOf(reply[..Math.Min(8, reply.Length)]) >= 0;
        }

        // The reply is good, but the next echo could pass for an acknowledgement: reads fail until the setting is right.
        if (Echoes == true && flight.Exchange.Request.Effect == Effect.Read)
            End(flight, Diagnosis.Echoed());
        else
            Accept(flight, reply);
    }

    /// <summary>
    /// Some acknowledgements repeat their request byte for byte, and so look like an echo. Says whether this copy of our
    /// frame is to be kept from passing as the reply, for good or for now.
    /// </summary>
    private bool HoldBackCopy(Flight flight)
    {
        if (flight.HoldsCopy || flight.SawEcho)
            return false;
        var wireTime = Setup.WireTime(flight.Exchange.Bytes.Length);
        if (Echoes ?? (transport.KeepsTime && reader.LastByteAt < flight.SendingEnds + (wireTime / 2)))
        {
            (Echoes, flight.SawEcho) = (true, true);
            return true;
        }

        if (Echoes == false)
            return false;
        flight.HoldsCopy = true;
        flight.Deadline = Clock.Earlier(flight.Deadline, reader.LastByteAt + EchoDoubt + wireTime);
        return true;
    }

    /// <summary>Ends a message that has left, or a request whose doubtful acknowledgement nothing has followed.</summary>
    private void AcceptUnchallenged(Flight flight)
    {
        if (flight.HoldsCopy)
        {
            Echoes = false;
            Ledger.WriteOff(flight.Account);
        }

        Accept(flight, flight.HoldsCopy ? flight.Exchange.Bytes.Span : default);
    }

    private Station? StationNumbered(int number)
    {
        for (var i = 0; i < stations.Count; i++)
        {
            if (stations[i].Number == number)
                return stations[i];
        }

        return null;
    }
}
