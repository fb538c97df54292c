using System.Globalization;
using Multidrop.Drivers;
using Multidrop.History.Codec;
using static System.FormattableString;

namespace Multidrop.History.Storage;

/// <summary>
/// A tag as it was for a time. A changed type, address, unit or label makes a new row, so old values keep their meaning.
/// A device's states are the values of a row with no name, whose address is the link.
/// </summary>
internal sealed record TagRow(string Device, string Name, string Address, string Type, string? Unit, string? Labels)
{
    public static TagRow Of(DeviceInfo device) => new(device.Name, "", device.Link.Name, "state", null, null);

    public static TagRow Of(TagInfo tag) => new(
        tag.Device.Name, tag.Name, tag.Address,
        (tag.DataType is { } type ? Values.Format(type) : "") + (tag.Count is { } count ? Invariant($"[{count}]") : ""),
        tag.Unit,
        tag.Labels.Count == 0 ? null : Lines.Write(json =>
        {
            foreach (var (value, label) in tag.Labels.OrderBy(pair => pair.Key))
                json.WriteString(value.ToString(CultureInfo.InvariantCulture), label);
        }));

    /// <summary>The rows that the rest of a SELECT chooses, with their ids.</summary>
    public static List<(long Id, TagRow Tag)> Select(Database database, string rest, params object?[] arguments) =>
    [
        .. database.Rows($"SELECT id, device, name, address, type, unit, labels FROM tags {rest}", arguments).Select(row =>
            (row.Number(0),
                new TagRow(row.Text(1), row.Text(2), row.Text(3), row.Text(4), row.TextOrNull(5), row.TextOrNull(6)))),
    ];

    /// <summary>Finds or adds its row, and returns the id.</summary>
    public long Save(Database database, long segment)
    {
        var id = database.Number(
            """
            SELECT id FROM tags WHERE device = ?1 AND name = ?2 AND address = ?3 AND type = ?4 AND unit IS ?5 AND labels IS ?6
            """,
            Device, Name, Address, Type, Unit, Labels);
        if (id == 0)
        {
            database.Execute(
                "INSERT INTO tags (device, name, address, type, unit, labels, segment) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
                Device, Name, Address, Type, Unit, Labels, segment);
            return database.LastRow;
        }

        // Only a change back to an earlier form is written, so a restart costs no write for each tag.
        database.Execute(
            """
            UPDATE tags SET segment = ?2
            WHERE id = ?1 AND segment < (SELECT max(segment) FROM tags WHERE device = ?3 AND name = ?4)
            """,
            id, segment, Device, Name);
        return id;
    }
}
