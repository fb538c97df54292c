namespace Multidrop.ModbusServer.Tests;

public sealed class MappedUnitTests
{
    private const string Tags = """
        net.devices.plc.tags {
          oven { address = "D0:f32", access = read-write }
          count { address = "D2:i32", access = read-write }
          speed { address = "D4:i16", scale = 0.1, min = -50, max = 50, access = read-write }
          run { address = M0, access = read-write }
          jog { address = M1, access = read-write }
          name { address = "D10:text(4)", access = read-write }
          steps { address = "D20[3]", access = read-write }
          unlisted = D30
          fixed { address = D31, access = read }
          start { address = D32, access = write }
        }
        line.devices.a.tags.level { address = "hr:0", access = read-write }
        """;

    private const string Map = """
        units.100 {
          writes = on
          map {
            "hr:0:f32" = "plc/oven"
            "hr:2:i32" = "plc/count"
            "hr:4:i16" { tag = "plc/speed", scale = 0.01 }
            "hr:5" = "a/level"
            "hr:8" = "plc/unlisted"
            "hr:9" = "plc/fixed"
            "hr:10" = "plc/start"
            "hr:20.0" = "plc/run"
            "hr:20.9" = "plc/jog"
            "ir:0:i16" = "plc/count"
            "coil:7" = "plc/run"
            "coil:8" = "plc/jog"
          }
          quality { "di:0" = "a/level", "di:1" = "plc/count" }
        }
        """;

    [Theory]
    [InlineData("hr:0:f32", "oven", 1.5, "3F C0 00 00")]
    [InlineData("hr:0:f32:cdab", "oven", 1.5, "00 00 3F C0")]
    [InlineData("hr:0:f64", "oven", 1.5, "3F F8 00 00 00 00 00 00")]
    [InlineData("40001:i32:dcba", "count", -2, "FE FF FF FF")]
    [InlineData("hr:0:bcd16", "count", 1234, "12 34")]
    [InlineData("hr:0:f32", "speed", 2.5, "40 20 00 00")]
    [InlineData("hr:0", "run", true, "00 01")]
    [InlineData("hr:0:f32", "run", true, "3F 80 00 00")]
    [InlineData("hr:0.15", "run", true, "80 00")]
    [InlineData("hr:0:text(6)", "name", "Oven", "4F 76 65 6E 00 00")]
    [InlineData("hr:0:i16[3]", "steps", "1,2,3", "00 01 00 02 00 03")]
    public void ATagIsReadAndWrittenAtTheChosenTypeAndOrder(string address, string tag, object value, string data) => Bench.Run(
        $"units.1 {{ writes = on, map.\"{address}\" = \"plc/{tag}\" }}",
        async bench =>
        {
            var (client, bytes, empty) = (bench.Connect(), Frames.Bytes(data).Length, bench.Simulated[$"plc/{tag}"]);
            bench.Simulated[$"plc/{tag}"] = value;
            var held = bench.Simulated[$"plc/{tag}"];
            await bench.Time.Delay(1.Seconds());
            Assert.Equal($"03 {bytes:X2} {data}", await client.AskAsync(1, $"03 0000 {bytes / 2:X4}"));

            bench.Simulated[$"plc/{tag}"] = empty;
            Assert.Equal($"10 00 00 00 {bytes / 2:X2}", await client.AskAsync(1, $"10 0000 {bytes / 2:X4} {bytes:X2} {data}"));
            Assert.Equal(held, bench.Simulated[$"plc/{tag}"]);
        },
        Tags);

    [Fact]
    public void AReadCostsNoExchangeAndJoinsTagsOfSeveralDevices() => Run(async (bench, client) =>
    {
        (bench.Simulated["plc/speed"], bench.Simulated["a/level"], bench.Simulated["plc/jog"]) = (-1.5, 9, true);
        await bench.Time.Delay(1.Seconds());
        var before = bench.Time.Elapsed;

        Assert.Equal("03 04 FF 6A 00 09", await client.AskAsync(100, "03 0004 0002"));
        Assert.Equal("03 02 02 00", await client.AskAsync(100, "03 0014 0001"));
        Assert.Equal("01 01 02", await client.AskAsync(100, "01 0007 0002"));
        Assert.Equal(before, bench.Time.Elapsed);
    });

