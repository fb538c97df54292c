namespace Multidrop.ModbusServer.Tests;

public sealed class MaxAgeTests
{
    private const string Units = """
        writes = on, max-age = 1s
        units { 0.device = all, 1.device = a, 2 { device = a, max-age = 0s }, 3.device = b, 9.map."hr:0" = "a/set" }
        """;

    private const string Tag = """line.devices.a.tags.set { address = "hr:1", access = write }""";
    private const string Read = "03 0001 0001";

    [Fact]
    public void TenClientsCostTheLineNoMoreThanOne() => Bench.Run(
        Units,
        async bench =>
        {
            bench.Station("a")["hr:1"] = 7;
            var clients = Enumerable.Range(1, 10).Select(host => bench.Connect($"192.0.2.{host}")).ToList();

            for (var round = 1; round <= 3; round++)
            {
                Assert.All(await Task.WhenAll(clients.Select(one => one.AskAsync(1, Read))),
                    reply => Assert.Equal("03 02 00 07", reply));
                Assert.Equal(round, bench.Sent(11, 3));
                await bench.Time.Delay(1001.Ms());
            }
        },
        Tag);

    [Fact]
    public void NorDoTheyWhereSeveralRequestsCanBeInFlight() => Bench.Run(
        "units.1 { device = d, max-age = 1s }",
        async bench =>
        {
            bench.Station("d").ReplyDelay = 10.Ms();

            await Task.WhenAll(Enumerable.Range(1, 10).Select(host => bench.Connect($"192.0.2.{host}").AskAsync(1, Read)));

            Assert.Single(bench.Simulated.Line("tcp").Requests());
        },
        """tcp { endpoint = "tcp://127.0.0.1:502", in-flight = 8, devices.d.driver = modbus-tcp }""");

    [Fact]
    public void AnyPartOfWhatWasPolledIsAnsweredFromIt() => Bench.Run(
        "units.1 { device = a, max-age = 2s }",
        async bench =>
        {
            (bench.Station("a")["hr:10[4]"], bench.Station("a")["coil:3[12]"]) = ("1,2,3,4", "0,0,0,0,0,0,1,0,1,1,0,0");
            var client = bench.Connect();
            await client.AskAsync(1, "04 0000 0001");
            await bench.Time.Delay(1.Seconds());
            var before = bench.Line.Requests().Count;

            Assert.Equal("03 04 00 02 00 03", await client.AskAsync(1, "03 000B 0002"));
            Assert.Equal("01 01 0D", await client.AskAsync(1, "01 0009 0004"));
            Assert.Equal(before, bench.Line.Requests().Count);

            // No reply is put together from two.
            Assert.Equal("03 04 00 04 00 00", await client.AskAsync(1, "03 000D 0002"));
            Assert.Equal(before + 1, bench.Line.Requests().Count);
        },
        """line.devices.a.tags { words = "hr:10[4]", bits = "coil:3[12]" }""");

    [Fact]
    public void AUnitWithoutItAlwaysAsks() => Bench.Run(
        Units,
        async bench =>
        {
            var client = bench.Connect();
            await client.AskAsync(1, Read);
            bench.Station("a")["hr:1"] = 7;

            Assert.Equal("03 02 00 00", await client.AskAsync(1, Read));
            Assert.Equal("03 02 00 07", await client.AskAsync(2, Read));
        },
        Tag);

    [Theory]
    [InlineData("passed")]
    [InlineData("mapped")]
    [InlineData("broadcast")]
    [InlineData("unanswered")]
    [InlineData("by name")]
    [InlineData("typed client")]
    [InlineData("the program's broadcast")]
    public void AWriteByAnyRouteInvalidates(string route) => Bench.Run(
        Units,
        async bench =>
        {
            var (reader, writer) = (bench.Connect(), bench.Connect("192.0.2.7"));
            Assert.Equal("03 02 00 00", await reader.AskAsync(1, Read));
            if (route == "unanswered")
                bench.Line.FailOnce(Fault.LostReply);

            await (route switch
            {
                "mapped" => writer.AskAsync(9, "06 0000 0005"),
                "broadcast" => Task.WhenAny(writer.AskAsync(0, "06 0001 0005"), bench.Time.Delay(20.Ms())),
                "by name" => bench.Plant.WriteAsync("a/set", 5),
                "typed client" => bench.Plant.Device<ModbusClient>("a").WriteRegisterAsync(1, 5),
                "the program's broadcast" => bench.Plant.Device<ModbusClient>("all").WriteRegisterAsync(1, 5),
                _ => writer.AskAsync(2, "06 0001 0005"),
            });

            Assert.Equal("03 02 00 05", await reader.AskAsync(1, Read));
        },
        Tag);

    [Fact]
    public void AWriteToAnotherStationDoesNot() => Bench.Run(
        Units,
        async bench =>
        {
            var client = bench.Connect();
            await client.AskAsync(1, Read);
            await client.AskAsync(3, "06 0001 0005");
            await client.AskAsync(1, Read);

            Assert.Equal(1, bench.Sent(11, 3));
        },
        Tag);

    [Fact]
    public void NothingIsKeptFromBeforeALostConnection() => Bench.Run(
        "units.1 { device = a, max-age = 1h }",
        async bench =>
        {
            var client = bench.Connect();
            await client.AskAsync(1, Read);
            bench.Line.Unplug();
            await bench.Time.Delay(10.Ms());
            Assert.Equal("83 0A", await client.AskAsync(1, Read));

            bench.Station("a")["hr:1"] = 7;
            bench.Line.Plug();
            await bench.Time.Delay(10.Seconds());
            Assert.Equal("03 02 00 07", await client.AskAsync(1, Read));
        });
}
