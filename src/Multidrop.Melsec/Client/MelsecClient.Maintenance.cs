using System.Text;
using Multidrop.Drivers;

namespace Multidrop.Melsec;

// Backups, and finding faults.
public sealed partial class MelsecClient
{
    /// <summary>
    /// Reads the parameters, programs, set values and comments twice, and replaces the file in one step. Devices are not in it.
    /// </summary>
    /// <remarks>A read. The layouts of the requests are assumed, and have not been tried on hardware.</remarks>
    public async Task<MelsecBackup> BackupAsync(
        string file, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        var content = await ReadBackupAsync(progress, cancellationToken).ConfigureAwait(false);
        var summary = CpuBackup.Decode(content, "The reading").Summary;
        UserFile.Write(file, content);
        return summary;
    }

    /// <summary>
    /// Checks the file and the CPU's type, loads the CPU, and reads all of it back. The CPU must be in STOP, and stays there.
    /// </summary>
    /// <remarks>Destructive. The layouts of the requests are assumed, and have not been tried on hardware.</remarks>
    public async Task<MelsecBackup> RestoreAsync(
        string file, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        var backup = CpuBackup.Decode(Encoding.UTF8.GetBytes(UserFile.ReadText(file)), file);
        await WriteBackupAsync(backup.Encode(), progress, cancellationToken).ConfigureAwait(false);
        return backup.Summary;
    }

    /// <summary>As <see cref="BackupAsync"/>, but returns the file's content.</summary>
    public Task<byte[]> ReadBackupAsync(IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadBackup(), progress, cancellationToken);

    /// <summary>As <see cref="RestoreAsync"/>, but takes the file's content.</summary>
    public Task WriteBackupAsync(
        ReadOnlyMemory<byte> content, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBackup(content.ToArray()), progress, cancellationToken);

    /// <summary>Reads an Ethernet module's error log, connections and counters from its buffer memory (command 0E).</summary>
    /// <param name="module">Its number, as for <see cref="ReadSpecialModuleAsync"/>. It must be an Ethernet module's.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public Task<MelsecModuleStatus> ReadModuleStatusAsync(int module, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadModuleStatus(module), cancellationToken);

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new FirstContact(), cancellationToken);
}