    [Theory]
    [InlineData("03 0000 0001", "83 02")]
    [InlineData("03 0001 0003", "83 02")]
    [InlineData("03 0005 0004", "83 02")]
    [InlineData("03 0005 0002", "83 02")]
    [InlineData("03 000A 0001", "83 02")]
    [InlineData("03 FFFF 0002", "83 02")]
    [InlineData("03 0000 0000", "83 03")]
    [InlineData("11", "91 01")]
    public void HalfANumberAGapAndAWriteOnlyTagAreNotRead(string request, string reply) =>
        Run(async (_, client) => Assert.Equal(reply, await client.AskAsync(100, request)));

    [Fact]
    public void GapsCanReadAsZero() => Run(
        async (bench, client) =>
        {
            bench.Simulated["plc/unlisted"] = 3;
            await bench.Time.Delay(1.Seconds());

            Assert.Equal("03 06 00 00 00 00 00 03", await client.AskAsync(100, "03 0006 0003"));
            Assert.Equal("83 02", await client.AskAsync(100, "03 0006 0002"));
        },
        "units.100.gaps = zero");

    [Fact]
    public void AReadThatTouchesABadTagIsAnExceptionAndItsQualityIsZero() => Run(async (bench, client) =>
    {
        async Task ExpectAsync(string level, string qualities)
        {
            await bench.Time.Delay(10.Seconds());
            Assert.Equal(level, await client.AskAsync(100, "03 0004 0002"));
            Assert.Equal("03 02 00 00", await client.AskAsync(100, "03 0004 0001"));
            Assert.Equal(qualities, await client.AskAsync(100, "02 0000 0002"));
        }

        bench.Station("a").Refuse("hr:0");
        await ExpectAsync("83 04", "02 01 02");
        bench.Station("a").Refuse("hr:0", 0);
        bench.Line.SetDead("a");
        await ExpectAsync("83 0B", "02 01 02");
        bench.Line.Unplug();
        await ExpectAsync("83 0A", "02 01 02");
        bench.Line.Mend();
        bench.Line.Plug();
        await ExpectAsync("03 04 00 00 00 00", "02 01 03");
    });

    [Fact]
    public void ATagThatHasNotBeenPolledYetIsNoZero() => Bench.Run(
        Map,
        async bench => Assert.Equal("83 0B", await bench.Connect().AskAsync(100, "03 0005 0001")),
        $"{Tags}\nline.connect-pause = 3s");

    [Fact]
    public void AValueExpiresEvenIfThePlantDoesNotGetToSaySo() => Run(async (bench, client) =>
    {
        var stall = new Stalls(bench.Line, bench.Time).StallAsync(Stalled.Devices, 60.Seconds());
        await bench.Time.Delay(30.Seconds());

        Assert.Equal(Quality.Good, bench.Plant.Latest("a/level")?.Quality);
        Assert.Equal("83 0B", await client.AskAsync(100, "03 0005 0001"));
        await stall;
    });

    [Theory]
    [InlineData(32767, "04 02 7F FF", "02 01 01")]
    [InlineData(32768, "84 04", "02 01 00")]
    [InlineData(-32769, "84 04", "02 01 00")]
    public void AValueThatDoesNotFitIsNeverWrapped(int count, string reply, string quality) => Run(async (bench, client) =>
    {
        bench.Simulated["plc/count"] = count;
        await bench.Time.Delay(5.Seconds());

        Assert.Equal(reply, await client.AskAsync(100, "04 0000 0001"));
        Assert.Equal(quality, await client.AskAsync(100, "02 0001 0001"));
        Assert.Equal(
            reply == "84 04" ? 1 : 0, bench.Log.Count(line => line.Contains("does not fit ir:0:i16", StringComparison.Ordinal)));
    });

