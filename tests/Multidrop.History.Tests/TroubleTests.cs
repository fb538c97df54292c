using Multidrop.History.Storage;
using Multidrop.Testing;

namespace Multidrop.History.Tests;

/// <summary>Whatever happens to the disk or the file, the polls go on and the record tells the truth.</summary>
public sealed class TroubleTests
{
    private static readonly string ManyTags = string.Join(
        '\n', Enumerable.Range(0, 30).Select(i => $"t{i} = \"hr:{4 * i}:u64\""));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AShortFailureDegradesHealthAndLosesNothing(bool hangs) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        (rig.Disk.Hangs, rig.Disk.Failure) = (hangs, hangs ? null : new IOException("No space left on device."));

        await rig.PlayAsync("oven/temperature", 1, 2, 3, 4);
        Assert.Equal((ExtensionState.Degraded, 4.0), (rig.Health.State, rig.Plant.Latest("oven/temperature")!.Value));
        Assert.Contains(hangs ? "slow" : "No space", rig.Health.Reason, StringComparison.Ordinal);
        rig.Disk.Mend();
        await rig.Wait(2);

        Assert.Equal(ExtensionState.Healthy, rig.Health.State);
        Assert.Equal([0.0, 1.0, 2.0, 3.0, 4.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Single(await rig.EventsAsync("history-resumed"));
    });

    [Fact]
    public void ALongFailureIsAGapAfterWhichEachTagHasItsValueAgain() => Rig.Run(async rig =>
    {
        (rig.Tags, rig.Settings) = (ManyTags, "limit = 1MB");
        await rig.StartAsync();
        rig.Disk.Failure = new UnauthorizedAccessException("Read-only file system.");

        await ChurnAsync(rig, 2200);
        await rig.PlayAsync("drive/speed", 9);
        rig.Disk.Mend();
        await rig.Wait(3);

        Assert.Equal([GapCause.Disk, (ushort)9], (await rig.ValuesAsync("drive/speed")).TakeLast(2));
        Assert.Equal("disk", Assert.Single(await rig.JournalAsync(JournalKind.Gap)).Fields["cause"]);
        Assert.Equal(ExtensionState.Healthy, rig.Health.State);
    });

    [Fact]
    public void TheLimitHoldsAfterEveryWriteAndWhatItDropsUnsentIsTold() => Rig.Run(async rig =>
    {
        (rig.Tags, rig.Settings) = (ManyTags, "limit = 1MB");
        long most = 0;
        rig.Disk.AfterWrite = () => most = Math.Max(most, rig.BytesOnDisk);
        await rig.StartAsync();
        await rig.History.OpenCursorAsync("uplink");

        await ChurnAsync(rig, 3000);

        Assert.InRange(most, 600_000, 1_000_000);
        Assert.Equal(rig.Plant.Latest("oven/t7")!.Value, (await rig.ValuesAsync("oven/t7"))[^1]);
        Assert.Single(await rig.EventsAsync("plant-started"));
        Assert.Single(await rig.EventsAsync("history-full"));
        Assert.Equal("uplink", Assert.Single(await rig.EventsAsync("history-dropped")).Fields["cursor"]);
        Assert.Equal(2, rig.Warnings.Count);
    });

    [Fact]
    public void ALoweredLimitShrinksTheFile() => Rig.Run(async rig =>
    {
        (rig.Tags, rig.Settings) = (ManyTags, "limit = 3MB");
        await rig.StartAsync();
        await ChurnAsync(rig, 4200);
        await rig.StopAsync();
        Assert.True(rig.BytesOnDisk > 1_100_000);

        rig.Settings = "limit = 1MB";
        await rig.StartAsync();

        Assert.InRange(rig.BytesOnDisk, 500_000, 1_000_000);
        Assert.Equal(ExtensionState.Healthy, rig.Health.State);
    });

    [Fact]
    public void AReaderThatNeverEndsCannotMakeTheLogOutgrowTheLimit() => Rig.Run(async rig =>
    {
        (rig.Tags, rig.Settings) = (ManyTags, "limit = 1MB");
        await rig.StartAsync();
        using (var reader = Database.OpenToRead(rig.FilePath))
        {
            reader.Execute("BEGIN");
            reader.Number("SELECT count(*) FROM journal");
            while (rig.Health.State == ExtensionState.Healthy)
                await ChurnAsync(rig, 5);
            Assert.Contains("Another program has been reading it", rig.Health.Reason, StringComparison.Ordinal);
            Assert.InRange(new FileInfo(rig.FilePath + "-wal").Length, 0, 250_000);
        }

        await rig.Wait(2);
        Assert.Equal(ExtensionState.Healthy, rig.Health.State);
    });

    [Fact]
    public void KeepDropsOldEntriesToo() => Rig.Run(async rig =>
    {
        rig.Settings = "keep = 20s";
        await rig.StartAsync();

        await rig.Wait(25);

        Assert.Empty(await rig.JournalAsync());
    });

    [Theory]
    [InlineData(0)]
    [InlineData(2048)]
    public void ADamagedFileIsSetAsideAsItIs(int place) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.StopAsync();
        var bytes = File.ReadAllBytes(rig.FilePath);
        bytes.AsSpan(place, 4096).Fill(0x5A);
        File.WriteAllBytes(rig.FilePath, bytes);

        await rig.StartAsync(plant => plant["oven/temperature"] = 5);
        await rig.Wait(2);

