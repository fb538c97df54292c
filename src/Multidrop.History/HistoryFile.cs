using Multidrop.History.Queries;
using Multidrop.History.Storage;

namespace Multidrop.History;

/// <summary>Reads a history without its plant, whether that runs or not.</summary>
public static class HistoryFile
{
    /// <summary>Opens a history for reading. It holds nothing open between two queries, and has no cursors.</summary>
    /// <param name="path">The file.</param>
    /// <param name="time">What tells the present time; the system's clock unless given.</param>
    /// <exception cref="MultidropException">The file is missing, is no history, or is of a later version.</exception>
    public static PlantHistory Open(string path, TimeProvider? time = null)
    {
        var fullPath = Path.GetFullPath(path);
        if (!File.Exists(fullPath))
            throw MultidropException.Invalid($"There is no history at {path}. It is made when its plant first runs.");
        var history = new FileHistory(fullPath, time ?? TimeProvider.System, Disk.For(time ?? TimeProvider.System));
        history.Verify();
        return history;
    }
}
