using System.Globalization;

namespace Multidrop.Web.Page;

/// <summary>
/// The last minute of each numeric tag. It looks at the latest values once a second rather than subscribing, so its cost does not
/// grow with the rate of polling.
/// </summary>
internal sealed class Trends(Plant plant)
{
    public const int Points = 60;

    /// <summary>At eight bytes a point, these take 96 MB. Further tags get no trend.</summary>
    public const int MostTags = 200_000;

    public static readonly TimeSpan Step = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private Dictionary<string, Track> tracks = [];
    private PlantCatalogue? followed;
    private long samples;

    public void Sample()
    {
        lock (gate)
        {
            if (plant.Catalogue is var catalogue && catalogue != followed)
                Follow(catalogue);
            var column = (int)(samples++ % Points);
            foreach (var (device, points) in tracks.Values)
            {
                foreach (var (index, latest) in plant.LatestOf(device).Index())
                    points[(index * Points) + column] = Number(latest?.Value);
            }
        }
    }

    /// <summary>A tag's points, oldest first, with null where it had no number; none if it never had one.</summary>
    public double?[] Of(DeviceInfo device, int tag)
    {
        lock (gate)
        {
            if (!tracks.TryGetValue(device.Name, out var track) || track.Device != device)
                return [];
            var points = Enumerable.Range(0, Points).Select(i => track.Points[(tag * Points) + ((samples + i) % Points)])
                .ToList();
            return points.Exists(double.IsFinite)
                ? [.. points.Select(point => double.IsFinite(point) ? point : (double?)null)]
                : [];
        }
    }

    private static bool HaveTheSameTags(DeviceInfo one, DeviceInfo other)
    {
        static (string, string, double?, double?) Meaning(TagInfo tag) => (tag.Name, tag.Address, tag.Scale, tag.Offset);

        return one.Tags.Select(Meaning).SequenceEqual(other.Tags.Select(Meaning));
    }

    /// <summary>A single goes by its shortest digits, so that 0.1 does not become 0.10000000149 on a scale.</summary>
    private static double Number(object? value) => value switch
    {
        float single when Math.Abs(single) is > 1e-20f and < 1e20f => (double)(decimal)single,
        Enum or char => double.NaN,
        IConvertible number when number.GetTypeCode() is >= TypeCode.Boolean and <= TypeCode.Decimal =>
            number.ToDouble(CultureInfo.InvariantCulture),
        _ => double.NaN,
    };

    /// <summary>A device whose tags a reload has left alone keeps their points.</summary>
    private void Follow(PlantCatalogue catalogue)
    {
        var (before, room) = (tracks, MostTags);
        (tracks, followed) = ([], catalogue);
        foreach (var device in catalogue.Devices.Where(device => device.Tags.Count <= room))
        {
            room -= device.Tags.Count;
            tracks[device.Name] = before.TryGetValue(device.Name, out var old) && HaveTheSameTags(old.Device, device)
                ? old with { Device = device }
                : new(device, [.. Enumerable.Repeat(double.NaN, device.Tags.Count * Points)]);
        }
    }

    private sealed record Track(DeviceInfo Device, double[] Points);
}
