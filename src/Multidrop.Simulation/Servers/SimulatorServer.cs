using Multidrop.Drivers;
using Multidrop.Plans;
using Multidrop.Timing;

namespace Multidrop.Simulation;

/// <summary>
/// Plays the devices of one link on a real endpoint, for a host in another process or a program of someone else's.
/// </summary>
public sealed class SimulatorServer : IAsyncDisposable
{
    /// <summary>The name of a serial port, also after <c>slcan:</c>, that asks for a new pseudo-terminal.</summary>
    internal const string NewTerminal = "pty";

    private DeviceEnd? end;

    /// <summary>Creates the simulators of a plant with one link. They can be set up before <see cref="StartAsync"/>.</summary>
    /// <param name="configure">
    /// The host's plant. Its endpoint is played from the other side: <c>tcp://</c> and <c>udp://</c> listen, on a free port if
    /// theirs is 0; <c>tcp-listen://</c> connects; a serial port is opened; <c>pty</c> and <c>slcan:pty</c> make one.
    /// </param>
    public SimulatorServer(Action<PlantBuilder> configure)
        : this(OnlyLink(PlantBuilder.From(configure)), new Clock(TimeProvider.System))
    {
    }

    /// <summary>
    /// Creates the simulators of some devices of a checked plant, on a line with the settings of the first one's link.
    /// </summary>
    /// <param name="devices">At least one, from <see cref="Check"/> or from any other catalogue.</param>
    /// <param name="endpoint">Where to play them, in place of that link's endpoint.</param>
    public SimulatorServer(IReadOnlyList<DeviceInfo> devices, string endpoint)
        : this(LinkOf(devices, endpoint), new Clock(TimeProvider.System))
    {
    }

    internal SimulatorServer(LinkPlan link, Clock clock) => Line = new(link, clock);

    /// <summary>The device side, where faults are injected and traffic is seen.</summary>
    public SimulatedLine Line { get; }

    /// <summary>What a host gives as its endpoint, with the port or pseudo-terminal that was really taken.</summary>
    public string Endpoint => (end?.Endpoint ?? Line.Plan.Setup.Endpoint).ToString();

    /// <summary>
    /// Checks a plant as the devices' side sees it: port 0 and <c>pty</c> are endpoints, and no image is needed.
    /// </summary>
    /// <exception cref="MultidropException"><see cref="ErrorKind.Invalid"/>, with every mistake.</exception>
    public static PlantCatalogue Check(Action<PlantBuilder> configure)
    {
        var builder = PlantBuilder.From(configure);
        (builder.PlaysDevices, builder.SimulatesImages) = (true, true);
        return builder.Check();
    }

    /// <summary>The simulator that plays a device.</summary>
    public TSimulator Simulator<TSimulator>(string device)
        where TSimulator : Simulator => Line.Simulator(device) as TSimulator
        ?? throw MultidropException.Invalid(
            $"Device '{device}' is played by {Line.Simulator(device).GetType().Name}, not {typeof(TSimulator).Name}.");

    /// <summary>Opens the endpoint, or fails as <see cref="ErrorKind.LinkDown"/> with what to do.</summary>
    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        end = Line.Plan.Setup.Endpoint switch
        {
            { Kind: EndpointKind.Serial or EndpointKind.Slcan, Target: NewTerminal } => new TerminalEnd(Line),
            { Kind: EndpointKind.Tcp or EndpointKind.TcpListen } => new TcpEnd(Line),
            { Kind: EndpointKind.Udp } => new UdpEnd(Line),
            { Kind: EndpointKind.Image } => throw MultidropException.Invalid(
                "A process image exists only inside its program, so it cannot be served. Use SimulatedPlant."),
            { Kind: EndpointKind.Rfc2217 } => throw MultidropException.Invalid(
                "A simulator does not speak RFC 2217. Serve it on pty or tcp://, or put a device server in front of it."),
            _ => new PortEnd(Line),
        };
        return end.OpenAsync(cancellationToken);
    }

    /// <summary>Closes the endpoint and every connection.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref end, null) is { } open)
            await open.DisposeAsync().ConfigureAwait(false);
        Line.Agenda.Dispose();
    }

    private static LinkPlan LinkOf(IReadOnlyList<DeviceInfo> devices, string endpoint)
    {
        ArgumentOutOfRangeException.ThrowIfZero(devices.Count, nameof(devices));
        var (link, place) = (devices[0].Link.Plan.Setup, Drivers.Endpoint.Parse(endpoint));
        return place.Carrier == link.Endpoint.Carrier
            ? new(new(link.Name, place, link.Values), [.. devices.Select(device => device.Plan)])
            : throw MultidropException.Invalid(
                $"'{endpoint}' is not of the same kind as {link.Endpoint}. Change the plant instead.");
    }

    private static LinkPlan OnlyLink(PlantBuilder builder)
    {
        builder.PlaysDevices = true;
        return builder.Plan().Links is [var only]
            ? only
            : throw MultidropException.Invalid("A server plays one link. Make one for each.");
    }
}

/// <summary>A real endpoint, from the devices' side.</summary>
internal abstract class DeviceEnd(SimulatedLine line) : IAsyncDisposable
{
    public Endpoint Endpoint { get; protected set; } = line.Plan.Setup.Endpoint;

    protected SimulatedLine Line => line;

    public abstract Task OpenAsync(CancellationToken cancellation);

    public abstract ValueTask DisposeAsync();
}

/// <summary>
/// An endpoint with one host and no connection to lose, such as a serial port. While the line is unplugged it is deaf.
/// </summary>
internal abstract class SingleHostEnd(SimulatedLine line) : DeviceEnd(line), IHostEnd
{
    private volatile Wire? wire;

    public abstract void Deliver(byte[] bytes);

    public void HangUp() => wire = null;

    protected Wire? Connect() => wire ??= Line.Connect(this, isVirtual: false, sharesLine: true);

    protected void Heard(ReadOnlySpan<byte> bytes) => Connect()?.FromHost(this, bytes);
}
