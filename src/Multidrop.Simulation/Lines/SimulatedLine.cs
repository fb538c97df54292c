using Multidrop.Drivers;
using Multidrop.Plans;
using Multidrop.Timing;

namespace Multidrop.Simulation;

/// <summary>
/// The device side of one link: its simulators, the wire between them and the host, and the faults on that wire.
/// </summary>
public sealed class SimulatedLine
{
    private const int MostTrafficKept = 10_000;

    private readonly Lock gate = new();
    private readonly Dictionary<string, Simulator> simulators = [];
    private readonly Queue<WireFrame> traffic = new();
    private readonly List<Wire> wires = [];
    private Wire? bus;

    internal SimulatedLine(LinkPlan link, Clock clock, bool needsAll = true)
    {
        (Link, Clock, Agenda) = (new(link), clock, new(clock));
        Lateness = (link.Devices[0].Setup.Timeout * 1.5, link.Devices[0].Setup.Timeout * 1.5);
        foreach (var family in link.Devices.Select(device => device.Setup).GroupBy(device => device.Driver)
            .Where(family => needsAll || family.Key.HasSimulator))
        {
            foreach (var (device, simulator) in family.Zip(family.Key.CreateSimulators([.. family], clock.Time)))
                simulators[device.Name] = simulator;
        }
    }

    /// <summary>Raised for everything that is sent, as it begins.</summary>
    public event Action<WireFrame>? FrameSent;

    /// <summary>The latest 10,000 frames, oldest first.</summary>
    public IReadOnlyList<WireFrame> Traffic
    {
        get
        {
            lock (gate)
                return [.. traffic];
        }
    }

    /// <summary>Whether the adapter hears its own sending.</summary>
    public bool Echoes { get; set; }

    /// <summary>The range of the delay of a <see cref="Fault.LateReply"/>; one and a half timeouts unless set.</summary>
    public (TimeSpan Least, TimeSpan Most) Lateness { get; set; }

    /// <summary>Whether the port is there, or the peer accepts connections.</summary>
    public bool IsPlugged { get; private set; } = true;

    /// <summary>How often a host has opened the port or connected.</summary>
    public int Openings { get; private set; }

    /// <summary>Whether a host has the port open now.</summary>
    public bool IsOpen => Wires.Any(wire => wire.HasHost);

    /// <summary>The link that it plays, as it was when the line was made.</summary>
    public LinkInfo Link { get; }

    /// <summary>The simulator of each device, by the device's name. Devices behind one module share theirs.</summary>
    public IReadOnlyDictionary<string, Simulator> Simulators => simulators;

    /// <summary>
    /// Told of a simulator's own exception, and of a real port that was lost (<see cref="ErrorKind.LinkDown"/>). Unless it is
    /// set, such an exception ends the test or the process.
    /// </summary>
    public Action<Exception>? OnFailure { get; set; }

    internal LinkPlan Plan => Link.Plan;

    internal Clock Clock { get; }

    internal Agenda Agenda { get; }

    internal FaultPlan Faults { get; } = new();

    /// <summary>Until then the host's port neither reads nor writes, as if its thread did not get to run.</summary>
    internal TimeSpan PortStalledUntil { get; set; }

    private Wire[] Wires
    {
        get
        {
            lock (gate)
                return [.. wires];
        }
    }

    /// <summary>Puts another simulator in a device's place, or adds one. Do so before the host connects.</summary>
    public void Replace(string device, Simulator simulator) => simulators[device] = simulator;

    /// <summary>Makes the random faults repeatable: the same seed gives the same faults.</summary>
    public void Seed(int seed) => Faults.Random = new(seed);

    /// <summary>Has a fault strike one coming frame.</summary>
    /// <param name="fault">What happens to the frame.</param>
    /// <param name="device">The device whose frame it is; null for any.</param>
    /// <param name="after">How many frames pass unharmed first.</param>
    public void FailOnce(Fault fault, string? device = null, int after = 0) => Faults.Once(fault, Find(device), after);

