using Akka.Actor;
using Akka.Event;
using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Links;

/// <summary>
/// Owns one port or socket. It knows no vendor. When the transport fails it fails too, and its supervisor starts another
/// after a backoff; only a connection that it gives up itself, or that its peer closes as a habit, is renewed on the spot.
/// </summary>
internal sealed class LinkActor : UntypedActor, IDisposable
{
    private readonly LinkContext link;
    private readonly Line line;
    private readonly Alarm alarm;
    private readonly IActorRef self;
    private readonly CancellationTokenSource stopping = new();
    private readonly List<CatchUp> catchingUp = [];
    private Rewire wiring;
    private Transport? transport;
    private ListeningDeadline openingEnds = ListeningDeadline.Never;
    private MultidropException? failure;
    private bool isDraining;
    private bool expectsPeerBack;

    public LinkActor(LinkContext link, Rewire wiring)
    {
        (this.link, this.wiring, self) = (link, wiring, Self);
        line = new(link);
        alarm = new(link.Clock, () => self.Tell(Signal.Sweep, ActorRefs.NoSender));
    }

    /// <summary>Whatever ended a link, as the error that its callers get.</summary>
    public static MultidropException Explain(Exception cause, LinkSetup link) => cause switch
    {
        MultidropException known => known,
        ActorInitializationException or AggregateException when cause.InnerException is { } inner => Explain(inner, link),
        _ => new(ErrorKind.LinkDown, $"The link to {link.Endpoint} failed: {cause.Message}", cause),
    };

    public void Dispose()
    {
        alarm.Dispose();
        stopping.Dispose();
    }

    protected override void PreStart() => AwaitRelease();

    protected override void PostStop()
    {
        stopping.Cancel();
        link.Memory.ContinuesSession = false;
        Close();
        line.Abandon(failure ?? new(ErrorKind.LinkDown, "The link was stopped."));
    }

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message);
            Advance();
        }
        catch (Exception cause)
        {
            failure = Explain(cause, link.Setup);
            throw;
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case Exchange exchange:
                line.Submit(exchange);
                break;
            case Signal when message == Signal.Input:
                ReadWire();
                break;
            case Signal:
                isDraining |= message == Signal.Drain;
                Sweep();
                break;
            case Answer answer:
                line.Connection?.Answer(answer);
                break;
            case CatchUp wanted:
                catchingUp.Add(wanted);
                break;
            case Release release:
                release.Hold.IsOver = true;
                break;
            case Rewire change:
                wiring = change;
                line.Connection?.Rewire(change);
                break;
            case Released:
                Open();
                break;
            case Opened opened:
                OnOpened(opened);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private void Advance()
    {
        var now = link.Clock.Now;
        if (line.Connection is { IsCatchingUp: false } open
            && (now >= Clock.Earlier(open.NextDeadline, line.NextExpiry) || AnyAwaitsMoreThan(open.ListenedUntil)))
        {
            open.CatchUp();
            ReadWire();
        }

        if (line.Connection is { RenewalCause: { } reason } old)
            Renew(old, reason);
        if (catchingUp.Count > 0)
            TellCaughtUp(line.Connection?.ListenedUntil ?? now);

        // A transport that is catching up signals when it has, and until then it is not known what is still owed.
        var isCatchingUp = line.Connection?.IsCatchingUp == true;
        var wake = isCatchingUp && now >= line.NextExpiry ? Clock.Never : line.Dispatch(now);
        if (!isCatchingUp)
        {
            wake = Clock.Earlier(
                wake, line.Connection is { } up ? Clock.Earlier(up.NextDeadline, line.NextExpiry) : openingEnds.At);
        }

        if (isDraining && (line.IsIdle || line.Connection is null))
            Context.Stop(self);
        else if (wake <= now)
            self.Tell(Signal.Sweep, ActorRefs.NoSender);
        else
            alarm.RingBy(wake);
    }

    private bool AnyAwaitsMoreThan(TimeSpan listenedUntil) =>
        catchingUp.Count > 0 && catchingUp.Max(wanted => wanted.Until) > listenedUntil;

    private void TellCaughtUp(TimeSpan listenedUntil)
    {
        foreach (var wanted in catchingUp.Where(wanted => wanted.Until <= listenedUntil))
            wanted.Station.Actor.Tell(new CaughtUp(listenedUntil), ActorRefs.NoSender);
        catchingUp.RemoveAll(wanted => wanted.Until <= listenedUntil);
    }

    private void Renew(Connection old, MultidropException reason)
    {
        // A peer that ruins a connection unasked would do so again at once, so that takes the backoff.
        if (!old.HasServed && !old.WasClosedByHabit)
            throw reason.As(ErrorKind.LinkDown, reason.Reason);
        link.Counters.Reconnects++;
        expectsPeerBack = old.WasClosedByHabit;
        Close();
        old.Abandon(reason);
        line.Attach(null);
        AwaitRelease();
    }

    private void ReadWire()
    {
        if (line.Connection?.ReadWire() is { } cause)
            throw Explain(cause, link.Setup);
    }

    private void Sweep()
    {
        ReadWire();
        line.Connection?.RecallWithdrawn();
        line.Sweep();
        if (openingEnds.HasPassed(link.Clock.Now))
        {
            throw new MultidropException(ErrorKind.LinkDown,
                $"{link.Setup.Endpoint} did not open within {Words.Duration(link.Setup.Get(LinkSettings.ConnectTimeout))}. " +
                link.Setup.Endpoint.Kind switch
                {
                    EndpointKind.Image => "An earlier call of the process image has not returned. Check its card.",
                    EndpointKind.TcpListen => "The peer closed the connection, and has not connected again.",
                    EndpointKind.Rfc2217 => "Check the address, and that this port of the device server speaks RFC 2217.",
                    _ => "Check the address, the cable and any firewall.",
                });
        }
    }

    private void AwaitRelease() => link.Memory.Closed.PipeTo(self, success: () => new Released());

    private void Open()
    {
        var opening = link.CreateTransport();
        opening.Signal = () => self.Tell(Signal.Input, ActorRefs.NoSender);
        opening.Warn = link.Warn;
        transport = opening;
        var patience = link.Setup.Get(LinkSettings.ConnectTimeout);
        openingEnds = opening.WaitsForPeer && !expectsPeerBack
            ? ListeningDeadline.Never : new(link.Clock.Now + patience, patience);
        opening.OpenAsync(stopping.Token).PipeTo(self, success: () => new Opened(null), failure: cause => new Opened(cause));
    }

    private void OnOpened(Opened opened)
    {
        if (opened.Failure is not null || transport is null)
            throw Explain(opened.Failure ?? new ObjectDisposedException(nameof(Transport)), link.Setup);
        openingEnds = ListeningDeadline.Never;
        var connection = new Connection(link, transport, line, wiring);
        line.Attach(connection);
        Context.Parent.Tell(new LinkUp(self, connection.Number));
        ReadWire();
    }

    private void Close()
    {
        if (transport is not null)
            link.Memory.Closed = transport.DisposeAsync().AsTask();
        transport = null;
    }

    private sealed record Released : IDeadLetterSuppression;

    private sealed record Opened(Exception? Failure) : IDeadLetterSuppression;
}
