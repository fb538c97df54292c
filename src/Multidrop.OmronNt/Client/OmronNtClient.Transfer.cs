using Multidrop.Drivers;

namespace Multidrop.OmronNt;

// Online transfer, on RS-232C and RS-422. The terminal leaves RUN for it, and an RS-422 line serves no other meanwhile.
public sealed partial class OmronNtClient
{
    /// <summary>The display history. The operator cannot use the terminal while it is read.</summary>
    /// <remarks>A read.</remarks>
    public Task<IReadOnlyList<ScreenHistoryRecord>> ReadHistoryAsync(
        ScreenHistoryOrder order = ScreenHistoryOrder.Time, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadHistory(order), cancellationToken);

    /// <summary>A screen's stored bytes; empty if there is no such screen. Progress is in bytes.</summary>
    /// <remarks>A read.</remarks>
    public Task<byte[]> UploadScreenAsync(
        int screen, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new UploadScreen(screen), progress, cancellationToken);

    /// <summary>Every stored screen. Progress is in screen numbers.</summary>
    /// <remarks>A read.</remarks>
    public Task<IReadOnlyList<StoredScreen>> UploadScreensAsync(
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new UploadScreens(), progress, cancellationToken);

    /// <summary>The stored bytes of the system memory, the tables or the marks; empty if there are none.</summary>
    /// <remarks>A read.</remarks>
    public Task<byte[]> UploadDataAsync(TerminalDataKind kind, CancellationToken cancellationToken = default) =>
        CallAsync(new UploadData(kind), cancellationToken);

    /// <summary>Replaces a stored screen with 1 to 65,535 bytes.</summary>
    /// <remarks>Destructive: it needs <c>allow-destructive = on</c>.</remarks>
    public Task DownloadScreenAsync(
        int screen, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new DownloadScreen(screen, data.ToArray()), progress, cancellationToken);

    /// <summary>Replaces the system memory, the tables or the marks with 1 to 65,535 bytes, padded to an even length.</summary>
    /// <remarks>Destructive: it needs <c>allow-destructive = on</c>.</remarks>
    public Task DownloadDataAsync(
        TerminalDataKind kind, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new DownloadData(kind, data.ToArray()), progress, cancellationToken);

    /// <summary>
    /// Saves screens, system memory, tables and marks. The file is replaced in one step, and only once all have come.
    /// </summary>
    /// <remarks>A read.</remarks>
    public async Task<TerminalBackup> BackupAsync(
        string file, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        UserFile.CheckWritable(file);
        var content = await CallAsync(new UploadBackup(), progress, cancellationToken).ConfigureAwait(false);
        var summary = Backup.Decode(content, "The upload").Summary;
        UserFile.Write(file, content);
        return summary;
    }

    /// <summary>
    /// Checks a whole backup file, then stores its items; screens that are not in it stay. Progress is in bytes.
    /// </summary>
    /// <remarks>Destructive: it needs <c>allow-destructive = on</c>.</remarks>
    public async Task<TerminalBackup> RestoreAsync(
        string file, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default)
    {
        var content = UserFile.Read(file);
        var summary = Backup.Decode(content, $"The file '{file}'").Summary;
        await CallAsync(new DownloadBackup(content), progress, cancellationToken).ConfigureAwait(false);
        return summary;
    }
}
