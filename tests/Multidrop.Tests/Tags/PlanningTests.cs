using CsCheck;
using Multidrop.Tags;

namespace Multidrop.Tests.Tags;

public sealed class PlanningTests
{
    private static readonly Gen<(int, int)[]> Runs = Gen.Select(Gen.Int[0, 160], Gen.Int[1, 140]).Array[1, 12];

    [Theory]
    [InlineData("hr:0 hr:1:f32 hr:3", 0, "hr:0[4]")]
    [InlineData("hr:3 hr:0 hr:1", 0, "hr:0[2] hr:3[1]")]
    [InlineData("hr:0 hr:3 hr:7", 2, "hr:0[4] hr:7[1]")]
    [InlineData("hr:0[100] hr:50[100] hr:50", 0, "hr:0[100] hr:50[100]")]
    [InlineData("hr:0[124] hr:124:f32 hr:126", 0, "hr:0[124] hr:124[3]")]
    [InlineData("hr:0:f32[100]", 0, "hr:0[124] hr:124[76]")]
    [InlineData("hr:0 ir:1 coil:1 coil:2 di:3", 0, "hr:0[1] ir:1[1] coil:1[2] di:3[1]")]
    [InlineData("hr:65535 hr:65533:u32 coil:65535", 0, "hr:65533[3] coil:65535[1]")]
    [InlineData("hr:5.0 hr:5.15 40006", 0, "hr:5[1]")]
    public void TagsAreMergedIntoTheFewestRequests(string tags, int gap, string requests)
    {
        var load = Load(RtuLine(Meter(1, tags.Split(' '))).With("max-gap", $"{gap}"));

        Assert.Equal(requests, string.Join(' ', load.Reads.Select(read => read.Address)));
    }

    [Fact]
    public void EveryTagGetsItsOwnValueWhateverItsNeighbours() => Runs.Select(Gen.Int[0, 9]).Sample(
        (runs, gap) => On(RtuLine(1).With("max-gap", $"{gap}") with { Baud = 115200 }, async rig =>
        {
            var samples = await rig.Client(1).ReadManyAsync(runs.Select(run => $"hr:{run.Item1}[{run.Item2}]"));

            Assert.Equal(
                runs.Select(run => Enumerable.Range(1000 + run.Item1, run.Item2).Select(value => (ushort)value)),
                samples.Select(sample => (ushort[])sample.Value!));
            Assert.All(rig.Requests(), request => Assert.InRange(request.Count, 1, 125));
        }),
        seed: "0000000000001", iter: 40, threads: 1);

    [Fact]
    public void TheLoadCountsBytesAndSilences()
    {
        var load = Load(RtuLine(Meter(1, "hr:0[10]"), Meter(2, "hr:0[10]")).With("every", "50ms"));

        Assert.Equal(100 * 2 * ((330 + 70) / 9600.0) / 0.05, load.Percent!.Value, 0.1);
    }

    [Fact]
    public void TagsOfDifferentPeriodsMergeWhenTheyFallDueTogether() =>
        On(RtuLine(Meter(1) with { Tags = [new("fast", "hr:0"), new("slow", "hr:1") { Every = 3.Seconds() }] }), async rig =>
        {
            await rig.Time.Delay(3500.Ms());

            Assert.Equal([2, 1, 1, 2], rig.Requests().Select(request => request.Count));
        });

    [Fact]
    public void ARefusedMergeFailsOnlyTheTagAtFaultAndTheSplitIsRemembered() => On(
        RtuLine(Meter(1, Enumerable.Range(0, 16).Select(i => $"hr:{i}"))),
        async rig =>
        {
            var samples = rig.Plant.Subscribe("1/*").Gather();
            await rig.Time.Delay(3500.Ms());

            Assert.Equal(4 * 16, samples.Count);
            Assert.All(samples, sample => Assert.Equal(sample.Tag == "hr:5" ? 2 : null, sample.Error?.Code));
            Assert.Equal(
                [(0, 5), (5, 1), (6, 10)],
                rig.Requests().TakeLast(3).Select(request => (request.Address, request.Count)).Order());
            var before = rig.Requests().Count;
            await rig.Time.Delay(1.Seconds());
            Assert.Equal(before + 3, rig.Requests().Count);
        },
        rig => rig.Device(1).Refuse("hr:5"));

    [Fact]
    public void AHoleInABridgedGapFailsNoTag() => On(
        RtuLine(Meter(1, "hr:0", "hr:4")).With("max-gap", "10"),
        async rig =>
        {
            var samples = rig.Plant.Subscribe("1/*").Gather();
            await rig.Time.Delay(1500.Ms());

            Assert.Equal([1000, 1004, 1000, 1004], samples.Select(sample => (int)(ushort)sample.Value!));
            Assert.Equal([5, 1, 1, 1, 1], rig.Requests().Select(request => request.Count));
        },
        rig => rig.Device(1).Refuse("hr:2"));

    [Fact]
    public void ABusyDeviceSplitsNothing() => On(
        RtuLine(Meter(1, "hr:0", "hr:1")),
        async rig =>
        {
            await rig.Time.Delay(1500.Ms());

            Assert.Equal([2, 2], rig.Requests().Select(request => request.Count));
        },
        rig => rig.Device(1).Refuse("hr:0", code: 6));

    [Fact]
    public void AReadPlansAndSplitsTheSameWay() => On(RtuLine(1), async rig =>
    {
        rig.Device(1).Refuse("hr:1");

        var samples = await rig.Client(1).ReadManyAsync(["hr:2", "HR:1", "40001"]);

        Assert.Equal(
            [("hr:2", (ushort)1002), ("HR:1", null), ("40001", (ushort)1000)],
            samples.Select(sample => (sample.Tag, sample.Value)).ToArray<(string, object?)>());
        Assert.Equal((1, 3, 0, 3), rig.Requests()[0]);
        Assert.Contains("received 01 83 02", samples[1].Error?.Message, StringComparison.Ordinal);
    });

    private static LineLoad Load(LinkOptions link) =>
        LineLoad.Of(PlantBuilder.From(plant => plant.AddModbus().AddLink(link)).Plan().Links[0]);
}
