namespace Multidrop.Cli.Running;

/// <summary>
/// Notices changes by looking at each file's time and size. Unlike the system's notifications, that works with editors that
/// replace a file, with links that are moved, on network drives, and for a file or folder that does not exist yet.
/// </summary>
internal sealed class FileWatch
{
    /// <summary>A file that is being saved may look whole between two of its writes, so it must first stay as it is.</summary>
    private const int QuietLooks = 2;

    private readonly Func<IReadOnlyList<string>> listFiles;
    private IReadOnlyList<string> files = [];
    private List<Stamp> seen = [];
    private int? looksSinceChange;

    public FileWatch(Func<IReadOnlyList<string>> listFiles)
    {
        this.listFiles = listFiles;
        Restart();
    }

    /// <summary>Takes the files as they are now for unchanged. Call it just before they are read.</summary>
    public void Restart()
    {
        files = listFiles();
        (seen, looksSinceChange) = ([.. files.Select(StampOf)], null);
    }

    /// <summary>Looks once.</summary>
    public bool HasSettledOnChange()
    {
        List<Stamp> now = [.. files.Select(StampOf)];
        (looksSinceChange, seen) = (now.SequenceEqual(seen) ? looksSinceChange + 1 : 0, now);
        return looksSinceChange >= QuietLooks;
    }

    private static Stamp StampOf(string path)
    {
        try
        {
            var file = new FileInfo(path);
            var real = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
            return real is { Exists: true } ? new(real.FullName, real.Length, real.LastWriteTimeUtc, real.UnixFileMode) : default;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    private readonly record struct Stamp(string Path, long Length, DateTime Written, UnixFileMode Permissions);
}
