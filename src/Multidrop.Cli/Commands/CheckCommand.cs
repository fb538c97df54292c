using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Importing;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Commands;

/// <summary>Its JSON says what the plant means and not how it was saved, so that two plants can be compared.</summary>
internal static class CheckCommand
{
    private const int MostTagsNamed = 8;

    private static readonly Argument<string> File = CommonFlags.PlantFile();

    private static readonly Option<bool> Csv =
        CommonFlags.Switch("--csv", "Print only what an extension makes of the plant, such as the Modbus server's map, as CSV.");

    public static Command Create() => Work.Command(
        "check", "Validate a plant, and show its tags, its planned reads and each line's load.",
        [File, Csv], call => Task.FromResult(Run(call)));

    private static int Run(Invocation call)
    {
        var plan = call.Toolbox.NewBuilder().FromFile(call.Parsed.GetRequiredValue(File)).WithoutOwnImages().Check();
        Clustering.NodeOption.Check(plan);
        var tables = call.Toolbox.Extensions.ToDictionary(extension => extension.Name, extension => extension.TableOf(plan));
        if (call.Parsed.GetValue(Csv))
            return PrintCsv(call, [.. tables.Values.OfType<ExtensionTable>()]);
        List<(LinkInfo Link, LineLoad Load)> lines = [.. plan.Links.Select(link => (link, link.EstimateLoad()))];
        List<string> warnings =
        [
            .. plan.Warnings.Select(warning => call.Output.IsJson ? warning.Message : warning.ToString()),
            .. lines.SelectMany(line => Warnings(line.Link, line.Load)),
        ];
        var extensions = plan.Extensions.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => new { Name = pair.Key, Settings = Sorted(pair.Value), Table = tables[pair.Key] }).ToList();
        call.Output.Result(
            new { Links = lines.Select(line => Data(line.Link, line.Load)), Warnings = warnings, Extensions = extensions },
            lines.SelectMany(line => Text(line.Link, line.Load))
                .Concat(extensions.SelectMany(extension => Text(extension.Name, extension.Settings, extension.Table)))
                .Concat(warnings.Select(warning => $"warning: {warning}"))
                .Append(Summary(plan)));
        return ExitStatus.Done;
    }

    private static int PrintCsv(Invocation call, List<ExtensionTable> tables)
    {
        if (call.Output.IsJson)
            throw MultidropException.Invalid("Give either --csv or --json. The JSON has the same table.");
        if (tables.Count == 0)
        {
            throw MultidropException.Invalid(
                "The plant is valid, but has no table for --csv. A section modbus-server gives one.");
        }

        var blocks = tables.Select(table => table.Rows.Prepend(table.Columns)
            .Select(row => string.Join(',', row.Select(cell => CsvCell.Of(cell, mayBeNumber: true)))));
        call.Output.Lines(blocks.SelectMany(block => block.Prepend("")).Skip(1));
        return ExitStatus.Done;
    }

    private static IEnumerable<string> Warnings(LinkInfo link, LineLoad load)
    {
        if (load.Percent > 100)
        {
            yield return Invariant($"Link '{link.Name}' is overloaded: its polls need {load.Percent:0.0}% of the wire's time, ") +
                "so some will be skipped. Lengthen 'every', raise the baud rate, or move devices to another line.";
        }

        if (OwnImages.Obstacle(link) is { } obstacle)
            yield return obstacle;
    }

    private static object Data(LinkInfo link, LineLoad load) => new
    {
        link.Name,
        link.Endpoint,
        link.Baud,
        Format = link.Baud is null ? null : link.Format.ToString(),
        Settings = Sorted(link.Settings),
        LoadPercent = load.Percent is { } percent ? Math.Round(percent, 1) : (double?)null,
        Devices = link.Devices.Select(device => new
        {
            device.Name,
            Driver = device.Driver.Name,
            device.Station,
            Settings = Sorted(device.Settings),
            Tags = device.Tags.Select(tag => new
            {
                tag.Name,
                Address = string.Concat(tag.Address.Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant(),
                tag.Every,
                tag.Scale,
                tag.Offset,
                tag.Deadband,
                tag.Unit,
                Type = tag.DataType,
                tag.Count,
                Writable = tag.IsWritable,
                tag.Access,
                tag.Min,
                tag.Max,
                tag.Description,
                Labels = tag.Labels.Count == 0 ? null : new SortedDictionary<long, string>(tag.Labels.ToDictionary()),
                tag.ScaleBy,
                NoValue = tag.NoValue.Count == 0 ? null : tag.NoValue,
                Alarms = tag.Alarms.Count == 0 ? null : tag.Alarms,
            }),
        }),
        Reads = load.Reads.Select(read => new { read.Device, read.Address, read.Every, read.Tags, read.WireTime }),
    };

    private static SortedDictionary<string, string> Sorted(IReadOnlyDictionary<string, string> values) =>
        new(values.ToDictionary(), StringComparer.Ordinal);

    private static IEnumerable<string> Text(LinkInfo link, LineLoad load)
    {
        var line = load.Percent is not null ? Invariant($", {link.Baud} baud {link.Format}") : "";
        var percent = load.Percent is { } used ? Invariant($", load {used:0.0}%") : "";
        var rest = load.Percent is not null && load.Reads.Any(read => read.Every == TimeSpan.Zero)
            ? ", and the rest for every = 0s"
            : "";
        return
        [
            $"link {link.Name}: {link.Endpoint}{line}{percent}{rest}",
            .. link.Devices.SelectMany(Text).Indented(),
            .. load.Reads.Count == 0 ? [] : ReadTable(load).Indented().Prepend("planned reads").Indented(),
            "",
        ];
    }

    private static IEnumerable<string> Text(DeviceInfo device) => PlainText.Table(
            from tag in device.Tags
            select new[] { tag.Name, tag.Address, Period(tag), string.Join(", ", Details(tag)) })
        .Indented()
        .Prepend($"device {device.Name}: {device.Driver.Name}"
            + (device.Station is { } station ? Invariant($", station {station}") : ""));

    private static IEnumerable<string> Text(string extension, SortedDictionary<string, string> settings, ExtensionTable? table) =>
    [
        $"extension {extension}",
        .. settings.Select(pair => $"{pair.Key} = {pair.Value}").Indented(),
        .. table is null ? [] : Text(table).Indented().Prepend(table.Title).Indented(),
        "",
    ];

    /// <summary>A column that is empty in every row is left out.</summary>
    private static IEnumerable<string> Text(ExtensionTable table)
    {
        var used = Enumerable.Range(0, table.Columns.Count).Where(column => table.Rows.Any(row => row[column].Length > 0))
            .ToList();
        return PlainText.Table(table.Rows.Prepend(table.Columns).Select(row => used.Select(column => row[column])));
    }

    private static string Period(TagInfo tag) => tag.Every is { } every ? $"every {Values.Format(every)}" : "not polled";

    private static IEnumerable<string> Details(TagInfo tag)
    {
        if (tag.Scale is { } scale and not 1)
            yield return Invariant($"scale {scale}");
        if (tag.Offset is { } offset and not 0)
            yield return Invariant($"offset {offset}");
        if (tag.ScaleBy is { } power)
            yield return $"scale-by {power}";
        if (tag.NoValue.Count > 0)
            yield return $"no-value {string.Join(' ', tag.NoValue)}";
        if (tag.Deadband is { } deadband)
            yield return Invariant($"deadband {deadband}");
        if (tag.Unit is { } unit)
            yield return $"unit {unit}";
        if (tag.Access is { } access)
            yield return $"access {Values.Format(access)}";
        if (tag.Min is { } least)
            yield return Invariant($"min {least}");
        if (tag.Max is { } most)
            yield return Invariant($"max {most}");
        if (tag.Labels.Count > 0)
            yield return PlainText.Count(tag.Labels.Count, "label");
        if (tag.Alarms.Count > 0)
            yield return $"alarms {string.Join(' ', tag.Alarms)}";
        if (tag.Description is { } description)
            yield return $"\"{description}\"";
    }

    private static IEnumerable<string> ReadTable(LineLoad load) => PlainText.Table(
        from read in load.Reads
        let more = read.Tags.Count > MostTagsNamed ? Invariant($" and {read.Tags.Count - MostTagsNamed} more") : ""
        let wire = load.Percent is null ? [] : new[] { Invariant($"{read.WireTime.TotalMilliseconds:0.0}ms") }
        let tags = string.Join(", ", read.Tags.Take(MostTagsNamed)) + more
        select (string[])[read.Device, read.Address, $"every {Values.Format(read.Every)}", .. wire, tags]);

    private static string Summary(PlantCatalogue plan) => $"The plant is valid: {PlainText.Count(plan.Links.Count, "link")}, " +
        $"{PlainText.Count(plan.Devices.Count, "device")}, " +
        $"{PlainText.Count(plan.Tags.Count, "tag")}.";
}
