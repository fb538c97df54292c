using System.IO.Ports;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>A serial port through System.IO.Ports, which runs everywhere but counts in whole milliseconds at best.</summary>
internal sealed class SystemIoPort : ISerialPort
{
    private const int MostPerWrite = 4096;

    // The library reads and writes on a thread of its own, which is normally a millisecond behind.
    private static readonly TimeSpan LibraryLag = TimeSpan.FromMilliseconds(20);

    private readonly SerialPort port;
    private readonly Stream stream;
    private readonly TerminalClaim? claim;
    private readonly byte[] incoming = new byte[1024];
    private volatile TaskCompletionSource bell = new();
    private Task<int>? reading;
    private (Task Task, int Count)? writing;

    private SystemIoPort(SerialPort port, TerminalClaim? claim) =>
        (this.port, stream, this.claim) = (port, port.BaseStream, claim);

    public bool KeepsTime => claim?.IsPseudo != true;

    public static SystemIoPort Open(PortSettings settings)
    {
        // The library takes no lock, and gives one error for every cause.
        var claim = Libc.IsSupported ? TerminalClaim.Open(settings.Name) : null;
        var port = new SerialPort();
        try
        {
            Configure(port, settings, isPseudo: claim?.IsPseudo == true);
            port.Open();
            claim?.ShutOutOthers();
            if (claim is not null && settings.Format.Parity != Drivers.Parity.None)
                CheckParity(claim, settings);
            port.DiscardInBuffer();
            var opened = new SystemIoPort(port, claim);

            // As an open port has them elsewhere. Small converters draw their power from these lines.
            _ = Attempt(() => port.DtrEnable = true);
            _ = settings.SwitchesRts || opened.TrySetRts(true);
            return opened;
        }
        catch (Exception cause)
        {
            claim?.Dispose();
            _ = Attempt(port.Dispose);
            throw Explain(settings, cause);
        }
    }

    public int Read(Span<byte> buffer, TimeSpan longest)
    {
        try
        {
            reading ??= stream.ReadAsync(incoming, 0, Math.Min(incoming.Length, buffer.Length));
            Task.WaitAny([reading, bell.Task], (int)Math.Min(Math.Ceiling(longest.TotalMilliseconds), int.MaxValue));
            if (bell.Task.IsCompleted)
                bell = new();
            if (!reading.IsCompleted && (port.BytesToRead == 0 || Task.WaitAny([reading], LibraryLag) < 0))
                return 0;
            var count = reading.GetAwaiter().GetResult();
            reading = null;
            incoming.AsSpan(0, count).CopyTo(buffer);
            return count;
        }
        catch (Exception cause) when (IsPortFault(cause))
        {
            throw PortErrors.Gone(port.PortName, cause);
        }
    }

    public void Interrupt() => bell.TrySetResult();

    /// <summary>Bytes count as taken only when the driver has them, since the line's next pause is reckoned from then.</summary>
    public int Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            var (task, count) = writing ??= BeginWrite(bytes[..Math.Min(bytes.Length, MostPerWrite)].ToArray());
            if (Task.WaitAny([task], LibraryLag) < 0)
                return 0;
            task.GetAwaiter().GetResult();
            writing = null;
            return count;
        }
        catch (Exception cause) when (IsPortFault(cause))
        {
            throw PortErrors.Gone(port.PortName, cause);
        }
    }

    public int Unsent()
    {
        var unsent = 0;
        return Attempt(() => unsent = port.BytesToWrite) ? unsent : throw PortErrors.Gone(port.PortName);
    }

    public bool TrySetRts(bool high) => KeepsTime && Attempt(() => port.RtsEnable = high);

    public Rs485Mode? TrySetRs485(Rs485Mode wanted) => null;

    public void Dispose()
    {
        claim?.Dispose();
        if (KeepsTime)
            _ = Attempt(port.DiscardOutBuffer);

        // The stream goes first: closing the port would flush it, and that never returns once a write has failed.
        _ = Attempt(stream.Dispose);
        _ = Attempt(port.Dispose);
        Forget(reading);
        Forget(writing?.Task);
    }

    private static void Configure(SerialPort port, PortSettings settings, bool isPseudo)
    {
        port.PortName = settings.ShortName;
        port.BaudRate = settings.Baud;
        port.StopBits = settings.Format.StopBits == 2 ? StopBits.Two : StopBits.One;
        port.Handshake = settings.Flow switch
        {
            FlowControl.XonXoff => Handshake.XOnXOff,
            FlowControl.RtsCts => Handshake.RequestToSend,
            _ => Handshake.None,
        };

        // A pseudo-terminal forgets size and parity, and the C library takes that for an error.
        if (isPseudo)
            return;
        port.DataBits = settings.Format.DataBits;
        port.Parity = settings.Format.Parity switch
        {
            Drivers.Parity.Even => System.IO.Ports.Parity.Even,
            Drivers.Parity.Odd => System.IO.Ports.Parity.Odd,
            Drivers.Parity.Mark => System.IO.Ports.Parity.Mark,
            Drivers.Parity.Space => System.IO.Ports.Parity.Space,
            _ => System.IO.Ports.Parity.None,
        };
    }

    /// <summary>Outside Windows, the library sends a parity bit but lets a byte with a wrong one pass.</summary>
    private static void CheckParity(TerminalClaim claim, PortSettings settings)
    {
        if (Termios.Read(claim.File)?.CheckingParity().TryWrite(claim.File) != true)
            throw PortErrors.Cannot(settings.Name, $"the parity check of {settings.Format}");
    }

    private static MultidropException Explain(PortSettings settings, Exception cause) => cause switch
    {
        MultidropException ours => ours,
        UnauthorizedAccessException when OperatingSystem.IsWindows() => PortErrors.Busy(settings.Name),
        UnauthorizedAccessException { InnerException.HResult: Libc.Busy } => PortErrors.Busy(settings.Name),
        FileNotFoundException => PortErrors.Missing(settings.Name),
        UnauthorizedAccessException => File.Exists(settings.Name)
            ? PortErrors.Forbidden(settings.Name)
            : PortErrors.Missing(settings.Name),
        ArgumentException { ParamName: "portName" } => PortErrors.NotAPort(settings.Name),
        ArgumentException => PortErrors.Cannot(settings.Name, settings.ToString()),
        _ => PortErrors.CannotOpen(settings.Name, cause.Message.ReplaceLineEndings(" ").Trim()),
    };

    private static bool IsPortFault(Exception cause) =>
        cause is IOException or InvalidOperationException or UnauthorizedAccessException or OperationCanceledException;

    private static bool Attempt(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception cause) when (IsPortFault(cause))
        {
            return false;
        }
    }

    /// <summary>Closing fails what is pending, which the host must not be told of as an unobserved exception.</summary>
    private static void Forget(Task? pending) =>
        pending?.ContinueWith(
            ended => ended.Exception, CancellationToken.None, TaskContinuationOptions.None, TaskScheduler.Default);

    private (Task Task, int Count) BeginWrite(byte[] bytes) => (stream.WriteAsync(bytes, 0, bytes.Length), bytes.Length);
}
