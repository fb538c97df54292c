using Multidrop.Drivers;

namespace Multidrop.Inspection;

/// <summary>A baud rate and format to try, and the stations to ask at it.</summary>
internal sealed record ScanRound(LinkOptions Link, LinkInfo Line, IReadOnlyList<int?> Stations)
{
    public static LinkOptions WithStation(LinkOptions link, int? station) =>
        link with { Devices = [link.Devices[0] with { Station = station }] };

    public LinkOptions For(int? station) => WithStation(Link, station);
}

/// <summary>Works out what a scan tries. What the driver refuses is left out, unless that leaves nothing.</summary>
internal sealed class ScanPlan(IReadOnlyList<Driver> drivers)
{
    private const int LastUsualStation = 247;

    // The commonest first, since the scan ends with the first that is answered.
    private static readonly string[] UsualBauds = ["9600", "19200", "38400", "115200", "57600", "4800", "2400", "1200"];
    private static readonly string[] UsualFormats = ["8N1", "8E1", "8O1", "8N2", "7E1", "7E2", "7O1"];

    /// <param name="given">The link with one device. Its baud rate and format may be lists.</param>
    /// <param name="stations">The numbers to try; none for the usual ones.</param>
    public IReadOnlyList<ScanRound> Rounds(LinkOptions given, IReadOnlyList<int> stations)
    {
        var named = stations.Count > 0 ? stations.Cast<int?>().ToList()
            : given["station"] is { } station ? [ValueText.Integer(station, 0, (int)ushort.MaxValue)]
            : null;
        var link = given with { Values = given.Values.Remove("station"), Devices = [given.Devices[0] with { Name = "device" }] };
        List<LinkOptions> links =
        [
            .. from format in Choices(link.Format, UsualFormats)
               from baud in Choices(link["baud"], UsualBauds)
               select (baud is null ? link : link with { Values = link.Values.SetItem("baud", baud) }) with { Format = format },
        ];
        if (links.Count > 1 && Endpoint.Parse(link.Endpoint).Carrier != Carrier.Serial)
            throw MultidropException.Invalid("Only a serial port's baud rate and format can be scanned. Give one of each.");

        List<ScanRound> rounds = [];
        List<MultidropException> refusals = [];
        List<List<int?>> groups = [];
        foreach (var one in links)
        {
            List<MultidropException> own = [];
            groups = groups.Count > 0 ? groups : Stations(one, named, own);
            if (groups is [[var first, ..], ..] && Plan(one, first, own) is { } device)
                rounds.AddRange(groups.Select(group => new ScanRound(one, device.Link, group)));
            else
                refusals.Add(own.FirstOrDefault() ?? MultidropException.Invalid("Station 0 is the broadcast. Give another."));
        }

        // A choice that the user spelled out is not dropped in silence.
        var isSpelledOut = !IsAll(link.Format) && !IsAll(link["baud"]);
        return rounds.Count == 0 || (isSpelledOut && refusals.Count > 0) ? throw refusals[0] : rounds;
    }

    private static bool IsAll(string? text) => "all".Equals(text, StringComparison.OrdinalIgnoreCase);

    private static string?[] Choices(string? text, string[] usual) =>
        text is null ? [null] : [.. IsAll(text) ? usual : text.Split(',', StringSplitOptions.TrimEntries).Distinct()];

    /// <summary>
    /// The stations of each round. The driver's usual number comes first. A device without a number is alone on its link, and so
    /// has a round of its own; numbers follow only if the driver looks at them, which shows in its refusing one.
    /// </summary>
    private List<List<int?>> Stations(LinkOptions link, List<int?>? named, List<MultidropException> refusals)
    {
        var numbers = Enumerable.Range(0, LastUsualStation + 1).Cast<int?>();
        IEnumerable<int?>[] wanted = named is not null ? [named] : Plan(link, null, refusals) switch
        {
            null => [numbers],
            { Station: null } => Plan(link, ushort.MaxValue, []) is null ? [[null], numbers] : [[null]],
            { Station: var usual } => [numbers.Prepend(usual).Distinct()],
        };
        bool IsAllowed(int? station) => Plan(link, station, refusals) is { Plan.Traits.IsBroadcast: false };
        return [.. wanted.Select(group => group.Where(IsAllowed).ToList()).Where(group => group.Count > 0)];
    }

    private DeviceInfo? Plan(LinkOptions link, int? station, List<MultidropException> refusals)
    {
        DeviceInfo device;
        try
        {
            device = drivers.PlantOf(ScanRound.WithStation(link, station)).Check().Devices[0];
        }
        catch (MultidropException error)
        {
            refusals.Add(error);
            return null;
        }

        return device.IsMaster ? throw Scanner.CannotAsk(device.Plan.Setup) : device;
    }
}
