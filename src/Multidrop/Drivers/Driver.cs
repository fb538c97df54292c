using Multidrop.Simulation;

namespace Multidrop.Drivers;

/// <summary>A family of devices, as a plant file names it. It holds no state; add it with <c>AddDriver</c>.</summary>
public abstract class Driver
{
    /// <summary>The name in <c>driver = ...</c>, in lower case with hyphens.</summary>
    public abstract string Name { get; }

    /// <summary>The devices that it speaks to, in a few words.</summary>
    public abstract string Summary { get; }

    /// <summary>What its frames can travel on.</summary>
    public abstract IReadOnlyList<Carrier> Carriers { get; }

    /// <summary>Its own settings. Given on a link, they are the default for that link's devices.</summary>
    public virtual IReadOnlyList<Setting> Settings => [];

    /// <summary>
    /// Its catalogue: the types of its <see cref="Operation{TProtocol, TResult}"/> and <see cref="Procedure{TClient, TResult}"/>
    /// records, each with an <see cref="OperationAttribute"/>. <c>read</c> and <c>write</c> are there for every driver.
    /// An operation that is left out still runs on its own node, but cannot be sent to another in a cluster.
    /// </summary>
    public virtual IReadOnlyList<Type> Operations => [];

    /// <summary>
    /// Its own defaults for the common settings, such as <c>baud</c>, <c>format</c>, <c>timeout</c> or <c>station</c>.
    /// </summary>
    public virtual IReadOnlyDictionary<string, string> Defaults => new Dictionary<string, string>();

    internal bool HasSimulator =>
        new Func<IReadOnlyList<DeviceSetup>, TimeProvider,
            IReadOnlyList<Simulator>>(CreateSimulators).Method.DeclaringType != typeof(Driver);

    /// <summary>
    /// Creates one device's state, and reports settings that it cannot work with to <see cref="DeviceSetup.Refuse"/>.
    /// </summary>
    public abstract DeviceProtocol CreateProtocol(DeviceSetup setup);

    /// <summary>
    /// An operation that this device's own settings define, by the name and arguments of a call; null if they define none of
    /// that name. Its type must be among <see cref="Operations"/>.
    /// </summary>
    public virtual Operation? FindOperation(DeviceSetup setup, string name, IReadOnlyDictionary<string, string> arguments) =>
        null;

    /// <summary>Creates the framing for a link with these devices, anew for each connection. An image link needs none.</summary>
    public abstract Framing CreateFraming(IReadOnlyList<DeviceSetup> devices);

    /// <summary>Creates the typed client.</summary>
    public virtual DeviceClient CreateClient(DeviceHandle device) => new(device);

    /// <summary>
    /// Creates a simulator for each of this driver's devices on one link, in their order. Devices behind one module or gateway
    /// get the same instance. Without them, the driver's devices stay silent in a simulated plant.
    /// </summary>
    public virtual IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        throw MultidropException.Invalid($"The driver {Name} has no simulator. Leave its devices out of what is simulated.");

    /// <summary>
    /// Explains a frame field by field, for <c>decode</c>, <c>sniff</c> and the live page; null if it is no such frame.
    /// </summary>
    /// <param name="setup">The settings of a device on the line.</param>
    /// <param name="frame">Any bytes at all.</param>
    /// <param name="fromDevice">Whether to read it as sent by the device rather than by the host.</param>
    /// <param name="request">The host's frame before it, if that is known.</param>
    public virtual FrameExplanation? Explain(
        DeviceSetup setup, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request) => null;
}

/// <summary>A frame in words.</summary>
/// <param name="Summary">One line, such as <c>read 2 holding registers at 49</c>.</param>
/// <param name="Fields">Its fields in wire order.</param>
public sealed record FrameExplanation(string Summary, IReadOnlyList<FrameField> Fields)
{
    /// <summary>The station that the frame names.</summary>
    public int? Station { get; init; }

    /// <summary>What is wrong with it, such as its checksum; null if nothing is.</summary>
    public string? Fault { get; init; }

    /// <summary>
    /// Whether it neither awaits a reply nor is one: a broadcast, an unacknowledged command, or a report that comes unasked.
    /// </summary>
    public bool IsOneWay { get; init; }
}

/// <summary>One field of a frame.</summary>
/// <param name="Offset">Its first byte, from 0.</param>
/// <param name="Length">Its bytes.</param>
/// <param name="Name">What it is, such as <c>function</c>.</param>
/// <param name="Value">What it says.</param>
public sealed record FrameField(int Offset, int Length, string Name, string Value);
