using System.Diagnostics;

namespace Multidrop.ModbusServer.Tests;

public sealed class PassThroughTests
{
    private const string Units = """
        writes = on
        units { 0.device = all, 1.device = a, 2.device = b, 3.device = c }
        """;

    [Theory]
    [InlineData("01 0002 0003", "01 01 05")]
    [InlineData("02 0000 0009", "02 02 00 01")]
    [InlineData("03 0004 0002", "03 04 12 34 56 78")]
    [InlineData("04 0001 0001", "04 02 00 07")]
    [InlineData("05 0001 FF00", "05 00 01 FF 00")]
    [InlineData("06 0001 ABCD", "06 00 01 AB CD")]
    [InlineData("07", "07 00")]
    [InlineData("08 0000 A537", "08 00 00 A5 37")]
    [InlineData("0F 0001 0003 01 05", "0F 00 01 00 03")]
    [InlineData("10 0001 0002 04 0001 0002", "10 00 01 00 02")]
    [InlineData("14 07 06 0001 0000 0001", "14 04 03 06 00 00")]
    [InlineData("16 0004 FF00 0001", "16 00 04 FF 00 00 01")]
    [InlineData("17 0004 0002 0005 0001 02 0009", "17 04 12 34 00 09")]
    [InlineData("18 0000", "18 00 02 00 00")]
    [InlineData("2B 0E 04 02", "2B 0E 04 82 00 00 01 02 03 31 2E 30")]
    [InlineData("41 01", "C1 01")]
    public void EveryFunctionReachesItsStationAndItsReplyComesBack(string request, string reply) =>
        Bench.Run(Units, async bench =>
    {
        var station = bench.Station("a");
        (station["coil:2[3]"], station["di:8"], station["hr:4:u32"], station["ir:1"]) = ("1,0,1", true, 0x12345678, 7);

        Assert.Equal(reply, await bench.Connect().AskAsync(1, request));
        Assert.StartsWith(
            $"0B {Frames.Spell(Frames.Bytes(request))}", Assert.Single(bench.Line.Requests()), StringComparison.Ordinal);
    });

    [Theory]
    [InlineData("modbus-ascii", "/dev/ttyUSB1")]
    [InlineData("modbus-rtu", "udp://127.0.0.1:4001")]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502")]
    [InlineData("logoprint", "/dev/ttyUSB1")]
    public void AnyModbusDriverAndCarrierWillDo(string driver, string endpoint) => Bench.Run(
        "units.9 { device = d, writes = on }",
        async bench =>
        {
            var client = bench.Connect();

            Assert.Equal("10 00 7E 00 01", await client.AskAsync(9, "10 007E 0001 02 4142"));
            Assert.Equal("03 02 41 42", await client.AskAsync(9, "03 007E 0001"));
        },
        $"other {{ endpoint = \"{endpoint}\", devices.d {{ driver = {driver}, station = 5 }} }}");

