using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.ModbusServer;

/// <summary>The units as the engineer at the other end needs to know them.</summary>
internal static class MapTable
{
    private static readonly string[] Columns =
        ["unit", "address", "number", "length", "type", "order", "scale", "offset", "access", "source", "measured in",
            "description"];

    public static ExtensionTable Of(IEnumerable<UnitPlan> units) => new("Modbus map", Columns, [.. units.SelectMany(Rows)]);

    private static IEnumerable<string[]> Rows(UnitPlan unit) => unit switch
    {
        PassedUnitPlan passed => [Row(passed)],
        _ => ((MappedUnitPlan)unit).Entries.Select(entry => Row(unit, entry)),
    };

    private static string[] Row(PassedUnitPlan unit) =>
    [
        Values.Format(unit.Number), "all", "", "", "", "", "", "", unit.TakesWrites ? "read-write" : "read", unit.Device.Name, "",
        Invariant($"Passed through to station {unit.Device.Station} on {unit.Device.Link.Name}"),
    ];

    private static string[] Row(UnitPlan unit, MapEntry entry)
    {
        var (layout, tag) = (entry.Place.Layout, entry.Tag);
        var bit = entry.Place.Bit is { } index ? Invariant($".{index}") : "";
        var type = Values.Format(layout.Type)
            + (layout.TextLength > 0 ? Invariant($"({layout.TextLength})") : "")
            + (layout.Count is { } count ? Invariant($"[{count}]") : "");
        var labels = tag.Labels.OrderBy(label => label.Key).Select(label => Invariant($"{label.Key} = {label.Value}"));
        return
        [
            Values.Format(unit.Number),
            Invariant($"{entry.Table.Prefix}:{entry.Start}{bit}"),
            Invariant($"{entry.Table.Digit}{entry.Start + 1:00000}{bit}"),
            Values.Format(entry.End - entry.Start),
            type,
            layout.Type == DataType.Bool ? "" : Values.Format(layout.Order),
            entry.Scale is { } scale ? Values.Format(scale) : "",
            entry.Offset != 0 ? Values.Format(entry.Offset) : "",
            (tag.IsReadable, unit.TakesWrites && entry.IsWritable) switch
            {
                (true, true) => "read-write",
                (true, false) => "read",
                (false, true) => "write",
                (false, false) => "none",
            },
            tag.Path,
            entry.IsQuality ? "" : tag.Unit ?? "",
            entry.IsQuality
                ? "Quality: 1 while the value is good" : string.Join("; ", labels.Prepend(tag.Description).OfType<string>()),
        ];
    }
}
