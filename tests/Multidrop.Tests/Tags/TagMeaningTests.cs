using Multidrop.Drivers;

namespace Multidrop.Tests.Tags;

public sealed class TagMeaningTests
{
    [Theory]
    [InlineData("hr:0:sm16", "0x80FA", "-250")]
    [InlineData("hr:0:sm32", "0x8001,0", "-65536")]
    [InlineData("hr:0:f16", "0x4A40", "12.5")]
    [InlineData("hr:0:u48", "1,0,2", "4294967298")]
    [InlineData("hr:0:i48:cdab", "0xFFFE,0xFFFF,0xFFFF", "-2")]
    [InlineData("hr:0:mod10k(3):cdab", "9012,5678,1234", "123456789012")]
    [InlineData("hr:0.8-15", "0x2A00", "42")]
    [InlineData("hr:0.4-7:i16", "0x00E0", "-2")]
    public void AValueIsReadAndWrittenAsTheseWords(string address, string words, string value) => On(
        Line(new TagOptions("t", address)).With("bit-writes", "read-modify-write"),
        async rig =>
        {
            var all = $"hr:0[{words.Split(',').Length}]";
            rig.Device(1)[all] = words;
            var expected = rig.Device(1)[all];
            Assert.Equal(value, Values.Format((await rig.Plant.ReadAsync("1/t")).As<object>()));

            rig.Device(1)["hr:0[3]"] = "0,0,0";
            await rig.Plant.WriteAsync("1/t", value);
            Assert.Equal(expected, rig.Device(1)[all]);
        });

    [Theory]
    [InlineData("hr:0:i32", "0x80000000", "0x8000,0", Quality.Bad)]
    [InlineData("hr:0:i32", "0x80000000", "0x8000,1", Quality.Good)]
    [InlineData("hr:0:i16", "-1,9999", "9999,0", Quality.Bad)]
    [InlineData("hr:0:f32", "nan", "0xFFFF,0xFFFF", Quality.Bad)]
    [InlineData("hr:0:sm16", "0x8000", "0x8000,0", Quality.Bad)]
    [InlineData("hr:0:sm16", "0x8000", "0,0", Quality.Good)]
    [InlineData("hr:0.8-15", "0xFF", "0xFF01,0", Quality.Bad)]
    public void AMarkForNoValueIsBad(string address, string marks, string words, Quality quality) => On(
        Line(new TagOptions("t", address) { ["no-value"] = marks, Scale = 0.1 }),
        async rig =>
        {
            rig.Device(1)["hr:0[2]"] = words;
            await rig.Time.Delay(2.Seconds());
            Assert.Equal((quality, quality), (rig.Plant.Latest("1/t")?.Quality, (await rig.Plant.ReadAsync("1/t")).Quality));
        });

    [Fact]
    public void AValueAndItsPowerOfTenComeInOneReply() => On(
        Line(new TagOptions("t", "hr:4:i16") { ["scale-by"] = "hr:7:i16" }),
        async rig =>
        {
            rig.Device(1)["hr:4[4]"] = "0x2EE0,0,0,0xFFFF";
            await rig.Time.Delay(2.Seconds());
            Assert.Equal(1200.0, rig.Plant.Latest("1/t")?.Value);
            rig.Device(1)["hr:4[4]"] = "0x04B0,0,0,0";
            Assert.Equal(1200.0, (await rig.Plant.ReadAsync("1/t")).Value);
            Assert.All(rig.Requests(), request => Assert.Equal((1, 3, 4, 4), request));

            rig.Device(1)["hr:7:i16"] = -2;
            await rig.Plant.WriteAsync("1/t", 2.3);
            Assert.Equal(((ushort)230, 2.3), ((ushort)rig.Device(1)["hr:4"], (double)rig.Simulated["1/t"]));
            rig.Device(1)["hr:7"] = 0x8000;
            Assert.Equal(Quality.Bad, (await rig.Plant.ReadAsync("1/t")).Quality);
        });

    [Theory]
    [InlineData("hr:0", "scale-by", "ir:1", "must come in one reply")]
    [InlineData("hr:0", "scale-by", "hr:200", "must come in one reply")]
    [InlineData("hr:0", "no-value", "0x10000", "from 0 to 65535")]
    [InlineData("hr:0.8-16", "unit", "V", "from 0 to 15")]
    [InlineData("hr:0.1", "access", "read-write", "need bit-writes")]
    [InlineData("hr:0:mod10k(5)", "unit", "V", "from 1 to 4")]
    [InlineData("hr:0", "alarms.hot.abvoe", "1", "Did you mean 'above'?")]
    [InlineData("hr:0", "alarms.hot.for", "1s", "needs above, below or equals")]
    [InlineData("hr:0[2]", "alarms.hot.above", "1", "one number or bool")]
    public void ASettingThatCannotWorkIsRefused(string address, string key, string value, string why) => Assert.Contains(
        why, PlantTesting.Problems(plant => plant.AddModbus().AddLink(Line(new TagOptions("t", address) { [key] = value }))),
        StringComparison.Ordinal);

    [Fact]
    public void AnAlarmWaitsItsTimeOutlastsABadSampleAndClearsPastItsHysteresis() => On(
        Line(new TagOptions("t", "hr:0")
        {
            Deadband = 1000,
            ["alarms.hot.above"] = "230",
            ["alarms.hot.for"] = "5s",
            ["alarms.hot.hysteresis"] = "2",
        }),
        async rig =>
        {
            var events = rig.Plant.Events("1").Gather();
            async Task<int> ActiveAfter(int value, int seconds)
            {
                rig.Simulated["1/t"] = value;
                await rig.Time.Delay(seconds.Seconds());
                return rig.Plant.ActiveAlarms.Count;
            }

            Assert.Equal(0, await ActiveAfter(231, 4));
            Assert.Equal(0, await ActiveAfter(230, 2));
            Assert.Equal(0, await ActiveAfter(231, 4));
            Assert.Equal(1, await ActiveAfter(232, 3));
            Assert.True(rig.Plant.ActiveAlarms is [{ Device: "1", Tag: "t", Name: "hot", Value: 232 }]);
            rig.Wire.SetDead("1");
            Assert.Equal(1, await ActiveAfter(229, 10));
            rig.Wire.Mend();
            Assert.Equal(1, await ActiveAfter(229, 60));
            Assert.Equal(0, await ActiveAfter(228, 2));
            Assert.Equal(["alarm-raised", "alarm-cleared"], events.Select(news => news.Name));
        });

    [Fact]
    public void AnAlarmOutlivesARestartButNotItsRule()
    {
        var tag = new TagOptions("t", "hr:0") { ["labels.1000"] = "fault", ["alarms.trip.equals"] = "fault" };
        On(Line(tag), async rig =>
        {
            var events = rig.Plant.Events("1").Gather();
            foreach (var next in new[] { tag, tag with { Every = 500.Ms() }, new("t", "hr:0") })
            {
                await rig.Plant.ReloadAsync([Line(next)]);
                await rig.Time.Delay(3.Seconds());
            }

            Assert.Equal(["alarm-raised", "alarm-cleared"], events.Select(news => news.Name));
            Assert.Empty(rig.Plant.ActiveAlarms);
        });
    }

    private static LinkOptions Line(TagOptions tag) => RtuLine(Meter(1) with { Tags = [tag] });
}
