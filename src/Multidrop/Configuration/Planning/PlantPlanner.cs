using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Plans;

namespace Multidrop.Configuration;

/// <summary>Checks a whole plant, from files and from code alike, and makes its plan. It opens no port.</summary>
internal sealed class PlantPlanner(PlanningRules rules, PlantPlan? before)
{
    private readonly ProblemList problems = new();
    private long addresses;
    private long reads;

    /// <summary>The plan, or <see cref="ErrorKind.Invalid"/> with every mistake.</summary>
    public PlantPlan Plan(
        IReadOnlyList<PlantFile> files, IReadOnlyList<LinkOptions> fromCode,
        IReadOnlyDictionary<string, Section> sectionsFromCode)
    {
        foreach (var problem in files.SelectMany(file => file.Problems))
            problems.Add(problem);
        foreach (var (place, message) in files.SelectMany(file => file.Warnings))
            problems.Warn(place, message);
        List<LinkOptions> links = [.. files.SelectMany(file => file.Links), .. fromCode.Select(WithEachStation)];
        CheckSize(links);
        CheckUnique(links, "link");
        CheckUnique(links.SelectMany(link => link.Devices), "device");

        var old = before?.Links.ToDictionary(link => link.Name) ?? [];
        var tagPlanner = new TagPlanner(problems);
        var planned = new List<(LinkOptions Options, LinkPlan Plan)>();
        var claims = new List<(LinkOptions Options, LinkSetup Setup, string Port)>();
        foreach (var link in links)
        {
            var planner = new LinkPlanner(link, rules, tagPlanner, problems, old.GetValueOrDefault(link.Name));
            var linkPlan = planner.Plan();
            if (linkPlan is not null)
                planned.Add((link, linkPlan));
            CheckWork(link, linkPlan);
            if (planner.Checked is { } setup && Claim(setup, linkPlan) is { } port)
                claims.Add((link, setup, port));
        }

        if (!rules.PlaysDevices)
            CheckPorts(claims, isCluster: rules.IsNode || files.Any(file => file.HasCluster));
        CheckReferences(planned, links);
        List<LinkPlan> plans = [.. planned.Select(link => link.Plan)];
        var sections = Merge(files.SelectMany(file => file.Sections).Concat(sectionsFromCode));
        var isSame = before?.Links.SequenceEqual(plans) == true && Flat(before.Sections).SetEquals(Flat(sections))
            && before.Warnings.SequenceEqual(problems.Warnings);
        var plan = new PlantPlan(plans)
        {
            Version = (before?.Version ?? 0) + (isSame ? 0 : 1),
            Files = [.. files.SelectMany(file => file.Files)],
            Sections = sections,
            Warnings = problems.Warnings,
        };
        rules.CheckSections(plan.Sections, problems.Count == 0 ? plan : null, problems);
        problems.ThrowIfAny();
        return plan;
    }

    private static HashSet<(string Section, string Key, string Value)> Flat(IReadOnlyDictionary<string, Section> sections) =>
    [
        .. sections.Keys.Select(name => (name, "", "")),
        .. sections.SelectMany(section => section.Value.Settings, (section, one) => (section.Key, one.Key, one.Value.Value)),
    ];

    /// <summary>Where several sources have a section, the first to give a setting wins.</summary>
    private static Dictionary<string, Section> Merge(IEnumerable<KeyValuePair<string, Section>> sections) => sections
        .GroupBy(pair => pair.Key, pair => pair.Value)
        .ToDictionary(same => same.Key, same => same.First() with
        {
            Settings = same.SelectMany(section => section.Settings).DistinctBy(pair => pair.Key).ToDictionary(),
        });

    /// <summary>What two links cannot both open; null where they can, as with several connections to one PLC.</summary>
    private static string? Claim(LinkSetup link, LinkPlan? plan) => link.Endpoint switch
    {
        { Kind: EndpointKind.Serial or EndpointKind.Slcan } port => RealName(port.Target),
        { Kind: EndpointKind.Udp } when link.Get(LinkSettings.LocalPort) is var local and > 0 =>
            FormattableString.Invariant($"the local UDP port {local}"),
        { Kind: EndpointKind.Tcp } when plan?.CreateFraming().Matching != ReplyMatching.InOrderByStation => null,
        { Kind: EndpointKind.Udp or EndpointKind.SocketCan } => null,
        var other => other.ToString(),
    };

