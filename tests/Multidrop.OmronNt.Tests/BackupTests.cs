using System.Security.Cryptography;

namespace Multidrop.OmronNt.Tests;

public sealed class BackupTests : IDisposable
{
    private const string Allowed = "allow-destructive=on";

    /// <summary>Made from the layout in the docs, without this code. It must stay readable for ever.</summary>
    private static readonly string Sample = Repository.PathOf("tests/Multidrop.OmronNt.Tests/Samples/version-1.ntbackup");

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Target => Path.Combine(folder.FullName, "panel.ntbackup");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void TheSampleOfVersionOneIsRestoredAndBackedUpToTheSameBytes() => Rig.Run(
        Rig.Esc, $"{Allowed} station=1", async rig =>
    {
        var restored = await rig.Plant.Plant.CallAsync("nt", "restore", $"file={Sample}");
        Assert.Equal([1, 2, 3], rig.Terminal.Stored(1));
        Assert.Equal(Rig.Counting(130), rig.Terminal.Stored(1000));
        Assert.Equal(Rig.Counting(248), rig.Terminal.Stored(TerminalDataKind.Tables));

        Assert.Equal(restored, await rig.Plant.Plant.CallAsync("nt", "backup", $"file={Target}"));
        Assert.Equal(new TerminalBackup(TerminalModel.Nt600m, Screens: 2, Bytes: 387), restored);
        Assert.Equal(File.ReadAllBytes(Sample), File.ReadAllBytes(Target));
    });

    [Fact]
    public void ProgressNeverGoesBackAndEndsFull() => Rig.Run(Rig.Esc, Allowed, async rig =>
    {
        var (restore, backup) = (new ProgressLog(), new ProgressLog());
        await rig.Client.RestoreAsync(Sample, restore);
        await rig.Client.BackupAsync(Target, backup);

        Assert.Equal((new(387, 387), new(1003, 1003)), (restore.Steps[^1], backup.Steps[^1]));
        Assert.All([restore.Steps, backup.Steps], steps => Assert.Equal(steps.OrderBy(step => step.Done), steps));
    });

    [Fact]
    public void NoChangedOrMissingByteGetsPastTheCheck()
    {
        var good = File.ReadAllBytes(Sample);
        for (var i = 0; i < good.Length; i++)
        {
            var changed = good.ToArray();
            changed[i] ^= 0x10;
            Assert.Throws<MultidropException>(() => Backup.Decode(changed, "It"));
            Assert.Throws<MultidropException>(() => Backup.Decode(good.AsSpan(0, i), "It"));
        }
    }

    [Theory]
    [InlineData(Allowed, 0, 0x4E, "is not a backup")]
    [InlineData(Allowed, -1, 0, "checksum is wrong")]
    [InlineData(Allowed, 9, 2, "format version 2")]
    [InlineData(Allowed, 17, 3, "items that no such terminal")]
    [InlineData(Allowed + " model=nt20m", 9, 1, "of an NT600M")]
    [InlineData("", 9, 1, "allow-destructive")]
    public void ARestoreThatCannotBeRightSendsNothing(
        string settings, int at, byte value, string reason) => Rig.Run(Rig.Esc, settings, async rig =>
    {
        var body = File.ReadAllBytes(Sample)[..^32];
        if (at >= 0)
            body[at] = value;
        File.WriteAllBytes(Target, at >= 0 ? [.. body, .. SHA256.HashData(body)] : body);

        Assert.Contains(
            reason, (await rig.Client.RestoreAsync(Target).FailsAs(ErrorKind.Invalid)).Message, StringComparison.Ordinal);
        Assert.Empty(rig.Sent);
    }, visits: false);

    [Fact]
    public void ARefusedRestoreSaysHowFarItGot() => Rig.Run(Rig.Esc, Allowed, async rig =>
    {
        rig.Terminal.ScreenMemoryBytes = 100;

        var refusal = await rig.Client.RestoreAsync(Sample).FailsAs(ErrorKind.Refused);
        Assert.Equal(0xF0, refusal.Code);
        Assert.Contains("4 of 5 items", refusal.Message, StringComparison.Ordinal);
    });

    [Fact]
    public void AFailedBackupLeavesTheOldFile() => Rig.Run(Rig.Esc, "", async rig =>
    {
        File.WriteAllText(Target, "old");
        await rig.Client.BackupAsync(Path.Combine(Target, "no", "folder")).FailsAs(ErrorKind.Invalid);
        Assert.Empty(rig.Sent);

        rig.Terminal.HasEprom = true;
        await rig.Client.BackupAsync(Target).FailsAs(ErrorKind.Refused);
        Assert.Equal("old", File.ReadAllText(Assert.Single(folder.GetFiles()).FullName));
    }, visits: false);
}
