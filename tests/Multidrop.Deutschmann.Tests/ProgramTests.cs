using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class ProgramTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static string Sample => Repository.PathOf("tests/Multidrop.Deutschmann.Tests/Samples/program-v1.csv");

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void ExportWipeAndApplyGiveBackTheSameProgram(string carrier) => Rig.Run(carrier + Rig.Destructive, async rig =>
    {
        Equip(rig.Controller);
        await rig.Client.ApplyProgramAsync(Sample);
        await rig.CallAsync("export-program", "program=2", $"file={folder["a.csv"]}");
        Assert.Equal(File.ReadAllText(Sample).ReplaceLineEndings(), File.ReadAllText(folder["a.csv"]).ReplaceLineEndings());

        await rig.Client.EraseAllAsync();
        Assert.Equal(12, (await rig.Client.DiffProgramAsync(folder["a.csv"])).Count);
        var progress = new ProgressLog();
        await rig.Client.ApplyProgramAsync(folder["a.csv"], progress: progress);
        progress.AssertRisesToTheEnd();
        Assert.Equal(ProgramFile.Load(Sample).Cams, rig.Cams(2));
    });

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void MultiTurnUnitsAndOldFirmwareTakeAProgramToo(bool isMultiTurn, bool isLegacy) =>
        Rig.Run($"rs232 multi-turn={(isMultiTurn ? "on" : "auto")}{Rig.Destructive}", async rig =>
        {
            rig.Controller.IsLegacy = isLegacy;
            rig.Controller.AddCam(1, new(1, 5, 9));
            rig.Controller.AddCam(1, new(2, 5, 9));
            Cam[] cams = [new(1, 5, isMultiTurn ? 0xFEDCBA : 100)];
            await rig.Client.WriteProgramAsync(
                new(1) { Cams = cams, DeadTimes = [new(1, 2.Ms(), 3.Ms())], Names = Rig.Named("Glue") });
            Assert.Equal(cams, rig.Cams(1));
            Assert.Equal(2, (await rig.Client.EraseProgramAsync(1)).Count);
            Assert.Equal((new ProgramUsage(false, false), "Glue"),
                (await rig.Client.ReadUsageAsync(1), await rig.Client.ReadOutputNameAsync(1)));
        });

    [Fact]
    public void OnlyWhatDiffersIsShownAndChanged() => Rig.Run("rs232", async rig =>
    {
        foreach (var cam in new Cam[] { new(1, 10, 20), new(1, 30, 40), new(2, 50, 60), new(3, 1, 2) })
            rig.Controller.AddCam(0, cam);
        var wanted = new CamProgram(0) { Cams = [new(1, 10, 35), new(2, 55, 65), new(3, 1, 2)] };
        ProgramDifference[] expected =
        [
            new("cam of output 1 at 10", "10 to 20", "10 to 35"), new("cam of output 1 at 30", "30 to 40", null),
            new("cam of output 2 at 50", "50 to 60", null), new("cam of output 2 at 55", null, "55 to 65"),
        ];
        Assert.Equal(expected, await rig.Client.CompareProgramAsync(wanted));
        Assert.Equal(0, Writes(rig));
        Assert.Equal(expected, await rig.Client.WriteProgramAsync(wanted));
        Assert.Empty(await rig.Client.WriteProgramAsync(wanted));
        Assert.Equal(4, Writes(rig));
        Assert.Equal(wanted.Cams, rig.Cams());
    });

    [Theory]
    [InlineData("cam,12,180,270", "cam,33,180,270", "from 1 to 12")]
    [InlineData("cam,12,180,270", "cam,12,180,360", "from 0 to 359")]
    [InlineData("cam,12,180,270", "cam,12,180,5 ms", "no angle-time cams")]
    [InlineData("range,360", "range,1024", "made for 1024 positions")]
    [InlineData("program,2", "program,16", "from 0 to 15")]
    [InlineData("1500 us", "1550 us", "steps of 100 us")]
    [InlineData("'007", "A name that is longer than the room for it", "only 12 fit")]
    public void AProgramThatTheControllerCannotHoldChangesNothing(string good, string bad, string reason) =>
        Rig.Run("ethernet", async rig =>
    {
        Equip(rig.Controller);
        File.WriteAllText(folder["a.csv"], File.ReadAllText(Sample).Replace(good, bad, StringComparison.Ordinal));
        Assert.Contains(reason, (await rig.Client.ApplyProgramAsync(folder["a.csv"]).FailsAs(ErrorKind.Invalid)).Message);
        Assert.Equal(0, Writes(rig));
    });

    [Fact]
    public void ABrokenFileSendsNotAByte() => Rig.Run("rs232" + Rig.Destructive, async rig =>
    {
        File.WriteAllText(folder["a"], File.ReadAllText(Sample)[..200]);
        await rig.Client.ApplyProgramAsync(folder["a"]).FailsAs(ErrorKind.Invalid);
        await rig.Client.RestoreAsync(folder["a"]).FailsAs(ErrorKind.Invalid);
        await rig.Client.ExportProgramAsync(0, folder["no/such.csv"]).FailsAs(ErrorKind.Invalid);
        await rig.Client.BackupAsync(folder["no/such.json"]).FailsAs(ErrorKind.Invalid);
        Assert.Empty(rig.Line.Requests());
    });

    [Fact]
    public void AnApplyThatStopsSaysHowFarItGotAndCanBeRepeated() => Rig.Run("ethernet", async rig =>
    {
        Equip(rig.Controller);
        rig.Controller["record-count"] = 3;
        Assert.Contains(
            "3 of 12 changes", (await rig.Client.ApplyProgramAsync(Sample, program: 5).FailsAs(ErrorKind.Refused)).Message);
        (rig.Controller["record-count"], rig.Controller.Fault) = (100, 0);
        Assert.Equal(9, (await rig.Client.ApplyProgramAsync(Sample, program: 5)).Count);
    });

    [Fact]
    public void ReadingBackFindsWhatTheControllerStoredOtherwise() => Rig.Run("ethernet", async rig =>
    {
        rig.OnCommand((code, _) =>
        {
            if (code == Code.SetCamNew)
                rig.Controller.AddCam(0, new(9, 1, 2));
        });
        var failure = await rig.Client.WriteProgramAsync(new(0) { Cams = [new(1, 1, 2)] }).FailsAs(ErrorKind.Refused);
        Assert.Contains("Read back, the cam of output 9 at 1 is 1 to 2, but should be gone", failure.Message);
    });

    [Fact]
    public void AFailedExportLeavesTheOldFile() => Rig.Run("rs232 retries=0", async rig =>
    {
        File.WriteAllText(folder["a.csv"], "old");
        rig.Line.FailOnce(Fault.LostReply, after: 20);
        await rig.Client.ExportProgramAsync(0, folder["a.csv"]).FailsAs(ErrorKind.Timeout);
        Assert.Equal("old", File.ReadAllText(folder["a.csv"]));
    });

    [Theory]
    [InlineData("rs232")]
    [InlineData("ethernet")]
    [InlineData("interbus width=8")]
    [InlineData("profibus-gateway")]
    public void ABackupBringsBackProgramsAndSettingsAfterAFactoryReset(string carrier) =>
        Rig.Run(carrier + Rig.Destructive, async rig =>
    {
        for (var output = 1; output <= 30; output++)
            rig.Controller.AddCam(output % 2, new(output, output, 300));
        await rig.Client.WriteAsync("language", 4);
        var (cams, saving, restoring) = (rig.Cams(1).ToList(), new ProgressLog(), new ProgressLog());
        await rig.Client.BackupAsync(folder["b.json"], progress: saving);
        await rig.Client.ResetToFactoryAsync();
        Assert.Empty(rig.Cams(1));

        await rig.Client.RestoreAsync(folder["b.json"], progress: restoring);
        Assert.Equal(cams, rig.Cams(1));
        Assert.Equal((4u, 1, 0), ((uint)rig.Controller["language"], rig.Controller.Restarts, rig.Controller.Fault));
        saving.AssertRisesToTheEnd();
        restoring.AssertRisesToTheEnd();
    });

    [Fact]
    public void AVersion1BackupIsRestoredButNotIntoOtherFirmwareUnlessForced() => Rig.Run("rs232" + Rig.Destructive, async rig =>
    {
        rig.Controller["software-revision"] = "400";
        Assert.Contains("force=on", (await rig.Client.RestoreAsync(FileTests.Backup).FailsAs(ErrorKind.Invalid)).Message);
        Assert.Equal(0, Writes(rig));
        await rig.CallAsync("restore", $"file={FileTests.Backup}", "force=on");
        Assert.Equal([new(1, 100, 300)], rig.Cams());
    });

    [Fact]
    public void ARestoreThatBreaksOffLeavesTheEepromAsItWas() => Rig.Run("ethernet" + Rig.Destructive, async rig =>
    {
        rig.Controller.AddCam(0, new(7, 1, 2));
        rig.Line.FailOnce(Fault.LostReply, after: 1);
        var failure = await rig.Client.RestoreAsync(FileTests.Backup, force: true).FailsAs(ErrorKind.OutcomeUnknown);
        Assert.Contains("as it was", failure.Message);
        await rig.Client.RestartAsync();
        Assert.Equal([new(7, 1, 2)], rig.Cams());
    });

    [Fact]
    public void ABackupOfAControllerThatIsBeingProgrammedIsNotWritten() => Rig.Run("rs232", async rig =>
    {
        rig.OnCommand((_, _) => rig.Controller.AddCam(0, new(rig.Executed.Count, 1, 2)));
        await rig.Client.BackupAsync(folder["b.json"]).FailsAs(ErrorKind.BadFrame);
        Assert.False(File.Exists(folder["b.json"]));
    });

    [Fact]
    public void AnEepromBeyondTheGatewaysBlockNumbersIsRefused() => Rig.Run("ethernet", async rig =>
        Assert.Contains(
            "RS-232", (await rig.Client.BackupAsync(folder["b.json"], length: 8192).FailsAs(ErrorKind.Invalid)).Message));

    private static int Writes(Rig rig) => rig.Executed.Count(code => Command.Of(code).Effect != Drivers.Effect.Read);

    private static void Equip(SimulatedController controller)
    {
        (controller["output-count"], controller["name-length"], controller["dead-time-base"]) = (12, 12, 100);
        (controller["analog-output-count"], controller["counter-cam-count"]) = (1, 1);
    }
}
