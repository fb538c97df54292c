using System.Globalization;

namespace Multidrop.ModbusServer.Tests;

/// <summary>Each party asks for an address of its own, so the line's traffic shows who had the turns.</summary>
public sealed class FairnessTests
{
    private const string Units = """
        writes = on
        units { 1.device = a, 2.device = b, 3.device = c }
        """;

    private const string Polled = """
        line.devices.a.tags.fast { address = "hr:1", every = 0s }
        line.devices.b.tags.set { address = "hr:2", access = write }
        """;

    [Theory]
    [InlineData(1, "03 0002 0001", 1)]
    [InlineData(2, "03 0002 0001", 1)]
    [InlineData(2, "06 0002 0001", 1)]
    [InlineData(9, "06 0002 0001", 1)]
    [InlineData(1, "03 0002 0001", 40)]
    public void AFloodGetsOneTurnAsThePollAndTheOtherClientDo(int unit, string request, int connections) => Bench.Run(
        Units + "\nunits.9.map.\"hr:2\" = \"b/set\"",
        async bench =>
        {
            for (var i = 0; i < connections; i++)
                Flood(bench.Connect("192.0.2.66"), unit, request, depth: 16);
            Flood(bench.Connect("192.0.2.7"), 3, "03 0003 0001", depth: 1);

            var turns = await CountTurnsAsync(bench);

            Assert.InRange(turns[1], 100, 1000);
            Assert.InRange(turns[2], turns[1] - 2, turns[1] + 2);
            Assert.InRange(turns[3], turns[1] - 2, turns[1] + 2);
        },
        Polled);

    [Fact]
    public void ManyConnectionsToManyStationsGetTwoTurnsAtMost() => Bench.Run(
        Units,
        async bench =>
        {
            for (var i = 0; i < 30; i++)
                Flood(bench.Connect(), 1 + (i % 3), "03 0002 0001", depth: 4);

            var turns = await CountTurnsAsync(bench);

            Assert.InRange(turns[2], turns[1], (2 * turns[1]) + 2);
        },
        Polled);

    [Fact]
    public void TwoPeersTakeTurnsAtOneStation() => Bench.Run(Units, async bench =>
    {
        for (var i = 0; i < 40; i++)
            Flood(bench.Connect("192.0.2.66"), 1, "03 0002 0001", depth: 4);
        Flood(bench.Connect("192.0.2.7"), 1, "03 0003 0001", depth: 1);

        var turns = await CountTurnsAsync(bench);

        Assert.InRange(turns[3], turns[2] - 2, turns[2] + 2);
    });

    [Fact]
    public void AFloodOfMappedWritesLeavesAPlcItsPolls() => Bench.Run(
        """units.9 { writes = on, map."hr:0" = "plc/set" }""",
        async bench =>
        {
            var samples = bench.Plant.Subscribe("plc/fast").Gather();
            Flood(bench.Connect(), 9, "06 0000 0001", depth: 16);
            await bench.Time.Delay(2.Seconds());

            Assert.InRange(bench.Records.Count, 20, samples.Count + 2);
            Assert.All(bench.Records, record => Assert.Null(record.Error));
        },
        """net.devices.plc.tags { fast { address = D0, every = 10ms }, set { address = D1, access = write } }""",
        bench => bench.Simulated.Simulator<Melsec.MelsecSimulator>("plc").ReplyDelay = 20.Ms());

    [Fact]
    public void AFloodAlternatesWithWorkThatNeedsTheDeviceToItself() => Bench.Run(
        "units.1.device = recorder",
        async bench =>
        {
            for (var host = 1; host <= 4; host++)
                Flood(bench.Connect($"192.0.2.{host}"), 1, "03 0031 0002", depth: 4);

            var turns = await CountTurnsAsync(bench);

            Assert.Equal(2, turns.Count);
            Assert.InRange(turns.Values.Max() - turns.Values.Min(), 0, 2);
        },
        "line.devices.recorder { driver = logoprint, station = 20, reset-check = 1ms }");

    [Fact]
    public void TheProgramsOwnWriteGoesBeforeTheClients() => Bench.Run(
        Units,
        async bench =>
        {
            for (var host = 1; host <= 8; host++)
                Flood(bench.Connect($"192.0.2.{host}"), 1 + (2 * (host % 2)), "03 0003 0001", depth: 2);
            await bench.Time.Delay(1.Seconds());
            var before = bench.Line.Requests().Count;

            await bench.Plant.WriteAsync("b/set", 5);

            Assert.StartsWith("0C 06", bench.Line.Requests()[before], StringComparison.Ordinal);
        },
        Polled);

    [Fact]
    public void EightClientsLeaveTheLineNoMoreThanItsSilence() => Bench.Run(Units, async bench =>
    {
        for (var i = 0; i < 8; i++)
            Flood(bench.Connect(), 1, "03 0000 000A", depth: 1);
        await bench.Time.Delay(2.Seconds());

        var pauses = bench.Line.Traffic.Where(frame => frame.FromHost).Skip(1).Select(frame => frame.SilenceBefore).ToList();
        Assert.NotEmpty(pauses);
        Assert.All(pauses, pause => Assert.InRange(pause.TotalSeconds, 35.0 / 19200, 35.1 / 19200));
    });

    [Fact]
    public void TheTableShowsEachClientsShareOfTheLineWithItsTimeouts() => Bench.Run(
        Units,
        async bench =>
        {
            bench.Line.SetDead("b");
            var (quick, unlucky, idle) = (bench.Connect("192.0.2.1"), bench.Connect("192.0.2.2"), bench.Connect("192.0.2.3"));
            Flood(quick, 1, "03 0000 0001", depth: 1);
            Flood(unlucky, 2, "03 0000 0001", depth: 1);
            var passing = bench.Connect("192.0.2.4");
            await passing.AskAsync(3, "06 0000 0001");
            passing.Leave();
            await bench.Time.Delay(20.Seconds());

            var table = bench.Plant.Extensions.Single().Table!;
            int Share(int row) => int.Parse(table.Rows[row][^1]["line ".Length..^1], CultureInfo.InvariantCulture);
            Assert.Equal([quick.Name, unlucky.Name, idle.Name, "192.0.2.4, closed"], table.Rows.Select(row => row[0]));
            Assert.InRange(Share(0), 5, 12);
            Assert.InRange(Share(1), 80, 95);
            Assert.Equal([idle.Name, "0", "0.0", "0", "0", ""], table.Rows[2]);
            Assert.Equal(["1", "0.0", "1", "0", "line 0%"], table.Rows[3].Skip(1));
            Assert.Equal(table.Rows[1][1], table.Rows[1][4]);
        },
        "line.offline-after = 1000000");

    private static void Flood(VirtualClient client, int unit, string request, int depth)
    {
        async Task AskForEverAsync()
        {
            // A plant that is stopping answers in no time, and virtual time would stand still for ever.
            while (await client.AskAsync(unit, request) is not ("closed" or "83 0A" or "86 0A"))
                continue;
        }

        for (var i = 0; i < depth; i++)
            _ = AskForEverAsync();
    }

    /// <summary>The frames of five seconds, by their address.</summary>
    private static async Task<Dictionary<int, int>> CountTurnsAsync(Bench bench)
    {
        var before = bench.Line.Requests().Count;
        await bench.Time.Delay(5.Seconds());
        return bench.Line.Requests().Skip(before).CountBy(frame => Frames.Word(Frames.Bytes(frame), 2)).ToDictionary();
    }
}
