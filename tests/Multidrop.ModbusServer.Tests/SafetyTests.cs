namespace Multidrop.ModbusServer.Tests;

public sealed class SafetyTests
{
    private const string Unit = "units.1.device = a";
    private const string Read = "03 0000 0001";
    private const string Zero = "03 02 00 00";
    private const string Write = "06 00 00 00 05";

    [Theory]
    [InlineData("05 0000 FF00")]
    [InlineData("06 0000 0001")]
    [InlineData("08 000A 0000")]
    [InlineData("0C")]
    [InlineData("0F 0000 0001 01 01")]
    [InlineData("10 0000 0001 02 0001")]
    [InlineData("15 09 06 0001 0000 0001 0001")]
    [InlineData("16 0000 0000 0001")]
    [InlineData("17 0000 0001 0000 0001 02 0001")]
    [InlineData("18 0000")]
    [InlineData("2B 0D 00")]
    [InlineData("41")]
    public void UnlessSetWhatIsNotKnownToBeAReadIsDeniedAndOnRecord(string request) => Bench.Run(Unit, async bench =>
    {
        Assert.Equal($"{Frames.Bytes(request)[0] | 0x80:X2} 01", await bench.Connect("192.0.2.7").AskAsync(1, request));

        Assert.Empty(bench.Line.Requests());
        var record = Assert.Single(bench.Records);
        Assert.Equal(("192.0.2.7", ErrorKind.Denied), (record.Command.Caller.Name, record.Error?.Kind));
    });

    [Theory]
    [InlineData("", "192.0.2.7", false)]
    [InlineData("writes = on", "192.0.2.7", true)]
    [InlineData("units.1.writes = on, units.2.writes = on", "192.0.2.7", true)]
    [InlineData("units.3.writes = on", "192.0.2.7", false)]
    [InlineData("writes = on, units.1.writes = off, units.2.writes = off", "192.0.2.7", false)]
    [InlineData("writers = [\"192.0.2.7\"]", "192.0.2.7", false)]
    [InlineData("writes = on, writers = [\"192.0.2.7\"]", "192.0.2.7", true)]
    [InlineData("writes = on, writers = [\"192.0.2.7\"]", "::ffff:192.0.2.7", true)]
    [InlineData("writes = on, writers = [\"192.0.2.7\"]", "192.0.2.8", false)]
    [InlineData("writes = on, writers = [\"2001:db8::/32\", \"192.0.2.0/29\"]", "192.0.2.7", true)]
    [InlineData("writes = on, writers = []", "127.0.0.1", false)]
    public void OnlyAWriterWritesAndOnlyWhereWritesAreOn(string settings, string peer, bool isAllowed) => Bench.Run(
        $"units {{ 1.device = a, 2.map.\"hr:0\" = \"b/set\", 3.device = c }}\n{settings}",
        async bench =>
        {
            var client = bench.Connect(peer);

            Assert.Equal(isAllowed ? Write : "86 01", await client.AskAsync(1, Write));
            Assert.Equal(isAllowed ? Write : "86 01", await client.AskAsync(2, Write));
            Assert.Equal(isAllowed ? 2 : 0, bench.Line.Requests().Count);
            Assert.Equal(2, bench.Records.Count);
        },
        """line.devices.b.tags.set { address = "hr:0", access = write }""");

    [Fact]
    public void OnlyAPeerConnectsAndAFloodOfOthersDoesNotFillTheLog() =>
        Bench.Run($"{Unit}, peers = [\"192.0.2.0/24\"]", async bench =>
    {
        Assert.All(Enumerable.Range(0, 1000), _ => Assert.True(bench.Connect("198.51.100.1").IsClosed));

        Assert.Equal(Zero, await bench.Connect("192.0.2.7").AskAsync(1, Read));
        Assert.Equal(20, bench.Log.Count(line => line.Contains("not among the peers", StringComparison.Ordinal)));
    });

