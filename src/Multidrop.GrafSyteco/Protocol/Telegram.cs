using System.Buffers.Binary;

namespace Multidrop.GrafSyteco;

/// <summary>D0 of a telegram, under the manual's names.</summary>
internal enum Code : byte
{
    RequestValue = 0x01,
    SetValue,
    ReportValue,
    MessageOn,
    MessageOff,
    PageOn,
    PageOff,
    PrioPageOn,
    RequestStatus,
    ReportStatus,
    EnableReportStatus,
    DisableReportStatus,
    RequestMemoryWrite,
    DisableWrite,
    WriteMemory,
    RequestMemoryRead = 0x10,
    ReportReadMemory,
    Reset,
    Acknowledge,
    ReportError,
    WriteParam,
    SetLed,
    ReportKeyData,
    RequestVersion,
    ReportVersion,
    RequestClock,
    RequestRuntime,
    RequestInternVariables,
    WriteClock,
    ReportClock,
    ReportRuntime,
    AsciiTelegram = 0x20,
    RequestProtocol,
    RequestStatistic,
    ReportMenuIndex = 0x25,
    ReportOutputState,
    RequestCursorPosition,
    WriteCursorPosition,
    ExecuteMenu,
    ReportCursorPosition,
    MenuOn,
    CanInit,
    WriteKeycode,
    Draw,
}

/// <summary>A code and up to seven bytes, D0 to D7. Numbers are low byte first, and bytes past the length read as 0.</summary>
internal readonly record struct Telegram
{
    public const int Size = 8;

    private readonly ulong bits;

    public Telegram(Code code, params ReadOnlySpan<int> data)
    {
        (bits, Length) = ((ulong)code, 1 + data.Length);
        for (var i = 0; i < data.Length; i++)
            bits |= (ulong)(byte)data[i] << (8 * (i + 1));
    }

    private Telegram(ulong bits, int length) => (this.bits, Length) = (bits, length);

    /// <summary>How many bytes a serial line carries. CAN always carries eight.</summary>
    public int Length { get; private init; }

    public Code Code => (Code)this[0];

    /// <summary>D4 to D7: a variable's value, or a bitmap of keys or LEDs.</summary>
    public int Value => (int)(bits >> 32);

    public int this[int index] => (byte)(bits >> (8 * index));

    /// <summary>Takes one to eight bytes.</summary>
    public static Telegram From(ReadOnlySpan<byte> bytes)
    {
        Span<byte> padded = stackalloc byte[Size];
        bytes.CopyTo(padded);
        return new(BinaryPrimitives.ReadUInt64LittleEndian(padded), bytes.Length);
    }

    public static Telegram WithNumber(Code code, int number) => new(code, number, number >> 8);

    public static Telegram WithValue(Code code, int handle, int value) =>
        new(code, handle, handle >> 8, 0, value, value >> 8, value >> 16, value >> 24);

    public int Word(int index) => (ushort)(bits >> (8 * index));

    public long Number(int index, int length) => (long)((bits >> (8 * index)) & ((1UL << (8 * length)) - 1));

    public Telegram Padded() => this with { Length = Size };

    public byte[] ToBytes()
    {
        var bytes = new byte[Size];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, bits);
        return bytes[..Length];
    }
}
