using Multidrop.Drivers;
using Multidrop.Plans;
using Multidrop.Transports;

namespace Multidrop.Configuration;

/// <summary>Checks one link with its devices and tags. A setting comes from the device, else its link, else the driver.</summary>
internal sealed class LinkPlanner(
    LinkOptions link, PlanningRules rules, TagPlanner tagPlanner, ProblemList problems, LinkPlan? before)
{
    private static readonly string[] LinkWords = ["endpoint", "devices"];
    private static readonly string[] DeviceWords = ["driver", "tags", "tags-file", StationList.Word];

    private readonly IReadOnlyList<Driver> drivers = rules.Drivers;

    /// <summary>
    /// The link's own settings after <see cref="Plan"/>, even if its devices are wrong; null if its endpoint is.
    /// </summary>
    public LinkSetup? Checked { get; private set; }

    /// <summary>Null if the link is too wrong to plan.</summary>
    public LinkPlan? Plan()
    {
        problems.CheckName(link);
        if (link.Devices.Count is 0 or > Limits.DevicesOnLink)
        {
            problems.Add(
                link, "", $"A link has 1 to {Limits.DevicesOnLink} devices, but '{link.Name}' has {link.Devices.Count}.");
        }

        var chosen = link.Devices.Select(device => (Device: device, Driver: DriverOf(device))).ToList();
        var used = chosen.Select(pair => pair.Driver).OfType<Driver>().Distinct().ToList();
        Setting[] known = [.. LinkSettings.All, .. DeviceSettings.All];

        // With a driver unknown, its settings are too; naming each of them would only bury the one real mistake.
        var isComplete = chosen.TrueForAll(pair => pair.Driver is not null);
        var given = problems.Sift(link, [.. known, .. used.SelectMany(driver => driver.Settings)], key =>
            !isComplete && ProblemList.Find(drivers.SelectMany(driver => driver.Settings), key) is not null
                ? null
                : ProblemList.Unknown(key, [.. known, .. used.SelectMany(driver => driver.Settings)], LinkWords));

        var endpoint = link is { Endpoint: "", Places: not null }
            ? null
            : problems.Try(link, "endpoint", "", () => Endpoint.Parse(link.Endpoint));
        var setup = Setup(endpoint ?? new(EndpointKind.Serial, "?"), given, used);
        Checked = endpoint is null ? null : setup;
        foreach (var (setting, message) in endpoint is null || rules.PlaysDevices ? [] : TransportFactory.Check(setup))
            problems.Add(link, setting, message);
        foreach (var (setting, message) in endpoint is null || rules.PlaysDevices ? [] : TransportFactory.Warnings(setup))
            problems.Warn(ProblemList.PlaceOf(link, setting), message);

        var devices = chosen
            .Select(pair => (Options: pair.Device, Plan: pair.Driver is { } driver
                ? PlanDevice(pair.Device, driver, setup, given, endpoint is not null)
                : null))
            .ToList();
        var planned = devices.Select(device => device.Plan).OfType<DevicePlan>().ToList();
        var asGiven = devices.Where(device => device.Plan is not null).Select(device => device.Options);
        if (endpoint is null || planned.Count == 0 || !CanShare([.. asGiven.Zip(planned)]))
            return null;
        return before?.Setup == setup && before.Devices.SequenceEqual(planned)
            ? before
            : problems.Try(link, "", "", () => new LinkPlan(setup, planned));
    }

    private Driver? DriverOf(DeviceOptions device)
    {
        var driver = drivers.FirstOrDefault(
            driver => driver.Name.Equals(device.Driver.Trim(), StringComparison.OrdinalIgnoreCase));

        // A file that names no driver or endpoint has been told so by its reader.
        if (driver is null && (device.Driver.Length > 0 || device.Places is null))
        {
            problems.Add(device, "driver", $"There is no driver '{device.Driver}'. " + (drivers.Count == 0
                ? "Add its package, and call its method, such as AddModbus(), on the plant's builder."
                : Words.Suggest(device.Driver, drivers.Select(known => known.Name))));
        }

        return driver;
    }

    private LinkSetup Setup(Endpoint endpoint, Dictionary<string, string> given, List<Driver> used)
    {
        var texts = given.Where(pair => ProblemList.Find(LinkSettings.All, pair.Key) is not null).ToDictionary();

        // A driver's baud rate and the like are those of its serial line, and say nothing about a socket. Its format also holds
        // for the line behind a serial device server, where it counts once that line's rate is given.
        var isSerial = endpoint.Carrier == Carrier.Serial;
        IEnumerable<Setting> usual = isSerial ? LinkSettings.All : endpoint.Carrier == Carrier.Tcp ? [LinkSettings.Format] : [];
        foreach (var setting in usual.Where(setting => !given.ContainsKey(setting.Name)))
        {
            var defaults = used.Select(driver => driver.Defaults.GetValueOrDefault(setting.Name))
                .OfType<string>()
                .Distinct()
                .ToList();
            if (defaults.Count > 1 && (isSerial || given.ContainsKey(LinkSettings.Baud.Name)))
            {
                problems.Add(
                    link,
                    "",
                    $"The drivers on this link differ in their usual {setting.Name} ({string.Join(", ", defaults)}). Set it.");
            }

            if (defaults.Count > 0)
                texts[setting.Name] = defaults[0];
        }

        return before?.Setup is { } old && old.Endpoint == endpoint && SettingValues.Same(old.Values.Texts, texts)
            ? old
            : new(link.Name, endpoint, new(texts));
    }

    private DevicePlan? PlanDevice(
        DeviceOptions device, Driver driver, LinkSetup setup, Dictionary<string, string> inherited, bool knowsCarrier)
    {
        problems.CheckName(device);
        Setting[] known = [.. DeviceSettings.All, .. driver.Settings];
        var own = problems.Sift(device, known, key => ProblemList.Find(LinkSettings.All, key) is null
            ? ProblemList.Unknown(key, known, DeviceWords)
            : $"{key} is the same for every device on a link. Move it up to the link '{link.Name}'.");
        var texts = new Dictionary<string, string>();
        var offered = driver.Defaults.Concat(inherited).Concat(own);
        foreach (var (key, text) in offered.Where(pair => ProblemList.Find(known, pair.Key) is not null))
            texts[key] = text;

        var fitsCarrier = driver.Carriers.Contains(setup.Endpoint.Carrier);
        if (knowsCarrier && !fitsCarrier)
        {
            problems.Add(device, "driver", $"The driver {driver.Name} cannot run on {setup.Endpoint}. " +
                $"It needs an endpoint of the kind {string.Join(" or ", driver.Carriers.Select(Words.Of))}.");
        }

        var candidate = new DeviceSetup(device.Name, driver, setup, new(texts));
        var protocol = problems.Try(device, "", "", () => driver.CreateProtocol(candidate));
        foreach (var (setting, message) in candidate.Warnings)
            problems.Warn(ProblemList.PlaceOf(device, setting), message);
        var refusals = candidate.Refusals.Where(
            refusal => knowsCarrier && fitsCarrier && (device[refusal.Setting] is null || own.ContainsKey(refusal.Setting)));
        foreach (var (setting, message) in refusals)
        {
            var isOfLink = device[setting] is null && (link[setting] is not null || setting == "endpoint");
            problems.Add(isOfLink ? link : device, setting, message);
        }

        if (protocol is null)
            return null;

        var tags = tagPlanner.Plan(device, protocol);
        if (!fitsCarrier)
            return null;
        if (before?.Devices.FirstOrDefault(plan => plan.Name == device.Name) is not { } old || !RunsAlike(old, candidate, tags))
            return new(candidate, DeviceTraits.Of(protocol), tags);
        return old.Tags.Equals(tags) ? old : new(old.Setup, old.Traits, tags);
    }

    /// <summary>Whether a running device can stay as it is: at most, what is said about its tags has changed.</summary>
    private static bool RunsAlike(DevicePlan old, DeviceSetup setup, TagTable tags) =>
        old.Setup.Link == setup.Link && old.Setup.Driver == setup.Driver
        && SettingValues.Same(old.Setup.Values.Texts, setup.Values.Texts)
        && old.Tags.Count == tags.Count && old.Tags.Zip(tags).All(pair => pair.First.IsPolledLike(pair.Second));

    private bool CanShare(List<(DeviceOptions Options, DevicePlan Plan)> devices)
    {
        var count = problems.Count;
        var first = devices[0];
        var framing = problems.Try(first.Options, "", "", () => LinkPlan.FramingOf([first.Plan.Setup]));
        var stations = new Dictionary<int, DeviceOptions>();
        foreach (var (options, plan) in devices)
        {
            if (problems.Try(options, "", "", () => LinkPlan.FramingOf([plan.Setup])) is { } own && framing is not null
                && own.Name != framing.Name)
            {
                problems.Add(options, "driver",
                    $"'{options.Name}' speaks {own.Name}, but '{first.Options.Name}' speaks {framing.Name}. " +
                    "They cannot share a line: give each a link.");
            }
            else if (plan.Setup.Refusals.Count == 0 && !stations.TryAdd(plan.Setup.Station ?? -1, options))
            {
                var other = stations[plan.Setup.Station ?? -1];
                problems.Add(options, "station", plan.Setup.Station is { } station
                    ? FormattableString.Invariant($"Station {station} is already taken by '{other.Name}' ") +
                      $"({ProblemList.PlaceOf(other)}). Give each device its own."
                    : $"'{options.Name}' and '{other.Name}' share a link, so each needs a station of its own.");
            }
        }

        if (first.Plan.Setup.Link.InFlight > 1 && framing is { Matching: not ReplyMatching.Numbered })
        {
            problems.Add(
                link, LinkSettings.InFlight.Name, $"Replies of {framing.Name} carry no request number, so in-flight must be 1.");
        }

        return problems.Count == count;
    }
}
