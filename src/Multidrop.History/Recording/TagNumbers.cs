using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Recording;

/// <summary>The recorded tags and the devices of one catalogue, each with a number and the value that it holds.</summary>
internal sealed class TagNumbers
{
    private readonly Dictionary<string, Dictionary<string, int>> devices = [];
    private (string? Name, Dictionary<string, int>? Tags) lastDevice;

    /// <summary>A tag that is what it was before keeps its value.</summary>
    public TagNumbers(PlantCatalogue catalogue, HistorySettings settings, TagNumbers? before)
    {
        IEnumerable<TagRow> RowsOf(DeviceInfo device) =>
            [TagRow.Of(device), .. device.Tags.Where(settings.Records).Select(TagRow.Of)];

        Rows = [.. catalogue.Devices.SelectMany(RowsOf)];
        Latest = new StoredValue?[Rows.Count];
        foreach (var (number, row) in Rows.Index())
        {
            devices.TryAdd(row.Device, []);
            devices[row.Device][row.Name] = number;
            if (before?.Find(row.Device, row.Name) is { } old && before.Rows[old] == row)
                Latest[number] = before.Latest[old];
        }
    }

    public IReadOnlyList<TagRow> Rows { get; }

    public StoredValue?[] Latest { get; }

    /// <summary>A device's own number is that of the tag with no name.</summary>
    public int? Find(string device, string tag)
    {
        if (!ReferenceEquals(device, lastDevice.Name))
            lastDevice = (device, devices.GetValueOrDefault(device));
        return lastDevice.Tags is { } tags && tags.TryGetValue(tag, out var number) ? number : null;
    }

    /// <param name="confirmedAt">After a gap, when the recording goes on. Nothing is known of the values before that.</param>
    public byte[] EncodeHeld(long? confirmedAt)
    {
        var held = new ValueWriter();
        for (var number = 0; number < Latest.Length; number++)
        {
            if (Latest[number] is not { } value)
                continue;
            Latest[number] = value with { Time = confirmedAt ?? value.Time };
            held.Write(number, value with { Time = confirmedAt ?? value.Time, IsHeld = true });
        }

        return held.Seal();
    }
}
