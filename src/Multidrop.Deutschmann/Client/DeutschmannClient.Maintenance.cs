using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

// Whole programs, the EEPROM, and their files.
public sealed partial class DeutschmannClient
{
    /// <summary>Reads a program's cams, dead times and logic, and the output names.</summary>
    public Task<CamProgram> ReadProgramAsync(
        int program, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadProgram(program), progress, cancellationToken);

    /// <summary>
    /// Reads the controller's program of the same number, and lists how this one differs. One that it cannot hold is invalid.
    /// </summary>
    public async Task<IReadOnlyList<ProgramDifference>> CompareProgramAsync(
        CamProgram program, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        await CallAsync(new CompareProgram(TextOf(program)), progress, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Makes the controller's program the same as this one, reads it back, and returns what changed. All of it is checked
    /// against the controller before the first change. The changes are made one by one, so the program should not be running.
    /// An unrepeatable write; after a failure, calling it again makes only the changes that are left.
    /// </summary>
    public async Task<IReadOnlyList<ProgramDifference>> WriteProgramAsync(
        CamProgram program, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        await CallAsync(new WriteProgram(TextOf(program)), progress, cancellationToken).ConfigureAwait(false);

    /// <summary>Deletes a program's cams, dead times and logic, and returns what it held. Destructive.</summary>
    public Task<IReadOnlyList<ProgramDifference>> EraseProgramAsync(
        int program, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new EraseProgram(program), progress, cancellationToken);

    /// <summary>Reads a program into a CSV file, which is replaced in one step.</summary>
    public async Task ExportProgramAsync(
        int program, string file, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        ProgramFile.Save(file, await ReadProgramAsync(program, progress, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>
    /// <see cref="CompareProgramAsync"/> for a file. <paramref name="program"/> overrides the file's number. A read.
    /// </summary>
    public async Task<IReadOnlyList<ProgramDifference>> DiffProgramAsync(
        string file, int? program = null, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        await CompareProgramAsync(Load(file, program), progress, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// <see cref="WriteProgramAsync"/> for a file. <paramref name="program"/> overrides the file's number. An unrepeatable write.
    /// </summary>
    public async Task<IReadOnlyList<ProgramDifference>> ApplyProgramAsync(
        string file, int? program = null, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        await WriteProgramAsync(Load(file, program), progress, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Reads the EEPROM twice, and writes it to a file, which is replaced in one step. Without a <paramref name="length"/> in
    /// bytes, it takes as many as the controller says that it uses.
    /// </summary>
    public async Task<ControllerBackup> BackupAsync(
        string file, int? length = null, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        var image = await CallAsync(new ReadEeprom(length), progress, cancellationToken).ConfigureAwait(false);
        BackupFile.Save(file, image);
        return new(image.Controller, image.Data.Length);
    }

    /// <summary>
    /// Replaces the EEPROM from a backup, reads it back, and restarts the controller. A backup of another type or firmware is
    /// refused without <paramref name="force"/>. Destructive.
    /// </summary>
    public async Task<ControllerBackup> RestoreAsync(
        string file, bool force = false, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        var (source, data) = BackupFile.Load(file);
        var target = force ? source : await ReadIdentityAsync(cancellationToken).ConfigureAwait(false);
        if (Describe(source) != Describe(target))
        {
            throw MultidropException.Invalid(
                $"The backup is of {Describe(source)}, but this controller is {Describe(target)}, whose EEPROM may be laid out " +
                "otherwise. Use export-program and apply-program instead, or give force=on.");
        }

        await CallAsync(new WriteEeprom(data), progress, cancellationToken).ConfigureAwait(false);
        return new(source, data.Length);
    }

    /// <summary>
    /// Reads <paramref name="size"/> bytes, 1 to 249, of the EEPROM, from <paramref name="block"/> times that size.
    /// </summary>
    public Task<byte[]> ReadEepromBlockAsync(int block, int size, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadEepromBlock(block, size), cancellationToken);

    /// <summary>Writes one block, 0 to 255, of 1 to 249 bytes for the EEPROM. Destructive.</summary>
    public Task WriteEepromBlockAsync(
        int block, ReadOnlyMemory<byte> data, EepromMode mode = EepromMode.Ram, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteEepromBlock(block, data.ToArray(), mode), cancellationToken);

    private static string Describe(ControllerIdentity unit) => $"'{unit.Name}' (type {unit.Type}, firmware {unit.Software})";

    private static CamProgram Load(string file, int? number)
    {
        var program = ProgramFile.Load(file);
        return program with { Number = number ?? program.Number };
    }

    private static string TextOf(CamProgram program)
    {
        ProgramRules.Check(program);
        return ProgramFile.Format(program);
    }

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new FirstContact(), cancellationToken);
}
