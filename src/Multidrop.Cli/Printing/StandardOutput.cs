using System.Runtime.InteropServices;

namespace Multidrop.Cli.Printing;

/// <summary>
/// Standard output that fails once nobody reads it. .NET's own stream hides that, and would write into the void for ever.
/// </summary>
internal sealed partial class StandardOutput : Stream
{
    private const short ErrorOrHangUp = 0x8 | 0x10;

    private readonly Stream console = Console.OpenStandardOutput();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var output = new PollEntry { Descriptor = 1, Wanted = ErrorOrHangUp, Happened = 0 };
        if (!OperatingSystem.IsWindows() && Poll(ref output, 1, 0) > 0 && (output.Happened & ErrorOrHangUp) != 0)
            throw new EndOfStreamException("Nobody reads standard output any more.");
        console.Write(buffer);
    }

    public override void Flush() => console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        console.Dispose();
        base.Dispose(disposing);
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollEntry entry, nuint count, int milliseconds);

    private struct PollEntry
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