    /// <summary>A port under /dev/serial/by-id and the one that it points to are the same.</summary>
    private static string RealName(string port)
    {
        try
        {
            return OperatingSystem.IsWindows() ? port.Replace(@"\\.\", "", StringComparison.Ordinal).ToUpperInvariant()
                : (File.Exists(port) ? File.ResolveLinkTarget(port, returnFinalTarget: true)?.FullName : null)
                    ?? Path.GetFullPath(port);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return port;
        }
    }

    private LinkOptions WithEachStation(LinkOptions link) => link with
    {
        Devices =
            [.. link.Devices.SelectMany(device => StationList.Expand(device, (place, why) => problems.Add(new(place, why))))],
    };

    private void CheckSize(List<LinkOptions> links)
    {
        var tags = links.SelectMany(link => link.Devices).Sum(device => (long)device.Tags.Count);
        if (links.Count == 0 && problems.Count == 0)
            problems.Add(new("the plant", "It has no links. Give it a plant file with FromFile, or links with AddLink."));
        if (links.Count <= Limits.Links && tags <= Limits.Tags)
            return;
        problems.Add(new("the plant", FormattableString.Invariant(
            $"It has {links.Count} links and {tags} tags; the limits are {Limits.Links} and {Limits.Tags}. ") +
            "Split it into several plants."));
        problems.ThrowIfAny();
    }

    /// <summary>A short text can ask for more polling than fits into memory, so this stops before anything is planned.</summary>
    private void CheckWork(LinkOptions link, LinkPlan? plan)
    {
        foreach (var device in plan?.Devices ?? [])
        {
            addresses += device.Tags.Sum(tag => (long)tag.Point.Length);
            reads += device.Tags.Sum(tag => (long)tag.Point.Reads);
            if (addresses <= Limits.TagAddresses && reads <= Limits.TagReads)
                continue;
            problems.Add(link.Devices.First(given => given.Name == device.Name), "", string.Create(
                CultureInfo.InvariantCulture,
                $"With '{device.Name}', the plant's tags cover {addresses} addresses in up to {reads} reads; the limits are " +
                $"{Limits.TagAddresses} and {Limits.TagReads}. Check the counts in brackets and max-read, or split the plant."));
            problems.ThrowIfAny();
        }
    }

    private void CheckUnique(IEnumerable<NamedOptions> all, string what)
    {
        var seen = new Dictionary<string, NamedOptions>();
        foreach (var one in all.Where(one => !seen.TryAdd(one.Name, one)))
        {
            problems.Add(
                one, "", $"The plant already has a {what} '{one.Name}' ({ProblemList.PlaceOf(seen[one.Name])}). Rename one.");
        }
    }

    private void CheckPorts(List<(LinkOptions Options, LinkSetup Setup, string Port)> claims, bool isCluster)
    {
        var owners = new Dictionary<(string Port, string Node), LinkOptions>();
        foreach (var (options, setup, port) in claims)
        {
            // In a cluster, each node has a /dev/ttyUSB0 of its own.
            var nodes = isCluster && setup.Endpoint.Kind is not (EndpointKind.Tcp or EndpointKind.Rfc2217)
                ? setup.Get(LinkSettings.Nodes)
                : "";
            foreach (var node in nodes.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct())
            {
                if (owners.TryAdd((port, node), options))
                    continue;
                problems.Add(options, "endpoint", $"The link '{owners[(port, node)].Name}' already uses {port}, " +
                    "and a line can have only one master. Put all of its devices on one link.");
            }
        }
    }

    private void CheckReferences(List<(LinkOptions Options, LinkPlan Plan)> planned, List<LinkOptions> all)
    {
        var tags = new Lazy<HashSet<string>>(() =>
            [.. all.SelectMany(link => link.Devices)
                .SelectMany(device => device.Tags, (device, tag) => $"{device.Name}/{tag.Name}")]);
        foreach (var (options, plan) in planned)
        {
            if (plan.Setup.Endpoint is { Kind: EndpointKind.Image, Target: var name } && !rules.HasImage(plan))
                problems.Try(options, "endpoint", "", () => CarrierOfImage(name, planned.Select(link => link.Plan)));

            foreach (var device in plan.Devices)
            {
                foreach (var tag in device.Traits.BoundTags.Where(tag => !tags.Value.Contains(tag)))
                {
                    var owner = options.Devices.First(given => given.Name == device.Name);
                    problems.Add(owner, "", $"The plant has no tag '{tag}'. {Words.Suggest(tag, tags.Value)}");
                }
            }
        }
    }

    private static DevicePlan CarrierOfImage(string name, IEnumerable<LinkPlan> links)
    {
        var (owner, first) = name.Split('/', 2) is [var device, var word] ? (device, word) : ("", "");
        var carrier = links.SelectMany(link => link.Devices).FirstOrDefault(candidate => candidate.Name == owner);
        var protocol = carrier is { Setup.Carrier: not Carrier.Image } ? carrier.CreateProtocol() : null;
        if (carrier is null || protocol?.WordsAt(first, 0, 1) is not { } address)
        {
            throw MultidropException.Invalid($"There is no process image '{name}'. " +
                "Add it in code with AddProcessImage, or name another device's words, as in image:plc/D100.");
        }

        protocol.Locate(address);
        return carrier.Setup.RetryWrites
            ? throw MultidropException.Invalid(
                $"'{owner}' has retry-writes = on, so a command in its words could be carried out twice. Turn that off.")
            : carrier;
    }
}