    [Theory]
    [InlineData("tag = \"plc/oven\"", 20.0, "03 02 00 14")]
    [InlineData("tag = \"plc/oven\"", 20.5, "83 04")]
    [InlineData("tag = \"plc/oven\", scale = 1", 20.5, "03 02 00 15")]
    [InlineData("tag = \"plc/oven\", scale = 1", -0.2, "03 02 00 00")]
    [InlineData("tag = \"plc/oven\", scale = 1", -1.0, "83 04")]
    [InlineData("tag = \"plc/oven\", scale = 1", double.NaN, "83 04")]
    [InlineData("tag = \"plc/oven\", scale = 0.1, offset = -40", 20.26, "03 02 02 5B")]
    public void OnlyAnEntryWithAScaleRounds(string entry, double oven, string reply) => Bench.Run(
        $"units.1.map.\"hr:0\" {{ {entry} }}",
        async bench =>
        {
            bench.Simulated["plc/oven"] = oven;
            await bench.Time.Delay(1.Seconds());

            Assert.Equal(reply, await bench.Connect().AskAsync(1, "03 0000 0001"));
        },
        Tags);

    [Fact]
    public void BlanksComeWithTheirQualityInOneRead() => Bench.Run(
        """
        units.1 {
          when-bad = blank
          map { "ir:0:f32" = "a/level", "ir:2" = "a/level", "ir:3" = "plc/count" }
          quality { "ir:4.0" = "a/level", "ir:4.1" = "plc/count" }
        }
        """,
        async bench =>
        {
            (bench.Simulated["a/level"], bench.Simulated["plc/count"]) = (1, 2);
            await bench.Time.Delay(1.Seconds());
            Assert.Equal("04 0A 3F 80 00 00 00 01 00 02 00 03", await bench.Connect().AskAsync(1, "04 0000 0005"));

            bench.Line.SetDead("a");
            await bench.Time.Delay(2.Seconds());
            Assert.Equal("04 0A FF C0 00 00 00 00 00 02 00 02", await bench.Connect().AskAsync(1, "04 0000 0005"));
        },
        Tags);

    [Fact]
    public void AWriteIsAcknowledgedWhenTheDeviceHasAndIsOnRecord() => Run(async (bench, client) =>
    {
        bench.Station("a").ReplyDelay = 80.Ms();
        var before = bench.Time.Elapsed;

        Assert.Equal("06 00 05 00 2A", await client.AskAsync(100, "06 0005 002A"));

        Assert.True(bench.Time.Elapsed - before >= 80.Ms());
        var write = Assert.IsType<WriteTagCommand>(Assert.Single(bench.Records).Command);
        Assert.Equal(
            (new CommandCaller("192.0.2.7", "modbus-server", CommandRole.Operate), "a/level"), (write.Caller, write.Tag));
    });

    [Fact]
    public void AWriteThatTheDeviceDoesNotAcknowledgeIsNotAcknowledged() => Run(async (bench, client) =>
    {
        bench.Line.FailOnce(Fault.LostReply);
        Assert.Equal("86 0B", await client.AskAsync(100, "06 0005 002A"));
        Assert.Equal(1, bench.Sent(11, 6));

        await bench.Time.Delay(5.Seconds());
        bench.Station("a").Refuse("hr:0");
        Assert.Equal("86 04", await client.AskAsync(100, "06 0005 002B"));
    });

    [Fact]
    public void SeveralTagsOfADeviceAreWrittenAsOneCommand() => Run(async (bench, client) =>
    {
        Assert.Equal("10 00 02 00 03", await client.AskAsync(100, "10 0002 0003 06 0001 0000 0096"));
        Assert.Equal("0F 00 07 00 02", await client.AskAsync(100, "0F 0007 0002 01 02"));
        Assert.Equal((65536, 1.5, false, true), Held(bench));

        Assert.Equal("06 00 14 00 01", await client.AskAsync(100, "06 0014 0001"));
        Assert.Equal((65536, 1.5, true, false), Held(bench));
        Assert.Equal(3, bench.Records.Count);

        static (object, object, object, object) Held(Bench bench) =>
            (bench.Simulated["plc/count"], bench.Simulated["plc/speed"], bench.Simulated["plc/run"], bench.Simulated["plc/jog"]);
    });

