using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Multidrop.Drivers;
using Multidrop.Plans;
using static System.FormattableString;

namespace Multidrop.Cluster;

/// <summary>What is owned as one: a link, and the links whose process images it carries.</summary>
internal sealed record Unit(IReadOnlyList<LinkPlan> Links, IReadOnlyList<string> Nodes);

/// <summary>
/// A plant as the nodes speak of it. A unit's key stands for its link's name and endpoint, so it lasts through a reload that
/// changes neither. A fingerprint stands for everything that was checked, so comments and the files' places do not count.
/// </summary>
internal sealed class Layout
{
    private readonly Dictionary<string, long> keys = [];

    public Layout(PlantPlan plan, ClusterSetup setup, IReadOnlyDictionary<LinkPlan, IReadOnlyList<string>> ties)
    {
        var carriers = Carriers(plan);
        foreach (var links in plan.Links.GroupBy(link => carriers.GetValueOrDefault(link, link)))
        {
            var key = Hash([links.Key.Name, links.Key.Setup.Endpoint.ToString()]);
            Units[key] = new([.. links], ties[links.Key]);
            foreach (var link in links)
                keys[link.Name] = key;
        }

        Devices =
            plan.Devices.ToDictionary(device => device.Name, device => (keys[device.Setup.Link.Name], Hash(Describe(device))));
        Reachable = [.. Units.Where(unit => unit.Value.Nodes.Contains(setup.Self)).Select(unit => unit.Key)];
        Fingerprint = Hash(
        [
            .. setup.Nodes, Words.Duration(setup.Lease),
            .. Devices.Values.Select(device => device.Fingerprint).Order().Select(fingerprint => Invariant($"{fingerprint}")),
        ]);
    }

    public long Fingerprint { get; }

    public Dictionary<long, Unit> Units { get; } = [];

    public Dictionary<string, (long Key, long Fingerprint)> Devices { get; }

    /// <summary>The units that this node may own.</summary>
    public long[] Reachable { get; }

    /// <summary>The device whose words hold a link's process image, as in <c>image:plc/D100</c>.</summary>
    public static string? CarrierOf(LinkPlan link) =>
        link.Setup.Endpoint is { Kind: EndpointKind.Image } image && image.Target.Split('/', 2) is [var device, _] ? device : null;

    /// <summary>For each link on another device's words, that device's link.</summary>
    public static Dictionary<LinkPlan, LinkPlan> Carriers(PlantPlan plan)
    {
        var linkOf = plan.Links.SelectMany(link => link.Devices, (link, device) => (device.Name, link)).ToDictionary();
        return plan.Links
            .Select(link => (Link: link, Carrier: linkOf.GetValueOrDefault(CarrierOf(link) ?? "", link)))
            .Where(pair => pair.Carrier != pair.Link)
            .ToDictionary();
    }

    public long? KeyOf(string link) => keys.TryGetValue(link, out var key) ? key : null;

    public IEnumerable<string> LinksOf(IEnumerable<long> units) =>
        units.SelectMany(key => Units.GetValueOrDefault(key)?.Links ?? []).Select(link => link.Name);

    private static IEnumerable<string> Describe(DevicePlan device)
    {
        var link = device.Setup.Link;
        var settings = link.Values.Texts.Concat(device.Setup.Values.Texts).Select(pair => $"{pair.Key}={pair.Value}");
        var tags = device.Tags.Select(tag => $"{tag.Name}\n{tag.Address}\n" +
            Invariant($"{tag.Every.Ticks} {tag.Scaling?.Scale} {tag.Scaling?.Offset} {tag.Deadband} {tag.Unit}") +
            Rules(tag.Notes) + Judging(tag.Treatment));
        var details = settings.Concat(tags).Order(StringComparer.Ordinal);
        return [link.Name, link.Endpoint.ToString(), device.Name, device.Setup.Driver.Name, .. details];
    }

    /// <summary>
    /// Each node's gate judges by its own plant, so all must agree on what may be written. Empty if nothing is set.
    /// </summary>
    private static string Rules(TagNotes notes) => notes is { Access: null, Min: null, Max: null, Labels: null }
        ? ""
        : Invariant($" {notes.Access} {notes.Min} {notes.Max} ")
            + string.Join(',', notes.Labels?.ByValue.OrderBy(label => label.Key).Select(label => Invariant($"{label}")) ?? []);

    /// <summary>Empty if nothing is set.</summary>
    private static string Judging(TagTreatment tag) =>
        tag is { NoValue: null, ScaleBy: null, Alarms: null } ? "" : $"\n{tag.NoValue}\n{tag.ScaleBy}\n{tag.Alarms}";

    public static long Hash(IEnumerable<string> parts) =>
        BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts))));
}
