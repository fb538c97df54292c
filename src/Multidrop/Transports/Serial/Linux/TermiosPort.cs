using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace Multidrop.Transports;

/// <summary>A Linux serial port, driven by system calls alone.</summary>
internal sealed class TermiosPort : ISerialPort
{
    private const uint DrainRequest = 0x5409;
    private const uint FlushRequest = 0x540B;
    private const uint OutputQueueRequest = 0x5411;
    private const uint RaiseLinesRequest = 0x5416;
    private const uint LowerLinesRequest = 0x5417;
    private const uint GetSerialRequest = 0x541E;
    private const uint SetSerialRequest = 0x541F;
    private const uint SetRs485Request = 0x542F;
    private const uint LineStatusRequest = 0x5459;
    private const int InputQueue = 0;
    private const int OutputQueue = 1;
    private const int RtsLine = 0x4;
    private const int TransmitterEmpty = 0x1;
    private const int FastestRateThatSleeps = 19_200;

    /// <summary>On a fast line, the time to wake a thread counts. So it wakes this early, and then looks in a loop.</summary>
    private static readonly TimeSpan WakingTime = TimeSpan.FromMicroseconds(200);

    private readonly string name;
    private readonly TerminalClaim claim;
    private readonly FileWaiter waiter;
    private readonly TimeSpan headStart;

    private TermiosPort(PortSettings settings, TerminalClaim claim) =>
        (name, this.claim, waiter, headStart) =
            (settings.Name, claim, new(), settings.Baud > FastestRateThatSleeps ? WakingTime : default);

    public bool KeepsTime => !claim.IsPseudo;

    private SafeFileHandle File => claim.File;

    /// <summary>Opens it for use by the calling thread.</summary>
    public static TermiosPort Open(PortSettings settings)
    {
        var claim = TerminalClaim.Open(settings.Name);
        try
        {
            claim.ShutOutOthers();
            Configure(claim, settings);
            AskForLowLatency(claim.File);
            Libc.Control(claim.File, FlushRequest, InputQueue);
            FileWaiter.SharpenThisThread();
            return new(settings, claim);
        }
        catch
        {
            claim.Dispose();
            throw;
        }
    }

    public int Read(Span<byte> buffer, TimeSpan longest)
    {
        var found = waiter.Wait(File, Readiness.Readable, longest == TimeSpan.MaxValue ? longest : longest - headStart);
        if (found == Readiness.None)
            return 0;
        var count = Libc.Read(File, buffer);
        if (count > 0)
            return count;
        return count == 0 || (found & Readiness.Broken) != 0 ? throw PortErrors.Gone(name) : NothingYet();
    }

    public void Interrupt() => waiter.Interrupt();

    public int Write(ReadOnlySpan<byte> bytes) => Libc.Write(File, bytes) is var count and >= 0 ? count : NothingYet();

    public int Unsent()
    {
        var (queued, status) = (0, 0);
        if (Libc.Control(File, OutputQueueRequest, ref queued) && queued > 0)
            return queued;
        if (Libc.Control(File, LineStatusRequest, ref status))
            return (status & TransmitterEmpty) == 0 ? 1 : 0;

        // Where the transmitter cannot be asked, tcdrain is left. It sleeps in whole kernel ticks, so it comes last.
        return Libc.Control(File, DrainRequest, 1) ? 0 : throw PortErrors.Gone(name);
    }

    public bool TrySetRts(bool high)
    {
        var lines = RtsLine;
        return Libc.Control(File, high ? RaiseLinesRequest : LowerLinesRequest, ref lines);
    }

    public Rs485Mode? TrySetRs485(Rs485Mode wanted)
    {
        var words = default(Words32);
        (words[0], words[1], words[2]) = ((int)wanted.Options, wanted.MillisecondsBefore, wanted.MillisecondsAfter);
        return Libc.Control(File, SetRs485Request, ref words) ? new((Rs485Options)words[0], words[1], words[2]) : null;
    }

    public void Dispose()
    {
        // Closing would wait 30 s for bytes that flow control holds back.
        var queued = 0;
        if (Libc.Control(File, OutputQueueRequest, ref queued) && queued > 0)
            Libc.Control(File, FlushRequest, OutputQueue);
        claim.Dispose();
        waiter.Dispose();
    }

    private static void Configure(TerminalClaim claim, PortSettings settings)
    {
        var termios = Termios.Raw(settings);
        if (!Libc.Control(claim.File, Termios.SetRequest, ref termios)
            || !Libc.Control(claim.File, Termios.GetRequest, ref termios))
        {
            throw PortErrors.Cannot(settings.Name, $"{settings} ({Libc.Describe(Libc.Error)})");
        }

        // A pseudo-terminal carries whole bytes, and forgets parity and size.
        if (!claim.IsPseudo && termios.Lacks(settings) is { } lack)
            throw PortErrors.Cannot(settings.Name, lack);
    }

    /// <summary>
    /// An FTDI adapter then hands over what it has after 1 ms rather than 16. Other drivers ignore or refuse it.
    /// </summary>
    private static void AskForLowLatency(SafeFileHandle file)
    {
        const int flags = 4, lowLatency = 1 << 13;
        var serial = default(Words32);
        if (!Libc.Control(file, GetSerialRequest, ref serial) || (serial[flags] & lowLatency) != 0)
            return;
        serial[flags] |= lowLatency;
        Libc.Control(file, SetSerialRequest, ref serial);
    }

    private int NothingYet() => Libc.Error is Libc.TryAgain or Libc.Interrupted ? 0 : throw PortErrors.Gone(name);

    /// <summary>
    /// Room for <c>struct serial_struct</c> or <c>struct serial_rs485</c>, which both begin with 32-bit fields.
    /// </summary>
    [InlineArray(32)]
    private struct Words32
    {
        private int first;
    }
}
