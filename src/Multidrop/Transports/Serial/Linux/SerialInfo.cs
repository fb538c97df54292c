using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Multidrop.Transports;

/// <summary>The kernel's <c>struct serial_struct</c>: what kind of UART a port is.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct SerialInfo
{
    public int Type;
    public int Line;
    public uint IoPort;
    public int Interrupt;
    public int Flags;
    public int FifoSize;
    public int CustomDivisor;
    public int BaudBase;
    public Remainder Rest;

    private const uint GetRequest = 0x541E;
    private const uint SetRequest = 0x541F;

    // The types from the 8250 to the 16550A.
    private const int FirstPlainUart = 1;
    private const int LastPlainUart = 4;

    private const int LowLatency = 1 << 13;

    // Under these flags the driver picks its divisor by other rules.
    private const int SpecialDivisors = 0x1030 | (1 << 16);

    /// <summary>Null if the driver does not tell.</summary>
    public static SerialInfo? Read(SafeHandle file)
    {
        var info = default(SerialInfo);
        return Libc.Control(file, GetRequest, ref info) ? info : null;
    }

    /// <summary>
    /// The rate that a PC's UART really runs at: its driver reports the one asked for, and takes the nearest whole divisor.
    /// Null for any other port, since many that call themselves a 16550A have fractional divisors.
    /// </summary>
    public readonly uint? TrueRate(uint reported)
    {
        if (Type is < FirstPlainUart or > LastPlainUart || IoPort == 0 || (Flags & SpecialDivisors) != 0)
            return null;
        if (BaudBase <= 0 || reported == 0)
            return null;
        var divisor = Math.Max(1, Math.Round((double)BaudBase / reported, MidpointRounding.AwayFromZero));
        return (uint)Math.Round(BaudBase / divisor);
    }

    /// <summary>An FTDI adapter then hands over what it has after 1 ms rather than 16. Others ignore or refuse it.</summary>
    public readonly void AskForLowLatency(SafeHandle file)
    {
        var wanted = this with { Flags = Flags | LowLatency };
        if (wanted.Flags != Flags)
            Libc.Control(file, SetRequest, ref wanted);
    }

    [InlineArray(24)]
    internal struct Remainder
    {
        private int first;
    }
}
