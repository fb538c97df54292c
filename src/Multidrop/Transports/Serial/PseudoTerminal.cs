using Microsoft.Win32.SafeHandles;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>The far end of a serial port that exists only in the Linux kernel. Any program can open <see cref="Path"/>.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const uint UnlockRequest = 0x40045431;
    private const uint NumberRequest = 0x80045430;

    private static readonly TimeSpan LongestWrite = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private readonly SafeFileHandle master;

    // While no one has the slave open, the master reports a hang-up without pause. So we always have it open.
    private readonly SafeFileHandle slave;
    private readonly FileWaiter waiter = new();
    private Thread? reader;
    private bool isFull;
    private volatile bool isDisposed;

    private PseudoTerminal(SafeFileHandle master, SafeFileHandle slave, string path) =>
        (this.master, this.slave, Path) = (master, slave, path);

    /// <summary>Takes bytes that are valid only during the call. It must not throw.</summary>
    public delegate void ReceivedHandler(ReadOnlySpan<byte> bytes);

    /// <summary>The port's name, such as <c>/dev/pts/3</c>.</summary>
    public string Path { get; }

    public static PseudoTerminal Open()
    {
        if (!Libc.IsSupported)
        {
            throw MultidropException.Invalid(
                "Pseudo-terminals need Linux. Use a tcp:// endpoint, or a pair of virtual serial ports.");
        }

        var master = Libc.Own(Libc.Open("/dev/ptmx", Libc.TerminalFlags), CannotMake);
        try
        {
            var (locked, number) = (0, 0);
            var raw = Termios.Raw(new("", 9600, new(8, Parity.None, 1)));
            if (!Libc.Control(master, UnlockRequest, ref locked) || !Libc.Control(master, NumberRequest, ref number)
                || !raw.TryWrite(master))
            {
                throw CannotMake(Libc.Error);
            }

            var path = FormattableString.Invariant($"/dev/pts/{number}");
            return new(master, Libc.Own(Libc.Open(path, Libc.TerminalFlags), CannotMake), path);
        }
        catch
        {
            master.Dispose();
            throw;
        }
    }

    /// <summary>Starts the thread that hands over what programs write to the port.</summary>
    public void Start(ReceivedHandler onBytes)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            if (reader is not null)
                throw new InvalidOperationException($"{Path} already has a reader.");
            reader = new(() => Read(onBytes)) { IsBackground = true, Name = Path };
            reader.UnsafeStart();
        }
    }

    /// <summary>
    /// Sends bytes to whoever has the port open. As on a wire, what nobody reads is lost once the buffers are full.
    /// </summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            while (!bytes.IsEmpty && !isDisposed)
            {
                var count = Libc.Write(master, bytes);
                if (count > 0)
                {
                    isFull = false;
                    bytes = bytes[count..];
                    continue;
                }

                // A slow reader is waited for, but one that has stopped is waited for only once.
                if (isFull)
                    return;
                isFull = true;
                FileWaiter.WaitFor(master, Readiness.Writable, LongestWrite);
            }
        }
    }

    /// <summary>
    /// To a program that has the port open, this is an unplugged adapter. The handler is not called afterwards.
    /// </summary>
    public void Dispose()
    {
        lock (gate)
            isDisposed = true;
        waiter.Interrupt();
        if (reader != Thread.CurrentThread)
            reader?.Join();
        waiter.Dispose();
        slave.Dispose();
        master.Dispose();
    }

    private static MultidropException CannotMake(int error) => new(
        ErrorKind.LinkDown, $"No pseudo-terminal can be made ({Libc.Describe(error)}). Check that /dev/pts is mounted.");

    private void Read(ReceivedHandler onBytes)
    {
        FileWaiter.SharpenThisThread();
        Span<byte> buffer = stackalloc byte[4096];
        while (!isDisposed)
        {
            var found = waiter.Wait(master, Readiness.Readable, TimeSpan.MaxValue);
            if (Libc.Read(master, buffer) is var count and > 0)
                onBytes(buffer[..count]);
            else if ((found & Readiness.Broken) != 0)
                Thread.Sleep(LongestWrite);
        }
    }
}
