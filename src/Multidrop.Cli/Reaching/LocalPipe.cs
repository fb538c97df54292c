using System.Buffers.Binary;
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

/// <summary>The frames on the pipe of a plant file: a <see cref="Note"/>, a length and that many bytes.</summary>
internal static class LocalPipe
{
    private const int HeadLength = 5;
    private const int LongestBody = 64 * 1024 * 1024;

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
}
