using System.Globalization;
using System.Runtime.CompilerServices;
using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Tags;

namespace Multidrop.Cli.Live;

/// <summary>
/// The last minute of each numeric tag. It looks at the latest values once a second rather than subscribing, so its cost does not
/// grow with the rate of polling.
/// </summary>
internal sealed class Trends(Hub hub)
{
    public const int Points = 60;

    /// <summary>At four bytes a point, these take 48 MB. Further tags get no trend.</summary>
    public const int MostTags = 200_000;

    public static readonly TimeSpan Step = TimeSpan.FromSeconds(1);

    private static readonly ConditionalWeakTable<DevicePlan, TagSlot?[]> Slots = [];

    private readonly Lock gate = new();
    private readonly ConditionalWeakTable<DevicePlan, float[]> tracks = [];
    private long samples;

    /// <summary>
    /// A device's tags in the order of its plan, looked up once rather than each second under the device's lock.
    /// </summary>
    public static TagSlot?[] TagsOf(DeviceSlot device, DevicePlan plan)
    {
        if (Slots.TryGetValue(plan, out var known))
            return known;

        // In the middle of a reload the plan is there before its tags.
        TagSlot?[] found = [.. plan.Tags.Select(tag => device.FindTag(tag.Name))];
        return found.Contains(null) ? found : Slots.GetOrAdd(plan, found);
    }

    public void Sample()
    {
        lock (gate)
        {
            var (room, column) = (MostTags, (int)(samples++ % Points));
            foreach (var device in hub.Devices.Values)
            {
                var plan = device.Plan;
                if (plan.Tags.Count > room)
                    continue;
                room -= plan.Tags.Count;
                var tags = TagsOf(device, plan);
                var track = tracks.GetOrAdd(plan, key => [.. Enumerable.Repeat(float.NaN, key.Tags.Count * Points)]);
                for (var i = 0; i < tags.Length; i++)
                    track[(i * Points) + column] = Number(tags[i]?.Latest?.Value);
            }
        }
    }

    /// <summary>A tag's points, oldest first, with null where it had no number; none if it never had one.</summary>
    public float?[] Of(DevicePlan device, int tag)
    {
        lock (gate)
        {
            if (!tracks.TryGetValue(device, out var track))
                return [];
            var points = Enumerable.Range(0, Points).Select(i => track[(tag * Points) + ((samples + i) % Points)]).ToList();
            return points.Exists(float.IsFinite) ? [.. points.Select(point => float.IsFinite(point) ? point : (float?)null)] : [];
        }
    }

    private static float Number(object? value) =>
        value is IConvertible number and not (Enum or char) && number.GetTypeCode() is >= TypeCode.Boolean and <= TypeCode.Decimal
            ? number.ToSingle(CultureInfo.InvariantCulture)
            : float.NaN;
}