        var aside = (string)Assert.Single(await rig.EventsAsync("history-damaged")).Fields["file"]!;
        Assert.Equal(bytes, File.ReadAllBytes(aside));
        Assert.Equal([5.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Contains(rig.Warnings, line => line.Contains("is degraded", StringComparison.Ordinal));
        Assert.Equal(ExtensionState.Healthy, rig.Health.State);
    });

    [Fact]
    public void AFlippedBitIsAGapAndNeverAValue() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["oven/temperature"] = 5);
        await rig.StopAsync();
        await rig.StartAsync(plant => plant["oven/temperature"] = 6);
        using (var database = Database.OpenToWrite(rig.FilePath))
        {
            var id = Schema.ChunkId(1, database.Number("SELECT id FROM tags WHERE name = 'temperature'"));
            var chunk = database.Blob("SELECT data FROM chunks WHERE id = ?1", id)!;
            chunk[^5] ^= 2;
            database.Execute("UPDATE chunks SET data = ?2 WHERE id = ?1", id, chunk);
        }

        HistoryPeriod all = new(rig.Now - 60.Seconds());
        Assert.Equal([GapCause.Damaged, 6.0], await rig.ValuesAsync("oven/temperature", all));
        await rig.Wait(3);

        var aside = (string)Assert.Single(await rig.EventsAsync("history-damaged")).Fields["file"]!;
        Assert.Equal(6.0,
            (await HistoryFile.Open(aside, rig.Time).ReadAsync("oven/temperature", all).OfType<Sample>().SingleAsync()).Value);
        Assert.Equal([GapCause.Damaged, 6.0], await rig.ValuesAsync("oven/temperature", all));
    });

    [LinuxFact]
    public void AFileThatIsRemovedIsMadeAgainAndItsCursorGoesOn() => Rig.Run(async rig =>
    {
        await rig.StartAsync(plant => plant["oven/temperature"] = 5);
        var cursor = await rig.History.OpenCursorAsync("uplink");

        File.Delete(rig.FilePath);
        await rig.PlayAsync("oven/setpoint", 7, 7);

        Assert.Equal([5.0], await rig.ValuesAsync("oven/temperature"));
        Assert.Equal((ushort)7, ((Sample)Assert.Single((await cursor.ReadAsync(0, cursor.Position))!.Updates)).Value);
    });

    [Theory]
    [InlineData("PRAGMA user_version = 2", "format version 2")]
    [InlineData("PRAGMA application_id = 7", "another program's database")]
    public void AFileThatIsNotOursToWriteIsRefusedUntouched(string change, string why) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.StopAsync();
        using (var database = Database.OpenToWrite(rig.FilePath))
            database.Execute(change);
        var bytes = File.ReadAllBytes(rig.FilePath);

        await rig.StartAsync();
        await rig.Wait(3);
        Assert.Contains(why, rig.Health.Reason, StringComparison.Ordinal);
        Assert.Equal(0.0, rig.Plant.Latest("oven/temperature")!.Value);
        await rig.StopAsync();

        Assert.Contains(why, Assert.Throws<MultidropException>(() => rig.History).Message, StringComparison.Ordinal);
        Assert.Equal(bytes, File.ReadAllBytes(rig.FilePath));
    });

    [Fact]
    public void ASecondPlantIsRefused() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var second = rig.Create();
        second["oven/temperature"] = 99;

        await second.StartAsync();
        await rig.Wait(3);
        var refusal = Assert.Single(second.Plant.Extensions).Reason;
        var asking = second.Plant.History!.ReadAsync("oven/temperature", default).ToListAsync().AsTask();
        await asking.FailsAs(ErrorKind.Invalid);
        await second.DisposeAsync();

        Assert.Contains("in use by another plant", refusal, StringComparison.Ordinal);
        Assert.Equal([0.0], await rig.ValuesAsync("oven/temperature"));
    });

    [Fact]
    public void AKillAfterAnyWriteLeavesAFileWithEveryValueOnce() => Rig.Run(async rig =>
    {
        // Segments end and are packed each second, so kills fall between all kinds of step.
        rig.Settings = "keep = 20s";
        await rig.StartAsync();
        List<string> copies = [];
        rig.Disk.AfterWrite = () =>
        {
            var copy = Path.Combine(rig.Folder, $"copy{copies.Count}.db");
            File.Copy(rig.FilePath, copy);
            File.Copy(rig.FilePath + "-wal", copy + "-wal");
            copies.Add(copy);
        };
        await rig.PlayAsync("oven/temperature", 1, 2, 3, 4, 5);
        rig.Disk.AfterWrite = null;

        var counts = new List<int>();
        foreach (var copy in copies)
        {
            var samples = await HistoryFile.Open(copy, rig.Time).ReadAsync("oven/temperature", default).OfType<Sample>()
                .ToListAsync();
            Assert.Equal(Enumerable.Range(0, samples.Count), samples.Select(sample => sample.As<int>()));
            counts.Add(samples.Count);
        }

        Assert.Equal(counts.Order(), counts);
        Assert.Equal(6, counts[^1]);
    });

    /// <summary>Gives every tag a value that does not compress, once for each poll.</summary>
    private static async Task ChurnAsync(Rig rig, int polls)
    {
        var (oven, random) = (rig.Simulated.Simulator<Modbus.ModbusSimulator>("oven"),
            new Random(polls + rig.Now.Millisecond + rig.Now.Second));
        for (var i = 0; i < polls; i++)
        {
            oven["hr:0[120]"] = Enumerable.Range(0, 120).Select(_ => (ushort)random.Next()).ToArray();
            await rig.Wait(0.1);
        }

        await rig.Wait(0.1);
    }
}
