using Multidrop.History.Codec;
using Multidrop.Json;
using Multidrop.Testing;

namespace Multidrop.History.Tests;

/// <summary>
/// Saved/1.db is a history of format version 1, and Saved/1.jsonl is what it holds. Neither is ever written again: a new version
/// gets files of its own. It has packed and unpacked segments, every kind of value and entry, a capture, a cursor and an id.
/// </summary>
public sealed class SavedFileTests
{
    private const string Tags = Rig.UsualTags + """

        flag = "coil:0", i16 = "hr:3:i16", u32 = "hr:4:u32", i32 = "hr:6:i32", u64 = "hr:8:u64", i64 = "hr:12:i64"
        f32 = "hr:16:f32", f64 = "hr:18:f64", text = "hr:22:text(6)", array = "hr:25:i16[2]"
        """;

    private static readonly string Saved = Repository.PathOf("tests/Multidrop.History.Tests/Saved/1");
    private static readonly WriteTagCommand Write = new(Rig.Anna, "oven/setpoint", 180) { Id = "batch-42" };

    [Fact]
    public void AFileOfVersion1ReadsAsItDid() => Rig.Run(async rig =>
    {
        File.Copy(Saved + ".db", rig.FilePath);

        var lines = await LinesAsync(rig.History);

        // Words may be improved, and fields added.
        var expected = File.ReadAllLines(Saved + ".jsonl");
        Assert.Equal(expected.Length, lines.Count);
        foreach (var (before, now) in expected.Select(Lines.Parse).Zip(lines.Select(Lines.Parse)))
            Assert.All(before.Where(field => field.Key != "message"), field => Assert.Equal(field.Value, now[field.Key]));
        Assert.NotNull(await rig.History.ReadCaptureAsync(1));
    });

    [Fact]
    public void APlantGoesOnWithItsCursorAndItsIds() => Rig.Run(async rig =>
    {
        File.Copy(Saved + ".db", rig.FilePath);
        rig.Tags = Tags;
        await rig.Wait(600);
        await rig.StartAsync();
        var writes = rig.Writes();

        await rig.Plant.ExecuteAsync(Write);
        var unsent = await (await rig.History.OpenCursorAsync("uplink")).ReadAsync(0, long.MaxValue);

        Assert.Empty(writes);
        Assert.Contains(unsent!.Updates, update => update is Sample { Tag: "u64", Value: ulong.MaxValue });
        Assert.Equal(2, (await rig.ValuesAsync("oven/temperature")).Count(value => value is 21.5));
        Assert.Empty(rig.Warnings);
    });

    /// <summary>Cut short, overwritten in part, or with a byte changed.</summary>
    [Fact]
    [Trait("Category", "Fuzz")]
    public void AnyDamageIsToldAndAPlantRecordsAllTheSame() => Rig.Run(async rig =>
    {
        var (original, random) = (File.ReadAllBytes(Saved + ".db"), new Random(1));
        for (var round = 0; round < PlantTesting.FuzzIterations / 20; round++)
        {
            Array.ForEach(Directory.GetFiles(rig.Folder), File.Delete);

            // The header has the marks by which a file is refused.
            var (bytes, place) = (original.ToArray(), random.Next(100, original.Length - 200));
            random.NextBytes(bytes.AsSpan(place, round % 3 == 0 ? 200 : 1));
            File.WriteAllBytes(rig.FilePath, round % 10 == 9 ? bytes[..place] : bytes);

            var failure = await Record.ExceptionAsync(
                () => Task.WhenAll(LinesAsync(rig.History), rig.History.ReadAvailabilityAsync(default)));
            await rig.StartAsync(plant => plant["oven/temperature"] = 7);
            await rig.Wait(4);

            Assert.True(failure is null or MultidropException, $"Round {round}: {failure}");
            Assert.True(rig.Health is { State: ExtensionState.Healthy, Restarts: 0 }, $"Round {round}: {rig.Health}");
            await rig.StopAsync();
        }
    });

    [NeedsFact("sqlite3")]
    public async Task TheManualsQueriesWorkInSqlite3()
    {
        var folder = Directory.CreateTempSubdirectory();
        var file = Path.Combine(folder.FullName, "history.db");
        File.Copy(Saved + ".db", file);
        var manual = await File.ReadAllTextAsync(Repository.PathOf("docs/history.md"));

        var result = await OutsideProgram.RunAsync("sqlite3", "-readonly", file, manual.Split("```sql")[1].Split("```")[0]);
        folder.Delete(recursive: true);

        Assert.Equal((0, ""), (result.ExitCode, result.Errors));
        Assert.Contains("2026-01-05 08:00:00|event||The plant has started.", result.Lines);
        Assert.Contains("anna|http|setpoint|180|done", result.Lines);
        Assert.Contains("oven|temperature|hr:0:i16|f64|°C", result.Lines);
    }

    private static async Task<List<string>> LinesAsync(PlantHistory history)
    {
        List<string> lines = [];
        foreach (var tag in await history.ReadTagsAsync())
        {
            lines.Add(Lines.Write(json => HistoryLines.WriteTag(json, tag)));
            await foreach (var update in history.ReadAsync(tag.Path, default)
                .Where(update => update is not HistoryGap { Cause: GapCause.NotRecorded }))
            {
                lines.Add(Lines.Write(json => HistoryLines.WriteUpdate(json, update)));
            }
        }

        await foreach (var entry in history.ReadJournalAsync(new()))
            lines.Add(Lines.Write(json => HistoryLines.WriteEntry(json, entry)));
        return lines;
    }
}
