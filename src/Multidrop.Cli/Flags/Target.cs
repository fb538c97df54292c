using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Flags;

/// <summary>What a command makes of <c>--station</c>.</summary>
internal enum StationUse
{
    /// <summary>It is the number of the one device.</summary>
    One,

    /// <summary>Each number becomes a device. A device of a plant file still takes only one.</summary>
    Many,

    /// <summary>As <see cref="Many"/>, but a plant file's stations stay as they are.</summary>
    Filter,
}

/// <summary>The plant that the DEVICE flags describe, not yet checked.</summary>
/// <param name="Links">One link from flags, or all links of the plant file with the flags applied to the chosen device.</param>
/// <param name="Device">The chosen device's name; with several stations, the first's.</param>
internal sealed record Target(IReadOnlyList<LinkOptions> Links, string Device)
{
    private const string DriverKey = "driver";
    private const string EndpointKey = "endpoint";
    private const int MostNamed = 40;
    private const string CommandLine = "the command line";

    /// <summary>Whether the plant file is that of a cluster.</summary>
    public bool HasCluster { get; private init; }

    /// <param name="call">The command line.</param>
    /// <param name="use">What the stations are for.</param>
    /// <param name="usualEndpoint">Gives the endpoint for a driver, where the command can do without <c>--endpoint</c>.</param>
    /// <param name="file">The plant file, where the command takes it as an argument too.</param>
    public static Target From(
        Invocation call, StationUse use, Func<Driver, string>? usualEndpoint = null, string? file = null)
    {
        var parsed = call.Parsed;
        var (given, stations) = (DeviceFlags.Settings(parsed), DeviceFlags.Stations(parsed));
        var name = parsed.GetValue(DeviceFlags.Device);
        file ??= parsed.GetValue(DeviceFlags.Plant);
        if (file is not null && use == StationUse.Filter)
            given.Remove(DeviceFlags.StationKey);
        else if (stations.Count > 1 && (use == StationUse.One || file is not null))
            throw MultidropException.Invalid("This talks to one device, so give --station one number.");
        Given?[] essentials = [given.GetValueOrDefault(DriverKey), given.GetValueOrDefault(EndpointKey)];
        if (essentials.FirstOrDefault(one => one?.Value.Trim().Length == 0) is { } empty)
            throw MultidropException.Invalid($"{empty.Flag} is empty. If it comes from a variable, check that this is set.");
        if (file is null)
            return FromFlags(call.Toolbox, given, stations, name, usualEndpoint);
        var plant = Read(call.Toolbox, file);
        return FromFile(plant.Links, name, given) with { HasCluster = plant.HasCluster };
    }

    /// <summary>
    /// Adds the links, of which only the chosen device's will be opened, and the one that holds its process image.
    /// </summary>
    public PlantBuilder AddTo(PlantBuilder builder)
    {
        var own = Links.First(link => link.Devices.Any(device => device.Name == Device));
        var holder = OwnImages.HolderOf(own.Endpoint);
        return Links.Aggregate(builder, (plant, link) => plant.AddLink(link))
            .WithoutPolls()
            .RunOnly(link => link.Name == own.Name || link.Devices.Any(device => device.Name == holder));
    }

    /// <summary>The chosen device, in a plant that was made with <see cref="AddTo"/>.</summary>
    public DeviceInfo In(PlantCatalogue catalogue) => catalogue.Devices.First(device => device.Name == Device);

    /// <summary>The device that <c>--device</c> names, or else the plant's only one.</summary>
    public static string Choose(List<string> names, string? name)
    {
        name ??= names is [var only] ? only : throw MultidropException.Invalid(
            $"Choose a device with --device: {string.Join(", ", names.Take(MostNamed))}" +
            (names.Count > MostNamed ? ", ..." : "."));
        if (!names.Contains(name))
            throw MultidropException.Invalid($"The plant has no device '{name}'. {Values.Suggest(name, names)}");
        return name;
    }

    /// <summary>A mistake in the file fails with all of its mistakes, also those that only a driver can find.</summary>
    private static PlantFile Read(Toolbox toolbox, string file)
    {
        if (toolbox.NewBuilder().ReadFile(file) is { Problems.Count: 0, Links.Count: > 0 } plant)
            return plant;
        toolbox.NewBuilder().FromFile(file).WithoutOwnImages().Check();
        throw MultidropException.Invalid($"{file}: It changed while it was read. Try again.");
    }

    private static Target FromFlags(
        Toolbox toolbox, Dictionary<string, Given> given, IReadOnlyList<int> stations, string? name,
        Func<Driver, string>? usualEndpoint)
    {
        if (!given.Remove(DriverKey, out var named))
            throw MultidropException.Invalid("Name the device: --driver D --endpoint E, or --plant FILE --device NAME.");
        var driver = toolbox.FindDriver(named.Value);
        var endpoint = given.GetValueOrDefault(EndpointKey)?.Value ?? usualEndpoint?.Invoke(driver)
            ?? throw MultidropException.Invalid(
                "Say where the device is, as in --endpoint /dev/ttyUSB0 or --endpoint tcp://192.0.2.10:502.");

        name ??= driver.Name;
        var places = new Dictionary<string, string> { [""] = CommandLine, [DriverKey] = named.Flag, ["station"] = "--station" };
        var device = new DeviceOptions(name, driver.Name) { Places = places };
        var link = new LinkOptions("line", endpoint)
        {
            Devices = stations.Count > 1
                ? [.. stations.Select(station => device with { Name = Invariant($"{name}-{station}"), Station = station })]
                : [device],
        };
        return new([With(link, given)], link.Devices[0].Name);
    }

    private static Target FromFile(IReadOnlyList<LinkOptions> links, string? name, Dictionary<string, Given> given)
    {
        name = Choose([.. links.SelectMany(link => link.Devices).Select(device => device.Name)], name);

        // A device's own setting would win over its link's, so each flag goes to where it has the last word.
        var isForLink = given.ToLookup(
            pair => pair.Key == EndpointKey || Setting.OfLinks.Any(setting => setting.Name == pair.Key));
        LinkOptions Changed(LinkOptions link) => With(link, isForLink[true]) with
        {
            Endpoint = given.GetValueOrDefault(EndpointKey)?.Value ?? link.Endpoint,
            Devices =
            [
                .. link.Devices.Select(device => device.Name != name
                    ? device
                    : With(device, isForLink[false])
                        with { Driver = given.GetValueOrDefault(DriverKey)?.Value ?? device.Driver }),
            ],
        };
        return new([.. links.Select(link => link.Devices.Any(device => device.Name == name) ? Changed(link) : link)], name);
    }

    private static T With<T>(T options, IEnumerable<KeyValuePair<string, Given>> given)
        where T : NamedOptions
    {
        var places = options.Places?.ToDictionary() ?? new() { [""] = CommandLine };
        var values = options.Values;
        foreach (var (key, (value, flag)) in given)
        {
            places[key] = flag;
            values = key is DriverKey or EndpointKey ? values : values.SetItem(key, value);
        }

        return (T)((NamedOptions)options with { Values = values, Places = places });
    }
}
