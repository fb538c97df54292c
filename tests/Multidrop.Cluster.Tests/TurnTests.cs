using System.Collections.Concurrent;

namespace Multidrop.Cluster.Tests;

public sealed class TurnTests
{
    [Fact]
    public async Task OneNodeAtATimeDoesAnExtensionsWorkAndNoneWithoutAMajority()
    {
        await using var plcs = await Plcs.StartAsync(1);
        await using var site = new Site();
        var file = site.Write("plant.hocon", site.NodeList + plcs.Links());
        var diary = new ConcurrentQueue<(int Node, bool Works)>();
        var hosts = site.Names.Select((name, index) => new PlantBuilder().AddModbus().FromFile(file).JoinCluster(name)
            .AddExtension(new Worker(works => diary.Enqueue((index, works))), new Dictionary<string, string>()).Build()).ToList();
        try
        {
            await Task.WhenAll(hosts.Select(host => host.StartAsync()));
            await site.Until(() => !diary.IsEmpty && hosts.TrueForAll(host => host.Plant.GetClusterStatus().Members.Count == 3));
            var first = diary.Last().Node;

            await hosts[first].DisposeAsync();
            await site.Until(() => diary.Last() is { Works: true } entry && entry.Node != first);
            var second = diary.Last().Node;
            await hosts[3 - first - second].DisposeAsync();
            await site.Until(() => diary.Last() == (second, false));

            Assert.All(diary.Chunk(2), turn => Assert.Equal([(turn[0].Node, true), (turn[0].Node, false)], turn));
            Assert.Equal(ExtensionState.Healthy, hosts[second].Plant.Extensions[0].State);
        }
        finally
        {
            await Task.WhenAll(hosts.Select(host => host.DisposeAsync().AsTask()));
        }
    }

    [Fact]
    public void ADutyIsNoLoadAndStaysWhereItIs()
    {
        var duty = Duties.KeyOf("worker");
        Report[] reports = [new("a", default, [1, 2, duty], [1, 2, duty]), new("b", default, [1, 2, duty], [])];

        var table = Placement.Plan(reports, new Dictionary<long, string>());

        Assert.Equal("a", table[duty]);
        Assert.NotEqual(table[1], table[2]);
    }

    private sealed class Worker(Action<bool> note) : PlantExtension
    {
        public override string Name => "worker";

        public override string Summary => "Notes its turns";

        protected internal override async Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
        {
            while (!cancellationToken.IsCancellationRequested)
                await context.RunOnOneNodeAsync(WorkAsync, cancellationToken);
        }

        private async Task WorkAsync(CancellationToken turn)
        {
            note(true);
            try
            {
                await Task.Delay(Timeout.Infinite, turn);
            }
            finally
            {
                note(false);
            }
        }
    }
}
