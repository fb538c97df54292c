using Microsoft.Win32.SafeHandles;

namespace Multidrop.Transports;

[Flags]
internal enum Readiness : short
{
    None = 0,
    Readable = 0x1,
    Writable = 0x4,

    /// <summary>POLLERR, POLLHUP and POLLNVAL, which are reported without being asked for.</summary>
    Broken = 0x8 | 0x10 | 0x20,
}

/// <summary>Lets one thread sleep on a file, to the microsecond, and lets any other thread end that sleep.</summary>
internal sealed class FileWaiter : IDisposable
{
    private const int SetTimerSlack = 29;

    private readonly Lock gate = new();
    private readonly SafeFileHandle bell = Libc.Own(Libc.EventFd(0, Libc.NonBlocking | Libc.CloseOnExec), CannotWait);

    /// <summary>By default the kernel lets this thread's waits run 50 microseconds over, to group wake-ups.</summary>
    public static void SharpenThisThread() => _ = Libc.Prctl(SetTimerSlack, 1, 0, 0, 0);

    public static MultidropException CannotWait(int error) =>
        new(ErrorKind.LinkDown, $"The system cannot watch another port ({Libc.Describe(error)}). Check the limit on open files.");

    /// <summary>A wait that only its time ends. The caller keeps the file open meanwhile.</summary>
    public static Readiness WaitFor(SafeFileHandle file, Readiness wanted, TimeSpan longest)
    {
        Span<Libc.PollEntry> entries = [Entry(file, wanted)];
        Poll(entries, longest);
        return entries[0].Found;
    }

    /// <summary>
    /// Waits without end for <see cref="TimeSpan.MaxValue"/>. A signal or <see cref="Interrupt"/> ends it early.
    /// </summary>
    public Readiness Wait(SafeFileHandle file, Readiness wanted, TimeSpan longest)
    {
        Span<Libc.PollEntry> entries = [Entry(file, wanted), Entry(bell, Readiness.Readable)];
        PollWithBellLast(entries, longest);
        return entries[0].Found;
    }

    /// <summary>The same with no file.</summary>
    public void Sleep(TimeSpan longest) => PollWithBellLast([Entry(bell, Readiness.Readable)], longest);

    /// <summary>Ends the wait in progress, or else the next one.</summary>
    public void Interrupt()
    {
        Span<byte> one = stackalloc byte[sizeof(long)];
        BitConverter.TryWriteBytes(one, 1L);
        lock (gate)
        {
            if (!bell.IsClosed)
                Libc.Write(bell, one);
        }
    }

    public void Dispose()
    {
        lock (gate)
            bell.Dispose();
    }

    private static Libc.PollEntry Entry(SafeFileHandle file, Readiness wanted) =>
        new((int)file.DangerousGetHandle(), wanted, Readiness.None);

    private static unsafe void Poll(Span<Libc.PollEntry> entries, TimeSpan longest)
    {
        var (seconds, ticks) = Math.DivRem(Math.Clamp(longest.Ticks, 0, TimeSpan.TicksPerDay), TimeSpan.TicksPerSecond);
        var timeout = new Libc.TimeSpec((nint)seconds, (nint)(ticks * TimeSpan.NanosecondsPerTick));
        fixed (Libc.PollEntry* first = entries)
        {
            var found = Libc.Poll(first, (nuint)entries.Length, longest == TimeSpan.MaxValue ? null : &timeout, 0);
            if (found < 0 && Libc.Error is var error and not Libc.Interrupted)
                throw CannotWait(error);
        }
    }

    private void PollWithBellLast(Span<Libc.PollEntry> entries, TimeSpan longest)
    {
        Poll(entries, longest);
        if (entries[^1].Found != Readiness.None)
            Libc.Read(bell, stackalloc byte[sizeof(long)]);
    }
}
