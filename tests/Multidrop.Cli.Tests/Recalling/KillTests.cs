using System.Globalization;
using System.Text.Json;
using Multidrop.History;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Recalling;

/// <summary>The real tool records a counter, and is killed at any moment: while it opens, writes or packs.</summary>
public sealed class KillTests
{
    /// <summary>Only a long run, which has its machine to itself, is held to the second.</summary>
    private static readonly int? LongRun =
        int.TryParse(Environment.GetEnvironmentVariable("MULTIDROP_TORTURE_EXCHANGES"), out var exchanges)
            ? exchanges / 10_000 : null;

    [NeedsFact("sqlite3")]
    [Trait("Category", "Torture")]
    public async Task AKillCostsOnlyTheLastMomentsAndTheGapSaysSo()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.SavePlant("tags.count = \"hr:0:u32\"", "}\nmultidrop.history {");
        var counter = 0;
        await using var counting = new Timer(_ => bench.Modbus["hr:0:u32"] = Interlocked.Increment(ref counter), null, 0, 5);
        List<(uint Value, DateTimeOffset Time, DateTimeOffset KilledAt)> printed = [];
        for (var kill = 0; kill < Math.Max(4, LongRun ?? 0); kill++)
        {
            await using var tool = OutsideProgram.Start(Bench.Process("run", plant, "--json"));
            await tool.ReadLineAsync(line => line.Contains("\"good\"", StringComparison.Ordinal));
            if (kill % 4 != 0)
                await RecordedSinceAsync(bench.PathOf("history.db"), Volatile.Read(ref counter));

            // The moment is meant to be any.
            await Task.Delay(Random.Shared.Next(kill % 4 == 0 ? 150 : 1500));
            var killedAt = DateTimeOffset.UtcNow;
            tool.Signal(ProgramSignal.Kill);
            printed.AddRange(ValuesIn(await tool.WaitForExitAsync()).Select(line => (line.Value, line.Time, killedAt)));
        }

        var history = HistoryFile.Open(bench.PathOf("history.db"));
        var recorded = await history.ReadAsync("plc/count", new(printed[0].Time)).ToListAsync();
        var gaps = recorded.OfType<HistoryGap>().ToList();
        var values = recorded.OfType<Sample>().Select(sample => sample.Value).OfType<uint>().ToHashSet();
        var lastCovered = recorded.OfType<Sample>().Last().Time;
        foreach (var (value, time, killedAt) in printed.Where(one => !values.Contains(one.Value)))
        {
            Assert.True(
                time >= lastCovered || gaps.Exists(gap => gap.Time <= time + 100.Ms() && time <= gap.Until),
                $"{value} of {time:O} is missing, and no gap says so.");
            Assert.True(LongRun is null || killedAt - time <= 1.Seconds(), $"{value} was {killedAt - time} old.");
        }

        Assert.Contains(
            await history.ReadJournalAsync(new()).ToListAsync(), entry => entry.Fields.GetValueOrDefault("cause") is "killed");
        Assert.Empty(Directory.GetFiles(bench.PathOf(""), "*.damaged-*"));
        Assert.Equal(
            "ok\n", (await OutsideProgram.RunAsync("sqlite3", bench.PathOf("history.db"), "PRAGMA integrity_check")).Output);
    }

    /// <summary>Waits until the running tool's file has a value that is newer than this one.</summary>
    private static async Task RecordedSinceAsync(string path, int count)
    {
        using var patience = new CancellationTokenSource(60.Seconds());
        while (!File.Exists(path) || (await HistoryFile.Open(path).ReadTagsAsync()).Count == 0
            || !await HistoryFile.Open(path).ReadAsync("plc/count", default)
                .AnyAsync(update => update is Sample { Value: uint value } && value > count))
        {
            await Task.Delay(50, patience.Token);
        }
    }

    /// <summary>The last line may have been cut by the kill.</summary>
    private static IEnumerable<(uint Value, DateTimeOffset Time)> ValuesIn(ProgramResult run) =>
        from text in run.Lines
        where text.Contains("\"good\"}", StringComparison.Ordinal)
        let line = JsonElement.Parse(text)
        select (line.GetProperty("value").GetUInt32(), DateTimeOffset.Parse(line.Field("time"), CultureInfo.InvariantCulture));
}
