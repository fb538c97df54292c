using Akka.Actor;
using Microsoft.Extensions.Logging;
using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Links;
using Multidrop.Tags;
using Multidrop.Telemetry;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Hosting;

/// <summary>What all actors of one plant share.</summary>
internal sealed class PlantContext
{
    private readonly PlantBuilder builder;

    public PlantContext(PlantBuilder builder, ILoggerFactory loggers)
    {
        (this.builder, Loggers) = (builder, loggers);
        (Clock, Observer, Polls) = (new(builder.Time), builder.Observer, builder.Polls);
        Hub = new(Clock);
        Metrics = new(Hub);
        (PlantLogger, LinkLogger, DeviceLogger) =
            (loggers.CreateLogger("Multidrop.Plant"),
             loggers.CreateLogger("Multidrop.Link"),
             loggers.CreateLogger("Multidrop.Device"));
    }

    public Clock Clock { get; }

    public Hub Hub { get; }

    public Metrics Metrics { get; }

    public WireObserver? Observer { get; }

    public bool Polls { get; }

    public ILoggerFactory Loggers { get; }

    public ILogger PlantLogger { get; }

    public ILogger LinkLogger { get; }

    public ILogger DeviceLogger { get; }

    /// <summary>Asked, with the link's name, just before each frame leaves.</summary>
    public Func<string, bool>? MaySend { get; set; }

    /// <summary>
    /// Links and devices run on the plant's own dispatcher. So does every other actor where the clock runs the work.
    /// </summary>
    public Props PropsFor<TActor>(Func<TActor> create)
        where TActor : ActorBase
    {
        var props = Props.CreateBy(new Producer<TActor>(create));
        var isOwn = typeof(TActor) == typeof(LinkActor) || typeof(TActor) == typeof(DeviceActor) || Clock.Time is IWorkQueue;
        return isOwn ? props.WithDispatcher(PlantDispatcher.Id) : props;
    }

    public Transport CreateTransport(LinkSetup link)
    {
        // Even a connection that sends nothing can push the rightful owner's out of a device server.
        if (MaySend?.Invoke(link.Name) == false)
            throw new MultidropException(ErrorKind.LinkDown, "This node can no longer be sure that it owns the link.");
        var transport = builder.Transports?.Invoke(link, Clock)
            ?? (link.Endpoint.Kind == EndpointKind.Image
                ? new ImageTransport(link, Clock, Image(link.Endpoint.Target))
                : TransportFactory.Create(link, Clock));
        if (MaySend is { } maySend)
            transport.MaySend = () => maySend(link.Name);
        return transport;
    }

    private ProcessImage Image(string name) => builder.Images.GetValueOrDefault(name)
        ?? new RegisterImage(Hub.Device(name.Split('/', 2)[0]), name.Split('/', 2)[^1]);
}
