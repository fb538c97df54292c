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
    private const uint GetRs485Request = 0x542E;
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
    private readonly bool hasFlowControl;
    private Rs485Words? rs485Before;

    private TermiosPort(PortSettings settings, TerminalClaim claim)
    {
        (name, this.claim, waiter) = (settings.Name, claim, new());
        headStart = settings.Baud > FastestRateThatSleeps ? WakingTime : default;
        hasFlowControl = settings.Flow != Drivers.FlowControl.None;
    }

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

        // Only tcdrain is left. It has no timeout, and a CP210x keeps it waiting for as long as flow control holds a byte.
        return hasFlowControl || Libc.Control(File, DrainRequest, 1) ? 0 : throw PortErrors.Gone(name);
    }

    public bool TrySetRts(bool high)
    {
        var lines = RtsLine;
        return Libc.Control(File, high ? RaiseLinesRequest : LowerLinesRequest, ref lines);
    }

    public Rs485Mode? TrySetRs485(Rs485Mode wanted)
    {
        var words = default(Rs485Words);
        if (!Libc.Control(File, GetRs485Request, ref words))
            return null;
        var before = words;
        var mode = wanted.Over(words.Mode);
        (words[0], words[1], words[2]) = ((int)mode.Options, mode.MillisecondsBefore, mode.MillisecondsAfter);
        if (!Libc.Control(File, SetRs485Request, ref words))
            return null;
        rs485Before ??= before;
        return words.Mode;
    }

    public void Dispose()
    {
        // Closing would wait 30 s for bytes that flow control holds back.
        var queued = 0;
        if (Libc.Control(File, OutputQueueRequest, ref queued) && queued > 0)
            Libc.Control(File, FlushRequest, OutputQueue);
        if (rs485Before is { } words)
            Libc.Control(File, SetRs485Request, ref words);
        claim.Dispose();
        waiter.Dispose();
    }

    private static void Configure(TerminalClaim claim, PortSettings settings)
    {
        if (!Termios.Raw(settings).TryWrite(claim.File) || Termios.Read(claim.File) is not { } termios)
            throw PortErrors.Cannot(settings.Name, $"{settings} ({Libc.Describe(Libc.Error)})");
        if (SerialInfo.Read(claim.File) is { } uart)
        {
            termios.OutputSpeed = uart.TrueRate(termios.OutputSpeed) ?? termios.OutputSpeed;
            uart.AskForLowLatency(claim.File);
        }

        // A pseudo-terminal carries whole bytes, and forgets parity and size.
        if (!claim.IsPseudo && termios.Lacks(settings) is { } lack)
            throw PortErrors.Cannot(settings.Name, lack);
    }

    private int NothingYet() => Libc.Error is Libc.TryAgain or Libc.Interrupted ? 0 : throw PortErrors.Gone(name);

    /// <summary>The kernel's <c>struct serial_rs485</c>, whole.</summary>
    [InlineArray(8)]
    private struct Rs485Words
    {
        private int first;

        public readonly Rs485Mode Mode => new((Rs485Options)this[0], this[1], this[2]);
    }
}
