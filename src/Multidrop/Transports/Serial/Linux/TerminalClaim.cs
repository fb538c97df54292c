using Microsoft.Win32.SafeHandles;

namespace Multidrop.Transports;

/// <summary>
/// A terminal that is open and ours alone. Programs claim one in two ways, and we honour and use both: flock, which binds
/// root too but only those who ask, and TIOCEXCL, which binds everyone except root.
/// </summary>
internal sealed class TerminalClaim : IDisposable
{
    private const uint SetExclusive = 0x540C;
    private const uint ClearExclusive = 0x540D;
    private const uint GetExclusive = 0x80045440;
    private const int LockWithoutWaiting = 2 | 4;
    private const int Unlock = 8;

    private TerminalClaim(SafeFileHandle file)
    {
        File = file;
        Span<byte> name = stackalloc byte[256];
        IsPseudo = Libc.TerminalName(file, name, (nuint)name.Length) == 0 && name.StartsWith("/dev/pts/"u8);
    }

    public SafeFileHandle File { get; }

    public bool IsPseudo { get; }

    /// <summary>Changes nothing on a port that someone else holds.</summary>
    public static TerminalClaim Open(string path)
    {
        var file = Libc.Own(Libc.Open(path, Libc.TerminalFlags), error => Explain(path, error));
        try
        {
            if (Termios.Read(file) is null)
                throw Libc.Error == Libc.InputOutput ? PortErrors.Missing(path) : PortErrors.NotAPort(path);
            var isExclusive = 0;
            if (Libc.Flock(file, LockWithoutWaiting) < 0
                || (Libc.Control(file, GetExclusive, ref isExclusive) && isExclusive != 0))
            {
                throw PortErrors.Busy(path);
            }

            return new(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Shuts out programs that do not ask for the lock. Not so on a pseudo-terminal, where the mark would outlive us if we
    /// were killed, and shut out everyone for good.
    /// </summary>
    public void ShutOutOthers() => Libc.Control(File, IsPseudo ? ClearExclusive : SetExclusive);

    public void Dispose()
    {
        if (File.IsClosed)
            return;
        Libc.Control(File, ClearExclusive);

        // A child between fork and exec shares the open file, and would keep the lock past our close.
        _ = Libc.Flock(File, Unlock);
        File.Dispose();
    }

    private static MultidropException Explain(string path, int error) => error switch
    {
        Libc.NoSuchFile or Libc.NoSuchDevice or Libc.NoSuchAddress or Libc.InputOutput => PortErrors.Missing(path),
        Libc.AccessDenied or Libc.NotPermitted => PortErrors.Forbidden(path),
        Libc.Busy => PortErrors.Busy(path),
        Libc.IsDirectory => PortErrors.NotAPort(path),
        _ => PortErrors.CannotOpen(path, Libc.Describe(error)),
    };
}
