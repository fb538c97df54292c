using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class BackupTests : IDisposable
{
    private const string Allowed = "allow-destructive=on";

    private static readonly string Sample = Repository.PathOf("tests/Multidrop.Melsec.Tests/Samples/backup-v1.json");

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-melsec-");

    private string Saved => Path.Combine(folder.FullName, "cpu.json");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("binary")]
    [InlineData("ascii")]
    public void ABackupFindsEachMemorysEndAndRestoresIt(string coding) => Run(async rig =>
    {
        var cpu = rig.Module.Cpu;
        (cpu.Model, cpu.ProgramSteps, cpu.CommentBytes, cpu.IsKeyAtRun) = ("A1S", 1000, 301, false);
        cpu.WriteMemory(MelsecMemory.MainProgram, 1990, Bytes(10));
        cpu.WriteMemory(MelsecMemory.Comments, 291, Bytes(10));
        var progress = new Steps();

        var backup = await rig.Plc.BackupAsync(Saved, progress);
        cpu.WriteMemory(MelsecMemory.MainProgram, 1990, new byte[10]);
        cpu.WriteMemory(MelsecMemory.Comments, 291, new byte[10]);
        await rig.Plant.CallAsync("plc", "restore", $"file={Saved}");

        Assert.Equal(
            "parameters 3072, main-program 2000, main-timers 512, main-counters 512, " +
            "main-microcomputer-program 14335, comments 301",
            string.Join(", ", backup.Memories.Select(part => $"{part.Name} {part.Bytes}")));
        Assert.Equal(Bytes(10), cpu.ReadMemory(MelsecMemory.MainProgram, 1990, 10));
        Assert.Equal(Bytes(10), cpu.ReadMemory(MelsecMemory.Comments, 291, 10));
        Assert.Equal(progress.OrderBy(step => step.Done), progress);
        Assert.Equal(progress[^1].Total, progress[^1].Done);
    }, $"{Allowed} coding={coding}");

    [Fact]
    public void AStoredBackupIsLoadedInTheManualsOrderAndCompared() => Run(async rig =>
    {
        rig.Module.Cpu.IsKeyAtRun = false;

        await rig.Plc.RestoreAsync(Sample);

        var commands = rig.Commands.Split(' ');
        Assert.Equal(
            "15 0A 11 12 0C 1D 10 0A 1C", string.Join(' ', commands.Where((code, i) => i == 0 || code != commands[i - 1])));
        Assert.Equal(Bytes(251), rig.Module.Cpu.ReadMemory(MelsecMemory.Parameters, 251, 251));
        Assert.Equal(Bytes(80), rig.Module.Cpu.ReadMemory(MelsecMemory.MainProgram, 0, 80));
        Assert.Equal("Press 4"u8.ToArray(), rig.Module.Cpu.ReadMemory(MelsecMemory.Comments, 0, 7));
        Assert.Equal(
            ["K10", "D3"], [.. await rig.Plc.ReadSetValuesAsync("T255", 1), .. await rig.Plc.ReadSetValuesAsync("C0", 1)]);
    }, Allowed);

    [Theory]
    [InlineData("\"type-code\": 148", "\"type-code\": 146", "SHA-256")]
    [InlineData("50726573732034", "50726573732035", "SHA-256")]
    [InlineData("\"comments\"", "\"extension-comments\"", "SHA-256")]
    [InlineData("\"comments\"", "\"notes\": [], \"comments\"", "no CPU has")]
    [InlineData("\"version\": 1", "\"version\": 2", "format version 2")]
    [InlineData("}", "", "cut short")]
    public void ADamagedFileSendsNothing(string text, string instead, string complaint) => Run(async rig =>
    {
        File.WriteAllText(Saved, File.ReadAllText(Sample).Replace(text, instead, StringComparison.Ordinal));

        Assert.Contains(
            complaint, (await rig.Plc.RestoreAsync(Saved).FailsAs(ErrorKind.Invalid)).Reason, StringComparison.Ordinal);
        Assert.Empty(rig.Commands);
    }, Allowed);

    [Theory]
    [InlineData("A2A", Allowed, false, ErrorKind.Invalid)]
    [InlineData("A4U", Allowed + " cpu=A4U", false, ErrorKind.Invalid)]
    [InlineData("Q3A", Allowed, false, ErrorKind.Refused)]
    [InlineData("A3A", Allowed, true, ErrorKind.Refused)]
    [InlineData("A3A", "", false, ErrorKind.Invalid)]
    public void ACpuThatMustNotTakeItStaysUnchanged(string model, string settings, bool runs, ErrorKind kind) => Run(async rig =>
    {
        (rig.Module.Cpu.Model, rig.Module.Cpu.IsKeyAtRun) = (model, runs);

        await rig.Plc.RestoreAsync(Sample).FailsAs(kind);

        Assert.Equal(new byte[16], rig.Module.Cpu.ReadMemory(MelsecMemory.Parameters, 0, 16));
    }, settings);

    [Fact]
    public void ACpuThatReadsBackOtherwiseFailsTheRestore() => Run(async rig =>
    {
        rig.Module.Cpu.IsKeyAtRun = false;
        rig.Module.Written += _ => rig.Module.Cpu.WriteMemory(MelsecMemory.MainProgram, 6, new byte[2]);

        var failure = await rig.Plc.RestoreAsync(Sample).FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Contains("main-program at step 3", failure.Reason, StringComparison.Ordinal);
    }, Allowed);

    [Fact]
    public void ACpuWhoseProgramCannotBeReadGivesNoFile() => Run(async rig =>
    {
        rig.Module.Cpu.Model = "Q3A";

        await rig.Plc.BackupAsync(Saved).FailsAs(ErrorKind.Refused);

        Assert.Empty(folder.GetFiles());
    });

    private sealed class Steps : List<Progress>, IProgress<Progress>
    {
        public void Report(Progress value) => Add(value);
    }
}
