using Multidrop.Drivers;
using Multidrop.Modbus;
using static System.FormattableString;

namespace Multidrop.ModbusServer;

/// <summary>Checks a unit's <c>map</c> and <c>quality</c> against the plant's tags, and against each other.</summary>
internal sealed class MapReader(UnitReader unit, PlantCatalogue catalogue, ByteOrder order)
{
    private static readonly string[] Words = ["tag", "scale", "offset"];

    private readonly List<(MapEntry Entry, string Key)> entries = [];

    public List<MapEntry> Read(WhenBad whenBad)
    {
        foreach (var entry in unit.Block("map").GroupBy(pair => Split(pair.Key).Address))
        {
            var given = entry.ToLookup(pair => Split(pair.Key).Word, pair => pair.Value);
            Add($"map.{entry.First().Key}", entry.Key, () => ValueEntry(entry.Key, given));
        }

        foreach (var (address, tag) in unit.Block("quality"))
            Add($"quality.{address}", address, () => QualityEntry(address, tag));
        var sorted = entries.OrderBy(pair => (pair.Entry.Table.Digit, pair.Entry.Start, pair.Entry.Place.Bit ?? -1)).ToList();
        RefuseOverlaps(sorted);
        if (whenBad == WhenBad.Blank)
            RefuseUnmarkedZeros();
        return sorted.ConvertAll(pair => pair.Entry);
    }

    /// <summary>An address may hold a dot itself, but only before the number of a bit.</summary>
    private static (string Address, string Word) Split(string key) =>
        key.LastIndexOf('.') is var dot and > 0 && key[(dot + 1)..] is var word && word.All(c => char.IsLetter(c) || c == '-')
            ? (key[..dot], word)
            : (key, "tag");

    private static double? Number(ILookup<string, string> given, string word) =>
        given[word].FirstOrDefault() is not { } text ? null
        : Values.ToDouble(text) is var number && double.IsFinite(number) && (number != 0 || word == "offset") ? number
        : throw MultidropException.Invalid($"'{text}' is no {word}.");

    private static void CheckShape(TablePlace place, TagInfo tag)
    {
        if (tag.DataType is { } type && (type == DataType.Text) != (place.Layout.Type == DataType.Text))
        {
            throw MultidropException.Invalid(type == DataType.Text
                ? $"{tag.Path} is text. Give the address a type such as :text(20)."
                : $"{tag.Path} is no text. Give the address a type such as :i16 or :f32.");
        }

        // A count of 0 is one that only the device knows.
        if (tag.Count != 0 && (tag.Count ?? 1) != (place.Layout.Count ?? 1))
        {
            throw MultidropException.Invalid(tag.Count is { } count
                ? Invariant($"{tag.Path} has {count} values. End the address in [{count}].")
                : $"{tag.Path} is a single value. Take the count off the address.");
        }
    }

    private void Add(string key, string address, Func<MapEntry> read)
    {
        try
        {
            entries.Add((read(), key));
        }
        catch (MultidropException mistake)
        {
            unit.Refuse(key, $"{address}: {mistake.Reason}");
        }
    }

    private MapEntry ValueEntry(string address, ILookup<string, string> given)
    {
        if (given.Select(setting => setting.Key).Except(Words).FirstOrDefault() is { } unknown)
            throw MultidropException.Invalid($"An entry has no setting '{unknown}'. {Values.Suggest(unknown, Words)}");
        if (given["tag"].ToList() is not [var path])
            throw MultidropException.Invalid("Name one tag, as in { tag = \"drive/speed\", scale = 0.1 }.");
        var (place, tag) = (Locate(address), FindTag(path));
        CheckShape(place, tag);
        if (!tag.IsReadable && !(place.Table.IsWritable && tag.IsWritable))
            throw MultidropException.Invalid($"{tag.Path} is never read, and cannot be written here. Map it to hr or coil.");
        var (scale, offset) = (Number(given, "scale"), Number(given, "offset"));
        if ((scale ?? offset) is not null && !place.Layout.IsNumeric)
            throw MultidropException.Invalid("Only a number takes a scale or an offset.");
        return new(address, place, tag) { Scale = scale ?? (offset is null ? null : 1), Offset = offset ?? 0 };
    }

    private MapEntry QualityEntry(string address, string path)
    {
        var (place, tag) = (Locate(address), FindTag(path));
        if (place.Layout is not { Type: DataType.Bool or DataType.U16, Count: null })
            throw MultidropException.Invalid("A quality is one bit or one register, such as di:0, ir:10.3 or ir:10.");
        return tag.IsReadable
            ? new(address, place with { Layout = new(DataType.Bool) }, tag) { IsQuality = true }
            : throw MultidropException.Invalid($"{tag.Path} is never read, so it has no quality.");
    }

    private TablePlace Locate(string address)
    {
        var place = TablePlace.Parse(Address.Parse(address), address, order) ?? throw MultidropException.Invalid(
            "This is not a Modbus address. Give hr:N, ir:N, coil:N or di:N from 0, or a number such as 40001; " +
            "then perhaps a type such as :f32 and an order such as :cdab.");
        return place.Start + place.Length <= Pdu.AddressSpace
            ? place
            : throw MultidropException.Invalid("The value does not end by address 65535.");
    }

    private TagInfo FindTag(string path)
    {
        if (catalogue.FindTag(path) is { } tag)
            return tag;
        var known = catalogue.FindDevice(path.Split('/')[0])?.Tags ?? catalogue.Tags;
        throw MultidropException.Invalid(
            $"The plant has no tag '{path}'. {Values.Suggest(path, known.Select(other => other.Path))}");
    }

    /// <summary>Single bits of one register lie side by side.</summary>
    private void RefuseOverlaps(List<(MapEntry Entry, string Key)> sorted)
    {
        MapEntry? longest = null;
        foreach (var (entry, key) in sorted)
        {
            if (longest?.Table == entry.Table && entry.Start < longest.End && !(longest.Place.Bit < entry.Place.Bit))
            {
                var free = Invariant($"{entry.Table.Prefix}:{longest.End}");
                unit.Refuse(key, $"{entry.Address} ({entry.Tag.Path}) overlaps {longest.Address} ({longest.Tag.Path}), " +
                    $"which ends before {free}. Move one of them.");
            }

            if (longest?.Table != entry.Table || entry.End >= longest.End)
                longest = entry;
        }
    }

    private void RefuseUnmarkedZeros()
    {
        var marked = entries.Where(pair => pair.Entry.IsQuality).Select(pair => pair.Entry.Tag.Path).ToHashSet();
        foreach (var (entry, key) in entries.Where(pair => pair.Entry is { IsFloat: false, Tag.IsReadable: true }))
        {
            if (!marked.Contains(entry.Tag.Path))
            {
                unit.Refuse(key, $"With when-bad = blank, {entry.Address} would give a 0 that passes for a value. " +
                    $"Add a bit for {entry.Tag.Path} under quality, or map it as a float, which gives NaN.");
            }
        }
    }
}
