using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Configuration;
using Multidrop.Tags;
using static System.FormattableString;

namespace Multidrop.Cli.Commands;

/// <summary>Its JSON says what the plant means and not how it was saved, so that two plants can be compared.</summary>
internal static class CheckCommand
{
    private const int MostTagsNamed = 8;

    private static readonly Argument<string> File = CommonFlags.PlantFile();

    public static Command Create() => Work.Command(
        "check", "Validate a plant, and show its tags, its planned reads and each line's load.",
        [File], call => Task.FromResult(Run(call)));

    private static int Run(Invocation call)
    {
        var plan = KnownDrivers.NewBuilder().FromFile(call.Parsed.GetRequiredValue(File)).WithoutOwnImages().Plan();
        Clustering.NodeOption.Check(plan);
        List<(LinkPlan Link, LineLoad Load)> lines = [.. plan.Links.Select(link => (link, LineLoad.Of(link)))];
        List<string> warnings = [.. lines.SelectMany(line => Warnings(line.Link, line.Load))];
        call.Output.Result(
            new { Links = lines.Select(line => Data(line.Link, line.Load)), Warnings = warnings },
            lines.SelectMany(line => Text(line.Link, line.Load)).Concat(warnings.Select(warning => $"warning: {warning}"))
                .Append(Summary(plan)));
        return ExitStatus.Done;
    }

    private static IEnumerable<string> Warnings(LinkPlan link, LineLoad load)
    {
        if (load.Percent > 100)
        {
            yield return Invariant($"Link '{link.Name}' is overloaded: its polls need {load.Percent:0.0}% of the wire's time, ") +
                "so some will be skipped. Lengthen 'every', raise the baud rate, or move devices to another line.";
        }

        if (OwnImages.Obstacle(link) is { } obstacle)
            yield return obstacle;
    }

    private static object Data(LinkPlan link, LineLoad load) => new
    {
        link.Name,
        Endpoint = link.Setup.Endpoint.ToString(),
        link.Setup.Baud,
        Format = link.Setup.Baud is null ? null : link.Setup.Format.ToString(),
        Settings = Sorted(link.Setup.Values),
        LoadPercent = load.Percent is { } percent ? Math.Round(percent, 1) : (double?)null,
        Devices = link.Devices.Select(device => new
        {
            device.Name,
            Driver = device.Setup.Driver.Name,
            device.Setup.Station,
            Settings = Sorted(device.Setup.Values),
            Tags = device.Tags.Select(tag => new
            {
                tag.Name,
                Address = string.Concat(tag.Address.Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant(),
                tag.Every,
                tag.Scaling?.Scale,
                tag.Scaling?.Offset,
                tag.Deadband,
                tag.Unit,
            }),
        }),
        Reads = load.Reads.Select(read => new { read.Device, read.Address, read.Every, read.Tags, read.WireTime }),
    };

    private static SortedDictionary<string, string> Sorted(SettingValues values) =>
        new(values.Texts.ToDictionary(), StringComparer.Ordinal);

    private static IEnumerable<string> Text(LinkPlan link, LineLoad load)
    {
        var line = link.Setup.CharacterTime > TimeSpan.Zero ? Invariant($", {link.Setup.Baud} baud {link.Setup.Format}") : "";
        var percent = load.Percent is { } used ? Invariant($", load {used:0.0}%") : "";
        var rest = load.Percent is not null && load.Reads.Any(read => read.Every == TimeSpan.Zero)
            ? ", and the rest for every = 0s"
            : "";
        return
        [
            $"link {link.Name}: {link.Setup.Endpoint}{line}{percent}{rest}",
            .. link.Devices.SelectMany(Text).Indented(),
            .. load.Reads.Count == 0 ? [] : ReadTable(load).Indented().Prepend("planned reads").Indented(),
            "",
        ];
    }

    private static IEnumerable<string> Text(DevicePlan device) => PlainText.Table(
            from tag in device.Tags
            select new[] { tag.Name, tag.Address, $"every {Words.Duration(tag.Every)}", string.Join(", ", Details(tag)) })
        .Indented()
        .Prepend($"device {device.Name}: {device.Setup.Driver.Name}"
            + (device.Setup.Station is { } station ? Invariant($", station {station}") : ""));

    private static IEnumerable<string> Details(TagPlan tag)
    {
        if (tag.Scaling is { Scale: var scale and not 1 })
            yield return Invariant($"scale {scale}");
        if (tag.Scaling is { Offset: var offset and not 0 })
            yield return Invariant($"offset {offset}");
        if (tag.Deadband is { } deadband)
            yield return Invariant($"deadband {deadband}");
        if (tag.Unit is { } unit)
            yield return $"unit {unit}";
    }

    private static IEnumerable<string> ReadTable(LineLoad load) => PlainText.Table(
        from read in load.Reads
        let more = read.Tags.Count > MostTagsNamed ? Invariant($" and {read.Tags.Count - MostTagsNamed} more") : ""
        let wire = load.Percent is null ? [] : new[] { Invariant($"{read.WireTime.TotalMilliseconds:0.0}ms") }
        let tags = string.Join(", ", read.Tags.Take(MostTagsNamed)) + more
        select (string[])[read.Device, read.Address, $"every {Words.Duration(read.Every)}", .. wire, tags]);

    private static string Summary(PlantPlan plan) => $"The plant is valid: {PlainText.Count(plan.Links.Count, "link")}, " +
        $"{PlainText.Count(plan.Devices.Count(), "device")}, " +
        $"{PlainText.Count(plan.Devices.Sum(device => device.Tags.Count), "tag")}.";
}