    [Fact]
    public void EnronRegistersComeAtTheirOwnSize() => Bench.Run(
        "units.1.device = a",
        async bench =>
        {
            bench.Station("a")["hr:7001:f32"] = 1.5f;

            Assert.Equal("03 04 3F C0 00 00", await bench.Connect().AskAsync(1, "03 1B59 0001"));
        },
        "line.devices.a.register-size = 32");

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(0x7B)]
    public void AStationsExceptionComesBackAsItIs(byte code) => Bench.Run(Units, async bench =>
    {
        bench.Station("a").Refuse("hr:9", code);
        var client = bench.Connect();

        Assert.Equal($"83 {code:X2}", await client.AskAsync(1, "03 0009 0001"));
        Assert.Equal($"86 {code:X2}", await client.AskAsync(1, "06 0009 0001"));
        Assert.Equal(code, Assert.Single(bench.Records).Error?.Code);
    });

    [Theory]
    [InlineData("03 0000 0000", "83 03")]
    [InlineData("03 0000 007E", "83 03")]
    [InlineData("03 FFFF 0002", "83 02")]
    [InlineData("03 0000", "83 03")]
    [InlineData("03 0000 0001 00", "83 03")]
    [InlineData("10 0000 0002 02 0001", "90 03")]
    [InlineData("17 0000 0000 0000 0001 02 0001", "97 03")]
    [InlineData("00", "80 01")]
    [InlineData("83 02", "83 01")]
    [InlineData("08 0004 0000", "88 01")]
    public void WhatNoStationShouldBeSentCostsTheLineNothing(string request, string reply) => Bench.Run(Units, async bench =>
    {
        Assert.Equal(reply, await bench.Connect().AskAsync(1, request));
        Assert.Empty(bench.Line.Requests());
    });

    [Fact]
    public void SilenceIs11AndComesAtOnceWhenTheStationIsKnownToBeOffline() => Bench.Run(Units, async bench =>
    {
        bench.Line.SetDead("a");
        var client = bench.Connect();
        Assert.Equal("83 0B", await client.AskAsync(1, "03 0000 0001"));
        Assert.Equal("83 0B", await client.AskAsync(1, "03 0000 0001"));

        // Not even the same peer's other requests hold it up.
        var others = Task.WhenAll(bench.Connect().AskAsync(2, "03 0000 007D"), bench.Connect().AskAsync(3, "03 0000 007D"));
        var before = bench.Time.Elapsed;
        Assert.Equal("83 0B", await client.AskAsync(1, "03 0000 0001"));
        Assert.Equal(before, bench.Time.Elapsed);

        await others;
        bench.Line.Mend();
        await bench.Time.Delay(10.Seconds());
        Assert.Equal("03 02 00 00", await client.AskAsync(1, "03 0000 0001"));
    });

    [Fact]
    public void AnOfflineStationIsProbedWithWhatClientsAskForNow() => Bench.Run(Units, async bench =>
    {
        bench.Line.SetDead("a");
        var client = bench.Connect();
        await client.AskAsync(1, "03 0900 0001");
        await client.AskAsync(1, "03 0900 0001");

        await client.AskAsync(1, "04 0007 0002");
        await bench.Time.Delay(10.Seconds());

        Assert.StartsWith("0B 04 00 07 00 02", bench.Line.Requests()[^1], StringComparison.Ordinal);
    });

    [Fact]
    public void AClientsAddressDoesNotPushThePlantsOwnOutOfTheProbes() => Bench.Run(
        Units,
        async bench =>
        {
            await bench.Time.Delay(5.Seconds());
            await bench.Connect().AskAsync(1, "04 0900 0001");
            await bench.Time.Delay(30.Seconds());

            Assert.Equal(["0B 03 00 05", "0B 04 09 00"], bench.Line.Requests()[^2..].Select(frame => frame[..11]).Order());
        },
        "line.devices.a.tags.own = \"hr:5\"",
        bench => bench.Line.SetDead("a"));

    [Fact]
    public void ADeadLinkAndAnUnknownUnitAre10() => Bench.Run(Units, async bench =>
    {
        bench.Line.Unplug();
        await bench.Time.Delay(10.Ms());
        var client = bench.Connect();

        Assert.Equal("83 0A", await client.AskAsync(1, "03 0000 0001"));
        Assert.Equal("86 0A", await client.AskAsync(1, "06 0000 0001"));
        Assert.Equal("83 0A", await client.AskAsync(77, "03 0000 0001"));
        Assert.Equal("86 0A", await client.AskAsync(77, "06 0000 0001"));
        Assert.Contains(bench.Log, line => line.Contains($"{client.Name} may not write to unit 77", StringComparison.Ordinal));
    });

    [Fact]
    public void AnUnansweredWriteGoesOnTheWireOnceEvenWithRetryWrites() => Bench.Run(
        Units,
        async bench =>
        {
            bench.Line.FailOnce(Fault.LostReply);

            Assert.Equal("86 0B", await bench.Connect("192.0.2.7").AskAsync(1, "06 0001 0005"));
            await bench.Time.Delay(5.Seconds());

            Assert.Equal(1, bench.Sent(11, 6));
            var record = Assert.Single(bench.Records);
            Assert.Equal(new("192.0.2.7", "modbus-server", CommandRole.Engineer), record.Command.Caller);
            Assert.Equal(ErrorKind.OutcomeUnknown, record.Error?.Kind);
            Assert.Equal("00010005", Assert.IsType<OperationCommand>(record.Command).Arguments["data"]);
        },
        "line { retry-writes = on, retries = 3 }");

    [Fact]
    public void ALateReplyIsNotGivenToTheNextClient() => Bench.Run(
        Units,
        async bench =>
        {
            bench.Station("a")["hr:0[2]"] = "111,222";
            bench.Line.FailOnce(Fault.LateReply);

            var replies = await Task.WhenAll(
                bench.Connect().AskAsync(1, "03 0000 0001"), bench.Connect("192.0.2.7").AskAsync(1, "03 0001 0001"));

            Assert.Equal(["83 0B", "03 02 00 DE"], replies);
        },
        "line.retries = 0");

    [Fact]
    public void TheRequestsOfAClientThatHasGoneAreNotSent() => Bench.Run(Units, async bench =>
    {
        var busy = bench.Connect("192.0.2.7").AskAsync(2, "03 0000 007D");
        await bench.Time.Delay(10.Ms());
        var client = bench.Connect();
        _ = (client.AskAsync(1, "06 0001 0005"), client.AskAsync(1, "03 0001 0001"), client.AskAsync(1, "06 0001 0006"));
        await bench.Time.Delay(10.Ms());

        client.Leave();
        await busy;
        await bench.Time.Delay(1.Seconds());

        Assert.Single(bench.Line.Requests());
        Assert.Equal([ErrorKind.Timeout, ErrorKind.Timeout], bench.Records.Select(record => record.Error?.Kind));
    });

    [Fact]
    public void AWriteIsNotSentIfItsClientsEndCameWithIt() => Bench.Run(Units, async bench =>
    {
        var client = bench.Connect();
        _ = client.AskAsync(1, "06 0001 0005");
        client.Leave();
        await bench.Time.Delay(1.Seconds());

        Assert.Empty(bench.Line.Requests());
        Assert.Single(bench.Records);
    });

    [Fact]
    public void NothingIsSentAfterRequestTimeout() => Bench.Run($"{Units}\nrequest-timeout = 50ms", async bench =>
    {
        var busy = bench.Plant.Device<ModbusClient>("b").ReadHoldingRegistersAsync(0, 125);
        await bench.Time.Delay(10.Ms());

        Assert.Equal("86 0B", await bench.Connect().AskAsync(1, "06 0001 0005"));
        await busy;
        await bench.Time.Delay(1.Seconds());
        Assert.Equal(0, bench.Sent(11, 6));
    });

    [Fact]
    public void ABroadcastIsSentOnceAndNotAnswered() => Bench.Run(Units, async bench =>
    {
        var client = bench.Connect();
        var broadcast = client.AskAsync(0, "06 0001 0005");

        Assert.Equal("03 02 00 05", await client.AskAsync(2, "03 0001 0001"));
        Assert.Equal("83 01", await client.AskAsync(0, "03 0001 0001"));
        Assert.False(broadcast.IsCompleted);
        Assert.Equal(1, bench.Sent(0, 6));
    });

    [Theory]
    [InlineData("03 0000 0001", "modbus-server read", "modbus-rtu pass-read")]
    [InlineData("06 0000 0001", "modbus-server write", "modbus-rtu pass-write")]
    public void ARequestIsASpanDownToItsExchange(string request, string name, string call) => Bench.Run(Units, async bench =>
    {
        var (thread, spans) = (Environment.CurrentManagedThreadId, new List<Activity>());
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Multidrop",
            Sample = (ref _) => Environment.CurrentManagedThreadId == thread ? ActivitySamplingResult.AllData : default,
            ActivityStopped = span =>
            {
                if (Environment.CurrentManagedThreadId == thread)
                    spans.Add(span);
            },
        };
        ActivitySource.AddActivityListener(listener);
        bench.Station("a").Refuse("hr:0");

        await bench.Connect("192.0.2.7").AskAsync(1, request);

        Assert.Equal(["exchange", call, name], spans.Select(span => span.OperationName));
        Assert.Equal([spans[1].SpanId, spans[2].SpanId, default], spans.Select(span => span.ParentSpanId));
        Assert.Equal("hr:0[1]", spans[1].GetTagItem("multidrop.address"));
        Assert.Equal(("192.0.2.7", 2), (spans[2].GetTagItem("client.address"), spans[2].GetTagItem("multidrop.error.code")));
        Assert.True(spans[2].Duration >= spans[0].Duration);
    });
}
