using System.Buffers.Binary;
using System.IO.Pipes;
using System.Text;

namespace Multidrop.Cli.Reaching;

/// <summary>What a command and the <c>run</c> that carries it out say to each other, in the order of a conversation.</summary>
internal enum Note : byte
{
    /// <summary>From the run: the plant file that it has open.</summary>
    Greeting = 1,

    /// <summary>To the run: the working folder, whether standard error is a screen, the trace, and the arguments.</summary>
    Request,

    /// <summary>From the run: bytes for standard output.</summary>
    Output,

    /// <summary>From the run: bytes for standard error.</summary>
    Error,

    /// <summary>To the run: Ctrl-C.</summary>
    Interrupt,

    /// <summary>To the run: nobody reads standard output any more.</summary>
    OutputClosed,

    /// <summary>From the run: the exit status.</summary>
    Exit,
}

/// <summary>The pipe of a plant file: its name, and its frames of a <see cref="Note"/>, a length and that many bytes.</summary>
internal static class LocalPipe
{
    /// <summary>Each end checks that the other is the same user.</summary>
    public const PipeOptions SameUser = PipeOptions.CurrentUserOnly | PipeOptions.Asynchronous;

    private const int HeadLength = 5;
    private const int LongestBody = 64 * 1024 * 1024;
    private const int MostLinks = 40;

    /// <summary>One name for a file, whichever folder or link it is reached from.</summary>
    public static string Identify(string file)
    {
        var path = Resolve(Path.GetFullPath(file), MostLinks);
        return OperatingSystem.IsWindows() ? path.ToUpperInvariant() : path;
    }

    /// <summary>
    /// It lies in /tmp whatever the environment says, since a service and a shell do not share theirs. The hash is FNV-1a, which
    /// loads no library. It need not be strong, for the greeting names the file.
    /// </summary>
    public static string NameOf(string identity)
    {
        var hash = 14695981039346656037;
        foreach (var letter in $"{Environment.UserName}\0{identity}")
            hash = (hash ^ letter) * 1099511628211;
        return OperatingSystem.IsWindows() ? $"multidrop-{hash:x16}" : $"/tmp/multidrop-{hash:x16}.socket";
    }

    /// <summary>Null unless a process of this user listens there.</summary>
    public static NamedPipeClientStream? Connect(string name)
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

    public static byte[] Frame(Note note, string text = "") => Frame(note, Encoding.UTF8.GetBytes(text));

    public static byte[] Frame(Note note, ReadOnlySpan<byte> body)
    {
        var frame = new byte[HeadLength + body.Length];
        frame[0] = (byte)note;
        BinaryPrimitives.WriteInt32LittleEndian(frame.AsSpan(1), body.Length);
        body.CopyTo(frame.AsSpan(HeadLength));
        return frame;
    }

    /// <exception cref="IOException">The other end has gone.</exception>
    public static async Task<(Note Note, byte[] Body)> ReadAsync(Stream pipe, CancellationToken cancellation)
    {
        var head = new byte[HeadLength];
        await pipe.ReadExactlyAsync(head, cancellation);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(1));
        var body = length <= LongestBody ? new byte[length] : throw new IOException("That is no frame of the tool.");
        if (length > 0)
            await pipe.ReadExactlyAsync(body, cancellation);
        return ((Note)head[0], body);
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
