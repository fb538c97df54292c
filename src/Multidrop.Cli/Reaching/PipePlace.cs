using System.IO.Pipes;

namespace Multidrop.Cli.Reaching;

/// <summary>
/// Where the run of a plant file listens. It follows from the file and the user, so that neither side needs a setting.
/// </summary>
internal static class PipePlace
{
    /// <summary>Each end checks that the other is the same user.</summary>
    public const PipeOptions SameUser = PipeOptions.CurrentUserOnly | PipeOptions.Asynchronous;

    /// <summary>Whatever TMPDIR says, since two shells need not agree on that.</summary>
    private const string UsualFolder = "/tmp";

    /// <summary>The service has a /tmp of its own, which nobody else sees.</summary>
    private const string ServiceFolder = "/run/multidrop";

    private const int MostLinks = 40;

    /// <summary>Whether systemd has started this process with <c>RuntimeDirectory=multidrop</c>.</summary>
    public static bool IsService => Environment.GetEnvironmentVariable("RUNTIME_DIRECTORY") == ServiceFolder;

    /// <summary>One name for a file, whichever folder or link it is reached from.</summary>
    public static string Identify(string file)
    {
        var path = Resolve(Path.GetFullPath(file), MostLinks);
        return OperatingSystem.IsWindows() ? path.ToUpperInvariant() : path;
    }

    /// <summary>The name under which this process would listen.</summary>
    public static string NameOf(string identity) => NameIn(IsService ? ServiceFolder : UsualFolder, identity);

    /// <summary>Null unless a run of this user listens.</summary>
    public static NamedPipeClientStream? Connect(string identity)
    {
        if (OperatingSystem.IsWindows())
            return Open(NameOf(identity));

        foreach (var folder in (string[])[UsualFolder, ServiceFolder])
        {
            var name = NameIn(folder, identity);
            if (File.Exists(name) && Open(name) is { } pipe)
                return pipe;
        }

        return null;
    }

    /// <summary>Whether a run of this user has the plant file open.</summary>
    public static bool IsServed(string file)
    {
        using var pipe = Connect(Identify(file));
        return pipe is not null;
    }

    /// <summary>The hash is FNV-1a, which loads no library. It need not be strong, for the greeting names the file.</summary>
    private static string NameIn(string folder, string identity)
    {
        var hash = 14695981039346656037;
        foreach (var letter in $"{Environment.UserName}\0{identity}")
            hash = (hash ^ letter) * 1099511628211;
        return OperatingSystem.IsWindows() ? $"multidrop-{hash:x16}" : $"{folder}/multidrop-{hash:x16}.socket";
    }

    private static NamedPipeClientStream? Open(string name)
    {
        var pipe = new NamedPipeClientStream(".", name, PipeDirection.InOut, SameUser);
        try
        {
            pipe.Connect(0);
            return pipe;
        }
        catch (Exception cause) when (cause is TimeoutException or UnauthorizedAccessException or IOException
            or System.Net.Sockets.SocketException)
        {
            pipe.Dispose();
            return null;
        }
    }

    private static string Resolve(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
            return path;
        folder = Resolve(folder, linksLeft);
        path = Path.Combine(folder, Path.GetFileName(path));
        return linksLeft > 0 && Path.Exists(path) && new FileInfo(path).LinkTarget is { } target
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : path;
    }
}