    [Theory]
    [InlineData("06 0000 4120", "86 02", "only a part of hr:0:f32")]
    [InlineData("10 0001 0003 06 0000 0000 0000", "90 02", "only a part of hr:0:f32")]
    [InlineData("10 0004 0002 04 0000 0000", "90 02", "two devices")]
    [InlineData("10 0005 0002 04 0000 0000", "90 02", "hr:6 is not mapped")]
    [InlineData("06 0014 0002", "86 03", "does not have")]
    [InlineData("05 0007 1234", "85 03", "malformed")]
    [InlineData("16 0005 0000 0001", "96 01", "functions 1 to 6")]
    [InlineData("06 0004 1392", "86 03", "invalid")]
    [InlineData("06 0004 0001", "86 03", "invalid")]
    [InlineData("10 0002 0003 06 0000 0001 1392", "90 03", "invalid")]
    [InlineData("06 0008 0001", "86 02", "denied")]
    [InlineData("06 0009 0001", "86 02", "denied")]
    public void AWrongWriteChangesNothingAndIsLoggedWithItsPeer(string request, string reply, string why) =>
        Run(async (bench, client) =>
    {
        var before = bench.Time.Elapsed;
        var frames = bench.Simulated.Line("net").Requests().Count + bench.Line.Requests().Count;

        Assert.Equal(reply, await client.AskAsync(100, request));

        Assert.Equal(before, bench.Time.Elapsed);
        Assert.Equal(frames, bench.Simulated.Line("net").Requests().Count + bench.Line.Requests().Count);
        Assert.Contains(why, Assert.Single(bench.Log, line => line.Contains("192.0.2.7", StringComparison.Ordinal)),
            StringComparison.Ordinal);
    });

    [Fact]
    public void AReadAfterAWriteShowsTheDeviceAndNotTheLastPoll() => Run(
        async (bench, client) =>
        {
            // The device makes something else of what it is given.
            bench.Station("a").Written += _ => bench.Station("a")["hr:0"] = 40;
            await client.AskAsync(100, "06 0005 002A");
            var before = bench.Sent(11, 3);

            Assert.Equal("03 02 00 28", await client.AskAsync(100, "03 0005 0001"));
            Assert.Equal("03 02 00 28", await client.AskAsync(100, "03 0005 0001"));
            Assert.Equal(before + 1, bench.Sent(11, 3));
            Assert.Equal("04 02 00 28", await client.AskAsync(101, "04 0000 0001"));

            bench.Station("a")["hr:0"] = 41;
            await bench.Time.Delay(1.Seconds());
            Assert.Equal("03 02 00 29", await client.AskAsync(100, "03 0005 0001"));
        },
        """units.101.map."ir:0" = "a/level" """);

    [Fact]
    public void AReloadOfItsTagsKeepsTheConnection() => Run(async (bench, client) =>
    {
        bench.Station("a")["hr:7"] = 70;

        await bench.ReloadAsync(
            Map, Tags.Replace("address = \"hr:0\"", "address = \"hr:7\", every = 1min", StringComparison.Ordinal));
        await bench.Time.Delay(30.Seconds());

        Assert.Equal("03 02 00 46", await client.AskAsync(100, "03 0005 0001"));
    });

    [Fact]
    public void AReloadOfItsMapStartsItAnew() => Run(async (bench, client) =>
    {
        await bench.ReloadAsync("""units.7.map."hr:0" = "b/other" """, """line.devices.b.tags.other = "hr:0" """);
        await bench.Time.Delay(1.Seconds());

        Assert.True(client.IsClosed);
        Assert.Equal("03 02 00 00", await bench.Connect().AskAsync(7, "03 0000 0001"));
        Assert.Equal((ExtensionState.Healthy, 0), (bench.Plant.Extensions[0].State, bench.Plant.Extensions[0].Restarts));
    });

    private static void Run(Func<Bench, VirtualClient, Task> test, string more = "") =>
        Bench.Run($"{Map}\n{more}", bench => test(bench, bench.Connect("192.0.2.7")), Tags);
}