    [Fact]
    public void AtTheLimitAPeerMakesRoomForOthersAndReplacesOnlyItsOwnAbandonedConnections() => Bench.Run(
        $"{Unit}, max-connections = 3",
        async bench =>
        {
            VirtualClient[] greedy = [.. Enumerable.Range(0, 4).Select(_ => bench.Connect("192.0.2.66"))];
            Assert.Equal([false, false, false, true], greedy.Select(client => client.IsClosed));

            await Task.WhenAll(greedy[0].AskAsync(1, Read), greedy[2].AskAsync(1, Read));
            var scada = bench.Connect("192.0.2.7");
            Assert.Equal([false, true, false, true], greedy.Select(client => client.IsClosed));
            Assert.True(bench.Connect("192.0.2.7").IsClosed);

            await bench.Time.Delay(10.Seconds());
            Assert.Equal(Zero, await bench.Connect("192.0.2.7").AskAsync(1, Read));
            Assert.True(scada.IsClosed);
        });

    [Fact]
    public void PipelinedRequestsAreServedInOrderAndThoseBeyondTheLimitAreBusy() => Bench.Run(
        $"{Unit}, writes = on, max-pipelined = 3",
        async bench =>
        {
            var client = bench.Connect();

            var replies = await Task.WhenAll(((string[])[Read, Write, Read, Write, Read]).Select(pdu => client.AskAsync(1, pdu)));

            Assert.Equal([Zero, Write, "03 02 00 05", "86 06", "83 06"], replies);
            Assert.Equal(3, bench.Line.Requests().Count);
            Assert.Equal("03 02 00 05", await client.AskAsync(1, Read));
        });

    [Fact]
    public void AnIdleConnectionIsEndedAndABusyOneIsNot() => Bench.Run($"{Unit}, idle-timeout = 20s", async bench =>
    {
        var (idle, busy) = (bench.Connect(), bench.Connect());
        for (var i = 0; i < 3; i++)
        {
            await bench.Time.Delay(8.Seconds());
            Assert.Equal(Zero, await busy.AskAsync(1, Read));
        }

        Assert.True(idle.IsClosed);
    });

    [Theory]
    [InlineData(100, true)]
    [InlineData(1500, false)]
    public void ADrippedWriteIsServedOnlyWithinRequestTimeout(int pause, bool isServed) =>
        Bench.Run($"{Unit}, writes = on", async bench =>
    {
        var client = bench.Connect();
        foreach (var one in Frames.Request(1, 1, Frames.Bytes(Write)))
        {
            client.Send([one]);
            await bench.Time.Delay(pause.Ms());
        }

        Assert.Equal((isServed ? 1 : 0, !isServed), (bench.Sent(11, 6), client.IsClosed));
    });

    [Theory]
    [InlineData("0001 0001 0006 01 06 0000 0005")]
    [InlineData("0001 0000 0001 01")]
    [InlineData("0001 0000 00FF 01 06")]
    [InlineData("01 06 0000 0005 49 C9")]
    [InlineData("50 4F 53 54 20 2F 20 48 54 54 50")]
    public void WhatIsNotModbusTcpEndsItsConnectionAndNothingBehindItIsServed(string bytes) => Bench.Run(
        $"{Unit}, writes = on",
        async bench =>
        {
            var client = bench.Connect();
            client.Send([.. Frames.Bytes(bytes), .. Frames.Request(2, 1, Frames.Bytes(Write))]);
            await bench.Time.Delay(1.Seconds());

            Assert.True(client.IsClosed);
            Assert.Empty(bench.Line.Requests());
        });

    [Fact]
    public void AClientThatTakesNoRepliesLosesItsConnection() => Bench.Run(Unit, async bench =>
    {
        var client = bench.Connect();
        client.TakesReplies = false;

        Assert.Equal(["closed", "closed"], await Task.WhenAll(client.AskAsync(1, Read), client.AskAsync(1, Read)));
        await bench.Time.Delay(1.Seconds());
        Assert.Single(bench.Line.Requests());
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DeniedWritesCannotFloodTheRecord(bool reconnects) => Bench.Run($"{Unit}, max-connections = 10", async bench =>
    {
        var client = bench.Connect("192.0.2.66");
        for (var i = 0; i < 5000; i++)
        {
            _ = client.AskAsync(1, Write);
            await bench.Time.Delay(1.Ms());
            if (!reconnects)
                continue;
            client.Leave();
            client = bench.Connect("192.0.2.66");
        }

        // A burst of twenty, ten a second, and one for each connection that is being held.
        Assert.InRange(bench.Records.Count, 70, 81);
        Assert.Equal(Zero, await bench.Connect("192.0.2.7").AskAsync(1, Read));
    });
}
