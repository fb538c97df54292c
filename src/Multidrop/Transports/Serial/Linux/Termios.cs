using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>
/// The kernel's <c>struct termios2</c>, which takes any baud rate. The plain <c>struct termios</c> is its beginning, without the
/// speeds, and serves where the newer calls are missing, as under emulators.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Termios
{
    public uint InputFlags;
    public uint OutputFlags;
    public uint ControlFlags;
    public uint LocalFlags;
    public byte Discipline;
    public ControlCharacters Characters;
    public uint InputSpeed;
    public uint OutputSpeed;

    private const uint GetRequest = 0x802C542A;
    private const uint SetRequest = 0x402C542B;
    private const uint PlainGetRequest = 0x5401;
    private const uint PlainSetRequest = 0x5402;

    private const uint CheckParity = 0x10;
    private const uint XonXoff = 0x400 | 0x1000;

    private const uint SizeMask = 0x30;
    private const uint TwoStopBits = 0x40;
    private const uint EnableReceiver = 0x80;
    private const uint ParityOn = 0x100;
    private const uint ParityOdd = 0x200;
    private const uint HangUpOnClose = 0x400;
    private const uint IgnoreCarrier = 0x800;
    private const uint AnyBaud = 0x1000;
    private const uint BaudMask = 0x100F;
    private const uint ParityStuck = 0x40000000;
    private const uint RtsCts = 0x80000000;

    private const int LeastToRead = 6;
    private const int StartCharacter = 8;
    private const int StopCharacter = 9;

    // A character is sampled in the middle of each bit, so the two ends may differ by a few percent in all.
    private const double BaudTolerance = 0.03;

    /// <summary>The rates that plain termios has a code for, in the order of their codes.</summary>
    private static ReadOnlySpan<uint> CodedRates =>
    [
        0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19_200, 38_400,
        0, 57_600, 115_200, 230_400, 460_800, 500_000, 576_000, 921_600, 1_000_000, 1_152_000, 1_500_000, 2_000_000, 2_500_000,
        3_000_000, 3_500_000, 4_000_000,
    ];

    /// <summary>Null if it is no terminal, with the cause in <see cref="Libc.Error"/>.</summary>
    public static Termios? Read(SafeHandle file)
    {
        var termios = default(Termios);
        return Libc.Control(file, GetRequest, ref termios) ? termios : ReadPlain(file);
    }

    public static Termios? ReadPlain(SafeHandle file)
    {
        var termios = default(Termios);
        if (!Libc.Control(file, PlainGetRequest, ref termios))
            return null;
        var code = termios.ControlFlags & BaudMask;
        var rate = CodedRates[(int)(code < AnyBaud ? code : code - AnyBaud + 16)];
        return termios with { InputSpeed = rate, OutputSpeed = rate };
    }

    /// <summary>Settings under which every byte passes unchanged. One with a wrong parity bit is read as zero.</summary>
    public static Termios Raw(PortSettings port)
    {
        var termios = new Termios
        {
            InputFlags = (port.Format.Parity == Parity.None ? 0 : CheckParity) | (port.Flow == FlowControl.XonXoff ? XonXoff : 0),
            ControlFlags = AnyBaud | EnableReceiver | IgnoreCarrier | FormatFlags(port.Format)
                | (port.Flow == FlowControl.RtsCts ? RtsCts : 0) | (port.KeepsRtsAtClose ? 0 : HangUpOnClose),
            InputSpeed = (uint)port.Baud,
            OutputSpeed = (uint)port.Baud,
        };
        termios.Characters[LeastToRead] = 1;
        termios.Characters[StartCharacter] = 0x11;
        termios.Characters[StopCharacter] = 0x13;
        return termios;
    }

    public readonly bool TryWrite(SafeHandle file)
    {
        var termios = this;
        return Libc.Control(file, SetRequest, ref termios) || TryWritePlain(file);
    }

    /// <summary>It fails for a rate that has no code.</summary>
    public readonly bool TryWritePlain(SafeHandle file)
    {
        var index = CodedRates.IndexOf(OutputSpeed);
        var code = (uint)(index < 16 ? index : index - 16 + AnyBaud);
        var termios = this with { ControlFlags = (ControlFlags & ~BaudMask) | code };
        return index > 0 && Libc.Control(file, PlainSetRequest, ref termios);
    }

    public readonly Termios CheckingParity() => this with { InputFlags = InputFlags | CheckParity };

    /// <summary>What the driver has left out. It does so in silence, and only reading the settings back shows it.</summary>
    public readonly string? Lacks(PortSettings port)
    {
        const uint formatMask = SizeMask | TwoStopBits | ParityOn | ParityOdd | ParityStuck;
        if (Math.Abs((double)OutputSpeed - port.Baud) > port.Baud * BaudTolerance)
            return FormattableString.Invariant($"{port.Baud} baud (it offers {OutputSpeed})");
        if ((ControlFlags & formatMask) != FormatFlags(port.Format))
            return $"the format {port.Format}";
        return port.Flow == FlowControl.RtsCts && (ControlFlags & RtsCts) == 0 ? "flow-control = rts-cts" : null;
    }

    private static uint FormatFlags(SerialFormat format) =>
        ((uint)(format.DataBits - 5) << 4) | (format.StopBits == 2 ? TwoStopBits : 0) | format.Parity switch
        {
            Parity.Even => ParityOn,
            Parity.Odd => ParityOn | ParityOdd,
            Parity.Mark => ParityOn | ParityStuck | ParityOdd,
            Parity.Space => ParityOn | ParityStuck,
            _ => 0,
        };

    [InlineArray(19)]
    internal struct ControlCharacters
    {
        private byte first;
    }
}
