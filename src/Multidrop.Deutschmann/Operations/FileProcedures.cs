using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("export-program", Effect.Read, "Writes a program to a CSV file that can be read and edited.")]
internal sealed record ExportProgram(int Program, string File) : Procedure<DeutschmannClient, Done>
{
    protected override async Task<Done> RunAsync(
        DeutschmannClient client, IProgress<Progress>? progress, CancellationToken cancellationToken)
    {
        await client.ExportProgramAsync(Program, File, progress, cancellationToken).ConfigureAwait(false);
        return default;
    }
}

[Operation(
    "diff-program", Effect.Read, "Shows how a program file differs from the controller; program overrides the file's number.")]
internal sealed record DiffProgram(string File, int? Program = null)
    : Procedure<DeutschmannClient, IReadOnlyList<ProgramDifference>>
{
    protected override Task<IReadOnlyList<ProgramDifference>> RunAsync(
        DeutschmannClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.DiffProgramAsync(File, Program, progress, cancellationToken);
}

[Operation(
    "apply-program", Effect.UnrepeatableWrite, "Makes a program the same as its file, reads it back, and lists what changed.")]
internal sealed record ApplyProgram(string File, int? Program = null)
    : Procedure<DeutschmannClient, IReadOnlyList<ProgramDifference>>
{
    protected override Task<IReadOnlyList<ProgramDifference>> RunAsync(
        DeutschmannClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.ApplyProgramAsync(File, Program, progress, cancellationToken);
}

[Operation("backup", Effect.Read, "Writes the EEPROM, with every program and setting, to a file.")]
internal sealed record Backup(string File, int? Length = null) : Procedure<DeutschmannClient, ControllerBackup>
{
    protected override Task<ControllerBackup> RunAsync(
        DeutschmannClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.BackupAsync(File, Length, progress, cancellationToken);
}

[Operation("restore", Effect.Destructive,
    "Replaces the EEPROM from a backup and restarts; force takes one from another type or firmware.")]
internal sealed record Restore(string File, bool Force = false) : Procedure<DeutschmannClient, ControllerBackup>
{
    protected override Task<ControllerBackup> RunAsync(
        DeutschmannClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.RestoreAsync(File, Force, progress, cancellationToken);
}
