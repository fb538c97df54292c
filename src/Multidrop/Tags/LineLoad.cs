using Multidrop.Configuration;
using Multidrop.Timing;

namespace Multidrop.Tags;

/// <summary>One request that a device's tags need, with its share of the wire.</summary>
/// <param name="Device">The device's name.</param>
/// <param name="Address">What it reads, in the user's words.</param>
/// <param name="Every">Its period; zero for as fast as the line allows.</param>
/// <param name="Tags">The tags that it serves.</param>
/// <param name="WireTime">Its bytes and its pauses, without the time that the device takes to think.</param>
internal sealed record PlannedRead(string Device, string Address, TimeSpan Every, IReadOnlyList<string> Tags, TimeSpan WireTime);

/// <summary>
/// What a link's polls will ask of it. Periods are planned apart, so where they merge the true load is a little less.
/// </summary>
internal sealed record LineLoad(IReadOnlyList<PlannedRead> Reads, double? Percent)
{
    public static LineLoad Of(LinkPlan link)
    {
        // A request is followed by the silence, a reply by the turnaround if that is longer.
        var pause = (link.Timing.Silence + Clock.Later(link.Timing.Silence, link.Timing.Turnaround)) / 2;
        TimeSpan TimeOf((int Frames, int Bytes) cost) => link.Setup.WireTime(cost.Bytes) + (pause * cost.Frames);

        List<PlannedRead> reads = [];
        foreach (var device in link.Devices)
        {
            reads.AddRange(
                from tags in device.Tags.GroupBy(tag => tag.Every)
                from block in ReadPlanner.Plan(device.Protocol, [.. tags.Select(tag => new Named(tag))])
                let names = block.Members.Select(member => ((Named)member.Item).Name).ToList()
                from request in block.Requests
                select new PlannedRead(
                    device.Name,
                    block.Area.Describe(request.Start, request.Count),
                    tags.Key,
                    names,
                    TimeOf(block.Area.Cost(request.Count))));
            if (device.Protocol is { VisitEvery: { } every, VisitCost: { Frames: > 0 } visit })
                reads.Add(new(device.Name, "(the driver's own visit)", every, [], TimeOf(visit)));
        }

        var percent = 100 * reads.Where(read => read.Every > TimeSpan.Zero).Sum(read => read.WireTime / read.Every);
        return new(reads, link.Setup.CharacterTime > TimeSpan.Zero ? percent : null);
    }

    private sealed class Named(TagPlan tag) : ReadItem(tag.Point)
    {
        public string Name => tag.Name;
    }
}
