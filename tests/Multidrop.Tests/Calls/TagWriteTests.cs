namespace Multidrop.Tests.Calls;

public sealed class TagWriteTests
{
    private static readonly LinkOptions Drive = RtuLine(Meter(1).With("bit-writes", "read-modify-write") with
    {
        Every = TimeSpan.FromHours(1),
        Tags =
        [
            new("top-speed", "hr:1:i16") { Scale = 0.1, Max = 50 },
            new("ramp", "hr:2:f32"),
            new("start", "hr:10.0"),
            new("mode", "hr:10.8-11") { ["labels.1"] = "jog", ["labels.5"] = "slow-run" },
            new("word", "hr:10"),
            new("far", "hr:20"),
        ],
    });

    private enum Mode
    {
        Jog,
        SlowRun,
    }

    [Fact]
    public void NeighboursShareARequestAndTheLastTagGoesLast() => On(Drive, async rig =>
    {
        await rig.Time.Delay(1.Seconds());
        var polls = rig.Requests().Count;
        rig.Device(1)["hr:10"] = 0xFFF0;

        await rig.Plant.WriteManyAsync(
            "1", [new("ramp", 1.5), new("far", 7), new("top-speed", 2.3), new("mode", "jog"), new("start", true)]);

        Assert.Equal([(1, 6, 20, 7), (1, 16, 1, 3), (1, 3, 10, 1), (1, 6, 10, 0xF1F1)], rig.Requests().Skip(polls));
        Assert.Equal([2.3, 1.5f], [rig.Simulated["1/top-speed"], rig.Simulated["1/ramp"]]);
    });

    [Fact]
    public void BitsWrittenAtOnceByTwoCallersBothArrive() => On(Drive, async rig =>
    {
        rig.Device(1)["hr:10"] = 0;
        await Task.WhenAll(rig.Plant.WriteAsync("1/start", true), rig.Plant.WriteAsync("1/mode", 5));
        Assert.Equal(0x0501, await rig.Read(1, 10));
    });

    [Fact]
    public void AMaskIsOneRequestAndKeepsTheOtherBits() => On(
        RtuLine(Meter(1).With("bit-writes", "mask")),
        async rig =>
        {
            rig.Device(1)["hr:10"] = 0xFFFF;
            await rig.Client(1).WriteAsync("hr:10.8-11", 5);
            Assert.Equal((1, 22, 10, 0xF0FF), Assert.Single(rig.Requests()));
            Assert.Equal(0xF5FF, await rig.Read(1, 10));
        });

    [Theory]
    [InlineData("top-speed", 51, "1/top-speed: 51 is above its max of 50")]
    [InlineData("top-speed", -4000, "-4000 is -40000 in the device")]
    [InlineData("mode", 16, "1/mode: '16' is not a whole number from 0 to 15")]
    [InlineData("word", 1, "overlap")]
    [InlineData("start", 0, "given twice")]
    public void OneBadValueKeepsAllFromBeingSent(string tag, int value, string why) => On(Drive, async rig =>
    {
        var writes = rig.WritesOf(1);
        var error = await rig.Plant.WriteManyAsync("1", [new("far", 1), new("start", 1), new(tag, value)])
            .FailsAs(ErrorKind.Invalid);
        Assert.Contains(why, error.Reason, StringComparison.Ordinal);
        Assert.Empty(writes);
    });

    [Fact]
    public void AFailureSaysHowFarItGot() => On(Drive, async rig =>
    {
        rig.Device(1).Refuse("hr:20");
        var error = await rig.Plant.WriteManyAsync("1", [new("ramp", 1), new("far", 1), new("start", 1)])
            .FailsAs(ErrorKind.Refused);
        Assert.Equal(["ramp"], error.Written);
        Assert.EndsWith("Written: ramp. Failed: far. Not sent: start.", error.Reason, StringComparison.Ordinal);
    });

    [Fact]
    public void ARecordIsAGroupOfTags() => On(Drive, async rig =>
    {
        await rig.Plant.WriteRecordAsync("1", new Recipe(25.5, Mode.SlowRun, null));

        Assert.Equal((ushort)5, rig.Simulated["1/mode"]);
        Assert.Equal(new Recipe(25.5, Mode.SlowRun, 1020), await rig.Plant.ReadRecordAsync<Recipe>("1"));
        rig.Simulated["1/mode"] = 3;
        await rig.Plant.ReadRecordAsync<Recipe>("1").FailsAs(ErrorKind.Invalid);
    });

    private sealed record Recipe(double TopSpeed, Mode Mode, [property: TagName("far")] int? Portions);
}
