using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

// The log, the statistics and the project memory.
public sealed partial class GrafSytecoClient
{
    /// <summary>
    /// Reads the log as Latin-1 text, and fails if a block was lost. <paramref name="firstEntry"/> is null for all entries, and
    /// 0 to go on where the last printout ended.
    /// </summary>
    public Task<string> ReadLogAsync(
        LogFilter filter = LogFilter.All, int number = 0, int? firstEntry = null, bool numbersOnly = false,
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLog(filter, number, firstEntry, numbersOnly), progress, cancellationToken);

    /// <summary>Has the panel print its log. A printout that comes to the host is a <c>printout</c> event.</summary>
    public Task PrintLogAsync(
        PrintTarget target = PrintTarget.Printer, LogFilter filter = LogFilter.All, int number = 0, int? firstEntry = null,
        bool numbersOnly = false, CancellationToken cancellationToken = default) =>
        CallAsync(new PrintLog(target, filter, number, firstEntry, numbersOnly), cancellationToken);

    /// <summary>Stops a printout of the log.</summary>
    public Task CancelLogAsync(CancellationToken cancellationToken = default) => CallAsync(new CancelLog(), cancellationToken);

    /// <summary>Erases the log. Destructive.</summary>
    public Task ClearLogAsync(CancellationToken cancellationToken = default) => CallAsync(new ClearLog(), cancellationToken);

    /// <summary>Adds a variable's present value to the log.</summary>
    public Task LogVariableAsync(int handle, CancellationToken cancellationToken = default) =>
        CallAsync(new LogVariable(handle), cancellationToken);

    /// <summary>Reads the statistics as Latin-1 text, and fails if a block was lost.</summary>
    public Task<string> ReadStatisticsAsync(
        StatisticsFilter filter = StatisticsFilter.All, int number = 0, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatistics(filter, number), progress, cancellationToken);

    /// <summary>Has the panel print its statistics.</summary>
    public Task PrintStatisticsAsync(
        PrintTarget target = PrintTarget.Printer, StatisticsFilter filter = StatisticsFilter.All, int number = 0,
        CancellationToken cancellationToken = default) =>
        CallAsync(new PrintStatistics(target, filter, number), cancellationToken);

    /// <summary>Stops a printout of the statistics.</summary>
    public Task CancelStatisticsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new CancelStatistics(), cancellationToken);

    /// <summary>Erases the statistics. Destructive.</summary>
    public Task ClearStatisticsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearStatistics(), cancellationToken);

    /// <summary>Restarts the panel and waits for its confirmation. Destructive.</summary>
    public Task ResetAsync(CancellationToken cancellationToken = default) => CallAsync(new Reset(), cancellationToken);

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
        int bank, int address, byte[] data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMemory(bank, address, [.. data]), progress, cancellationToken);

    /// <summary>Saves what <see cref="ReadMemoryAsync"/> reads to a file, which is replaced only by a whole transfer.</summary>
    public async Task BackupAsync(
        string file, int bank, int address, int count, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        UserFile.Write(file, await ReadMemoryAsync(bank, address, count, progress, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Writes a file's bytes with <see cref="WriteMemoryAsync"/>.</summary>
    public async Task RestoreAsync(
        string file, int bank, int address, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        await WriteMemoryAsync(bank, address, UserFile.Read(file), progress, cancellationToken).ConfigureAwait(false);
}
