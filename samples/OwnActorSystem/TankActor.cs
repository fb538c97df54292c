using Akka.Actor;
using Akka.Event;
using Akka.Streams;
using Akka.Streams.Dsl;
using Multidrop;

namespace OwnActorSystem;

/// <summary>Keeps a tank between 20% and 80%. Samples and the outcomes of calls arrive as messages, so it never waits.</summary>
internal sealed class TankActor : ReceiveActor
{
    private readonly ILoggingAdapter log = Context.GetLogger();
    private readonly DeviceClient tank;
    private bool? isFilling;

    public TankActor(Plant plant)
    {
        tank = plant.Device<DeviceClient>("tank");

        // The stream, and with it the subscription, ends with this actor.
        Source.From(() => plant.Subscribe("tank/level"))
            .RunWith(Sink.ActorRef<Sample>(Self, PoisonPill.Instance, error => new Status.Failure(error)), Context.Materializer());

        Receive<Sample>(level =>
        {
            if (level.Quality == Quality.Bad || level.As<double>() > 80)
                Switch(fills: false);
            else if (level.As<double>() < 20)
                Switch(fills: true);
        });
        Receive<Switched>(switched => log.Info("The pump is {0}.", switched.Fills ? "on" : "off"));
        Receive<Status.Failure>(failure =>
        {
            // Switching twice does no harm, so the next sample may try again.
            log.Warning("The pump may not have switched. {0}", failure.Cause.Message);
            isFilling = null;
        });
    }

    private void Switch(bool fills)
    {
        if (fills == isFilling)
            return;
        isFilling = fills;
        tank.WriteAsync("coil:0", fills).PipeTo(Self, success: () => new Switched(fills));
    }

    private sealed record Switched(bool Fills);
}
