using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

// The log, the statistics and the project memory.
public sealed partial class GrafSytecoClient
{
    /// <summary>
    /// Reads the log as Latin-1 text, and fails if a block was lost. <paramref name="firstEntry"/> is null for all entries, and
    /// 0 to go on where the last printout ended. A read.
    /// </summary>
    public Task<string> ReadLogAsync(
        PanelLogFilter filter = PanelLogFilter.All, int number = 0, int? firstEntry = null, bool numbersOnly = false,
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLog(filter, number, firstEntry, numbersOnly), progress, cancellationToken);

    /// <summary>
    /// Has the panel print its log. A printout that comes to the host is a <c>printout</c> event. An unrepeatable write.
    /// </summary>
    public Task PrintLogAsync(
        PanelPrintTarget target = PanelPrintTarget.Printer, PanelLogFilter filter = PanelLogFilter.All, int number = 0,
        int? firstEntry = null, bool numbersOnly = false, CancellationToken cancellationToken = default) =>
        CallAsync(new PrintLog(target, filter, number, firstEntry, numbersOnly), cancellationToken);

    /// <summary>Stops a printout of the log. A repeatable write.</summary>
    public Task CancelLogAsync(CancellationToken cancellationToken = default) => CallAsync(new CancelLog(), cancellationToken);

    /// <summary>Erases the log. Destructive.</summary>
    public Task EraseLogAsync(CancellationToken cancellationToken = default) => CallAsync(new EraseLog(), cancellationToken);

    /// <summary>Adds a variable's present value to the log. An unrepeatable write.</summary>
    public Task LogVariableAsync(int handle, CancellationToken cancellationToken = default) =>
        CallAsync(new LogVariable(handle), cancellationToken);

    /// <summary>Reads the statistics as Latin-1 text, and fails if a block was lost. A read.</summary>
    public Task<string> ReadStatisticsAsync(
        PanelStatisticsFilter filter = PanelStatisticsFilter.All, int number = 0, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatistics(filter, number), progress, cancellationToken);

    /// <summary>Has the panel print its statistics. An unrepeatable write.</summary>
    public Task PrintStatisticsAsync(
        PanelPrintTarget target = PanelPrintTarget.Printer, PanelStatisticsFilter filter = PanelStatisticsFilter.All,
        int number = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new PrintStatistics(target, filter, number), cancellationToken);

    /// <summary>Stops a printout of the statistics. A repeatable write.</summary>
    public Task CancelStatisticsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new CancelStatistics(), cancellationToken);

    /// <summary>Erases the statistics. Destructive.</summary>
    public Task EraseStatisticsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EraseStatistics(), cancellationToken);

    /// <summary>Restarts the panel and waits for its confirmation. Destructive.</summary>
    public Task RestartAsync(CancellationToken cancellationToken = default) => CallAsync(new Restart(), cancellationToken);

    /// <summary>
    /// Reads 1 to 65535 bytes of the project memory, within one bank of 64 KiB. Destructive, because the panel restarts at the
    /// end.
    /// </summary>
    public Task<byte[]> ReadMemoryAsync(
        int bank, int address, int count, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadMemory(bank, address, count), progress, cancellationToken);

    /// <summary>
    /// Writes 1 to 65535 bytes of the project memory, within one bank of 64 KiB, and restarts the panel. Destructive: a wrong
    /// address can ruin the project.
    /// </summary>
    public Task WriteMemoryAsync(
        int bank, int address, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMemory(bank, address, data.ToArray()), progress, cancellationToken);

    /// <summary>
    /// Saves what <see cref="ReadMemoryAsync"/> reads to a raw file, which is replaced only by a whole transfer. Destructive,
    /// because the panel restarts at the end.
    /// </summary>
    public async Task<PanelBackup> BackupAsync(
        string file, int bank, int address, int count, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        UserFile.Write(file, await ReadMemoryAsync(bank, address, count, progress, cancellationToken).ConfigureAwait(false));
        return new(bank, address, count);
    }

    /// <summary>
    /// Writes a raw file of 1 to 65535 bytes with <see cref="WriteMemoryAsync"/>. The file does not say where it came from, so
    /// give the bank and address of its backup. Destructive.
    /// </summary>
    public async Task<PanelBackup> RestoreAsync(
        string file, int bank, int address, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        var data = UserFile.Read(file);
        if (data.Length is 0 or > ushort.MaxValue)
        {
            throw MultidropException.Invalid(FormattableString.Invariant(
                $"The file '{file}' holds {data.Length} bytes, but a backup of a panel has 1 to 65535. Check the name."));
        }

        await WriteMemoryAsync(bank, address, data, progress, cancellationToken).ConfigureAwait(false);
        return new(bank, address, data.Length);
    }
}
