using Multidrop.Drivers;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop.Configuration;

/// <summary>A plant that has passed every check. After a reload, what has not changed is the same object as before.</summary>
internal sealed record PlantPlan(IReadOnlyList<LinkPlan> Links)
{
    /// <summary>The files that it was read from.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>What stands under <c>multidrop.cluster</c>, by dotted key, with its place.</summary>
    public IReadOnlyDictionary<string, (string Value, string Place)> Cluster { get; init; } =
        new Dictionary<string, (string, string)>();

    public IEnumerable<DevicePlan> Devices => Links.SelectMany(link => link.Devices);
}

internal sealed class LinkPlan
{
    public LinkPlan(LinkSetup setup, IReadOnlyList<DevicePlan> devices)
    {
        (Setup, Devices) = (setup, devices);
        Timing = new(
            Clock.Later(setup.Get(LinkSettings.Silence), CreateFraming().Silence),
            Clock.Later(setup.Get(LinkSettings.Turnaround), devices.Max(device => device.Protocol.Turnaround)));
    }

    public string Name => Setup.Name;

    public LinkSetup Setup { get; }

    /// <summary>At least one.</summary>
    public IReadOnlyList<DevicePlan> Devices { get; }

    public LineTiming Timing { get; }

    public static Framing FramingOf(IReadOnlyList<DeviceSetup> devices) =>
        devices[0].Carrier == Carrier.Image ? new ImageFraming() : devices[0].Driver.CreateFraming(devices);

    public Framing CreateFraming() => FramingOf([.. Devices.Select(device => device.Setup)]);
}

internal sealed class DevicePlan(DeviceProtocol protocol, IReadOnlyList<TagPlan> tags)
{
    public string Name => Setup.Name;

    public DeviceSetup Setup => protocol.Setup;

    public DeviceProtocol Protocol => protocol;

    public IReadOnlyList<TagPlan> Tags => tags;
}

internal sealed record TagPlan(
    string Name,
    string Address,
    DataPoint Point,
    TimeSpan Every,
    (double Scale, double Offset)? Scaling,
    double? Deadband,
    string? Unit)
{
    public bool SaysTheSameAs(TagPlan other) => this == other with { Point = Point };
}
