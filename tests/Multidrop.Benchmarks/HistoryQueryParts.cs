using System.Diagnostics;
using Multidrop.History;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Benchmarks;

/// <summary>A day of one tag, out of a day of 232 that each change every second.</summary>
internal static class HistoryQueryParts
{
    private const int TagsOfDevice = 116;
    private const int Seconds = 86_400;

    private static readonly string[] Devices = ["a", "b"];

    public static async Task RunAsync()
    {
        var folder = Directory.CreateTempSubdirectory("multidrop-");
        var (ours, theirs) = (Path.Combine(folder.FullName, "history.db"), Path.Combine(folder.FullName, "plain.db"));
        VirtualTime.Run(time => RecordAsync(time, ours), TimeSpan.FromDays(2));
        var history = HistoryFile.Open(ours);
        using (var plain = new PlainSqlite(theirs))
        {
            Fill(plain);
            await Rounds.RunAsync(
                $"A day of one tag, from {Devices.Length * TagsOfDevice * Seconds:N0} samples",
                ["ms", "file, MB"],
                [
                    Timed("The history", ours, Seconds, () => history.ReadAsync("a/t7", default).OfType<Sample>().CountAsync()),
                    Timed("The history, every minute", ours, Seconds / 60, () =>
                        history.ReadSummariesAsync("a/t7", default, TimeSpan.FromMinutes(1)).OfType<HistorySummary>()
                            .CountAsync()),
                    Timed("A row for each sample", theirs, Seconds, () => new(plain.Read(7).Count)),
                ],
                times: 3);
        }

        folder.Delete(recursive: true);
    }

    private static Rival Timed(string name, string path, int expected, Func<ValueTask<int>> query) => new(name, async () =>
    {
        var watch = Stopwatch.StartNew();
        var count = await query();
        return Math.Abs(count - expected) <= 2
            ? [watch.Elapsed.TotalMilliseconds, new FileInfo(path).Length / 1e6]
            : throw new InvalidOperationException($"{name} gave {count} results, not {expected}.");
    });

    /// <summary>The copy is that of a running plant, whose last segment is not packed.</summary>
    private static async Task RecordAsync(VirtualTime time, string copy)
    {
        var path = copy + ".live";
        var tags = Enumerable.Range(0, TagsOfDevice).Select(tag => new TagOptions($"t{tag}", $"hr:{tag}:i16") { Scale = 0.1 })
            .ToList();
        await using var plant = new SimulatedPlant(
            builder => Workers.Add(
                builder.AddHistory(new Dictionary<string, string> { ["path"] = path }),
                Devices.Select(name => new LinkOptions(
                    name, $"tcp://{name}:502")
                { Devices = [new(name, "modbus-tcp") { Tags = [.. tags] }] })),
            time);
        await plant.StartAsync();
        var values = new int[TagsOfDevice];
        await time.Delay(TimeSpan.FromSeconds(0.25));
        for (var second = 0; second < Seconds; second++)
        {
            for (var i = 0; i < values.Length; i++)
                values[i] += Random.Shared.Next(2) == 0 ? -1 : 1;
            foreach (var device in Devices)
                plant.Simulator<ModbusSimulator>(device)[$"hr:0:i16[{TagsOfDevice}]"] = values;
            await time.Delay(TimeSpan.FromSeconds(1));
        }

        File.Copy(path, copy);
        File.Copy(path + "-wal", copy + "-wal");
    }

    /// <summary>In the order in which the samples would have come.</summary>
    private static void Fill(PlainSqlite plain)
    {
        var tags = Devices.Length * TagsOfDevice;
        plain.Execute($"""
            PRAGMA journal_mode = OFF;
            WITH RECURSIVE numbers(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers LIMIT {tags * Seconds})
            INSERT INTO samples SELECT n % {tags}, 1767600000000 + n / {tags} * 1000, random() % 3000 / 10.0 FROM numbers
            """);
        plain.Index();
    }
}