    /// <summary>Has a fault strike each frame with a chance from 0 to 1, on one device or on all.</summary>
    public void FailRandomly(Fault fault, double chance, string? device = null) => Faults.SetChance(fault, Find(device), chance);

    /// <summary>Cuts a device off the line, or puts it back. It keeps its memory.</summary>
    public void SetDead(string device, bool isDead = true) => Faults.SetDead(Simulator(device), isDead);

    /// <summary>Ends all faults of frames, and puts every dead device back.</summary>
    public void Mend() => Faults.Clear();

    /// <summary>Puts bytes on the wire, as if a device had sent them.</summary>
    public void Inject(ReadOnlyMemory<byte> bytes)
    {
        var copy = bytes.ToArray();
        OnEveryWire(wire => wire.ToHost(copy));
    }

    /// <summary>Fills the wire with random bytes, without a pause.</summary>
    public void Babble(TimeSpan duration) => OnEveryWire(wire => wire.Babble(Clock.Now + duration));

    /// <summary>Ends the host's connection, as a peer that resets it or an adapter that drops off the bus for a moment.</summary>
    public void Disconnect() => OnEveryWire(wire => wire.HangUp());

    /// <summary>
    /// Lets nothing more through on the host's present connection, without closing it. A new one works. In a
    /// <see cref="SimulatedPlant"/>, a TCP link's <c>keep-alive</c> notices this as it would a peer that has vanished.
    /// </summary>
    public void GoSilent() => OnEveryWire(wire => wire.GoSilent());

    /// <summary>Disconnects the host, and keeps it from opening the link again.</summary>
    public void Unplug()
    {
        IsPlugged = false;
        Disconnect();
    }

    /// <summary>Lets the host open the link again.</summary>
    public void Plug() => IsPlugged = true;

    /// <summary>
    /// Moves the simulated processes on to the present, for a demonstration: values change, and keys are pressed.
    /// </summary>
    public void Animate()
    {
        foreach (var simulator in simulators.Values.Distinct())
        {
            lock (simulator.Gate)
                simulator.Animate(Clock.Now);
        }
    }

    internal Simulator Simulator(string device) => simulators.GetValueOrDefault(device)
        ?? throw MultidropException.Invalid(
            $"The link '{Link.Name}' has no device '{device}'. {Words.Suggest(device, simulators.Keys)}");

    /// <summary>
    /// Connects a host; null if the devices refuse it. On a line, unlike on a socket straight to a device, the stations
    /// notice nothing of that, and their late replies reach whoever has the port open by then.
    /// </summary>
    internal Wire? Connect(IHostEnd host, bool isVirtual, bool sharesLine)
    {
        // A new wire connects to the simulators, and would keep one of a device's few connections taken.
        if (!IsPlugged)
            return null;
        var wire = (sharesLine ? bus : null) ?? new Wire(this, isVirtual, outlivesHost: sharesLine);
        if (!wire.Attach(host))
            return null;
        lock (gate)
        {
            Openings++;
            bus = sharesLine ? wire : bus;
            if (!wires.Contains(wire))
                wires.Add(wire);
        }

        return wire;
    }

    internal bool IsSharedLine() =>
        Link.Carrier != Carrier.Tcp
            || Plan.CreateFraming().Matching is ReplyMatching.InOrderByStation or ReplyMatching.InOrderByLink;

    internal void Forget(Wire wire)
    {
        lock (gate)
            wires.Remove(wire);
    }

    internal void Record(WireFrame frame)
    {
        lock (gate)
        {
            if (traffic.Count == MostTrafficKept)
                traffic.Dequeue();
            traffic.Enqueue(frame);
        }

        FrameSent?.Invoke(frame);
    }

    private Simulator? Find(string? device) => device is null ? null : Simulator(device);

    private void OnEveryWire(Action<Wire> step) => Agenda.Now(() => Array.ForEach(Wires, step));
}
