using CsCheck;

namespace Multidrop.Cluster.Tests;

public sealed class PlacementTests
{
    [Fact]
    public void LinksSpreadEvenlyAndOnlyThoseMoveThatHaveTo() => Gen.Int[1, 60].Select(Gen.Int[1, 6]).Sample((links, nodes) =>
    {
        long[] keys = [.. Enumerable.Range(0, links).Select(key => (long)key)];
        List<Report> Reports(int count) =>
            [.. Enumerable.Range(0, count).Select(node => new Report(Plans.Node(node), default, keys, []))];
        var before = Placement.Plan(Reports(nodes), new Dictionary<long, string>());
        var grown = Placement.Plan(Reports(nodes + 1), before);
        var shrunk = Placement.Plan(Reports(nodes), grown);

        var loads = Reports(nodes + 1).Select(report => grown.Values.Count(node => node == report.From)).ToList();
        Assert.Equal(links, loads.Sum());
        Assert.InRange(loads.Max() - loads.Min(), 0, 1);
        Assert.All(keys, key => Assert.Contains(grown[key], new[] { before[key], Plans.Node(nodes) }));
        Assert.All(keys, key => Assert.Contains(grown[key], new[] { shrunk[key], Plans.Node(nodes) }));
        Assert.Equal(grown, Placement.Plan(Reports(nodes + 1), grown));
    }, seed: "0000000000000", iter: 200);

    [Fact]
    public void ATiedLinkStaysOnItsNodesAndTheOthersMakeRoom() => Assert.Equal(
        new Dictionary<long, string> { [1] = "a", [2] = "a", [3] = "b", [4] = "b" },
        Placement.Plan(
            [new("a", default, [1, 2, 3, 4], []), new("b", default, [3, 4], [])], new Dictionary<long, string> { [3] = "a" }));

    [Fact]
    public void ANewPlannerLeavesLinksWhereTheyAreHeld() => Assert.Equal(
        new Dictionary<long, string> { [1] = "b", [2] = "a" },
        Placement.Plan([new("a", default, [1, 2], [2]), new("b", default, [1, 2], [1])], new Dictionary<long, string>()));
}
