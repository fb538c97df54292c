namespace Multidrop.Cluster.Tests;

public sealed class BootstrapTests
{
    /// <summary>For each node: silent (-), heard (h), or heard as a member (M).</summary>
    [Theory]
    [InlineData(0, "h--", 60, null)]
    [InlineData(0, "hhh", 0, 0)]
    [InlineData(1, "hhh", 60, null)]
    [InlineData(1, "-hh", 0, null)]
    [InlineData(1, "-hh", 3, 1)]
    [InlineData(0, "hhM", 0, 2)]
    public void ANodeJoinsAMemberOrFoundsTheClusterAsTheFirstOfAMajority(int self, string heard, int age, int? seed) => Assert.Equal(
        seed is { } index
            ? Plans.Node(index) : null, new Bootstrap(Plans.Setup(3, self)).Seed(Heard(heard), age.Seconds(), age.Seconds()));

    [Theory]
    [InlineData(1, "MMM", true)]
    [InlineData(1, "Mhh", false)]
    [InlineData(2, "MMM", false)]
    public void OfTwoClustersTheSmallOneStartsOver(int members, string heard, bool isStranded)
    {
        var (bootstrap, own) = (new Bootstrap(Plans.Setup(3)), Enumerable.Range(0, members).Select(Plans.Node).ToList());
        Assert.False(bootstrap.IsStranded(own, Heard(heard), 10.Seconds()));
        Assert.Equal(isStranded, bootstrap.IsStranded(own, Heard(heard), 15.Seconds()));
    }

    private static List<Grant> Heard(string nodes) =>
        [.. nodes.Index().Where(node => node.Item != '-')
            .Select(node => new Grant(Plans.Node(node.Index), 0, 0, default, true, node.Item == 'M', []))];
}
