using System.Buffers.Binary;

namespace Multidrop.Modbus;

internal enum Function : byte
{
    ReadCoils = 1,
    ReadDiscreteInputs = 2,
    ReadHoldingRegisters = 3,
    ReadInputRegisters = 4,
    WriteCoil = 5,
    WriteRegister = 6,
    ReadExceptionStatus = 7,
    Diagnostics = 8,
    ReadEventCounter = 11,
    WriteCoils = 15,
    WriteRegisters = 16,
    ReportServerId = 17,
    ReadFileRecord = 20,
    WriteFileRecord = 21,
    MaskWriteRegister = 22,
    ReadWriteRegisters = 23,
    ReadFifo = 24,
    Encapsulated = 43,
}

/// <summary>The part of a frame that all envelopes share: a function code and its data. Numbers are high byte first.</summary>
internal static class Pdu
{
    public const byte ExceptionFlag = 0x80;
    public const int MaxLength = 253;
    public const int AddressSpace = 0x10000;
    public const ushort CoilOn = 0xFF00;
    public const int MostWordsWrittenWithRead = 121;
    public const int MostQueued = 31;

    // Sub-functions of function 8.
    public const byte RestartCommunications = 1;
    public const byte ChangeDelimiter = 3;
    public const byte ListenOnly = 4;
    public const byte ClearCounters = 10;

    /// <summary>The MEI type with which function 43 reads a station's identification.</summary>
    public const byte Identification = 14;

    // Functions 20 and 21 name each run of records by a reference type, a file, a first record and a count.
    public const byte RecordReference = 6;
    public const int RecordHeader = 7;
    public const int MostRecordsRead = 124;
    public const int MostRecordsWritten = 122;

    /// <summary>A function, an address, and a count or a value: every read, a single write, and every write's reply.</summary>
    public const int ShortLength = 5;

    public static bool IsRead(this Function function) => function is >= Function.ReadCoils and <= Function.ReadInputRegisters;

    public static bool IsKnown(this Function function) => Enum.IsDefined(function);

    /// <summary>Whether it is a plain read or write of one of the four tables.</summary>
    public static bool IsTableAccess(this Function function) =>
        function.IsRead() || function.IsSingleWrite() || function is Function.WriteCoils or Function.WriteRegisters;

    public static bool IsSingleWrite(this Function function) => function is Function.WriteCoil or Function.WriteRegister;

    public static bool IsAboutBits(this Function function) =>
        function is Function.ReadCoils or Function.ReadDiscreteInputs or Function.WriteCoil or Function.WriteCoils;

    /// <summary>Whether a sub-function of function 8 is the echo test, the diagnostic register or a counter.</summary>
    public static bool OnlyReads(int subFunction) => subFunction is 0 or 2 or (>= 11 and <= 18);

    /// <summary>Whether a sub-function of function 8 can cut the station off from its master.</summary>
    public static bool CutsOff(int subFunction) => subFunction is RestartCommunications or ChangeDelimiter or ListenOnly;

    public static int DataBytes(this Function function, int count) => function.IsAboutBits() ? (count + 7) / 8 : 2 * count;

    public static ushort Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt16BigEndian(bytes[offset..]);

    public static void SetWord(Span<byte> bytes, int offset, int value) =>
        BinaryPrimitives.WriteUInt16BigEndian(bytes[offset..], (ushort)value);

    public static Span<byte> Short(Span<byte> pdu, Function function, int address, int countOrValue)
    {
        pdu[0] = (byte)function;
        SetWord(pdu, 1, address);
        SetWord(pdu, 3, countOrValue);
        return pdu[..ShortLength];
    }

    /// <summary>A write of several words, or of several bits given as one byte each.</summary>
    public static byte[] WriteMany(Function function, int address, ReadOnlySpan<byte> values)
    {
        var data = function.IsAboutBits() ? PackBits(values) : values;
        var count = function.IsAboutBits() ? values.Length : values.Length / 2;
        return [.. Short(new byte[ShortLength], function, address, count), (byte)data.Length, .. data];
    }

    /// <summary>A function whose data are words.</summary>
    public static byte[] Of(Function function, params ReadOnlySpan<int> words)
    {
        var pdu = new byte[1 + (2 * words.Length)];
        pdu[0] = (byte)function;
        for (var i = 0; i < words.Length; i++)
            SetWord(pdu, 1 + (2 * i), words[i]);
        return pdu;
    }

    /// <summary>A request about one run of a file's records.</summary>
    public static byte[] Record(Function function, ushort file, ushort first, int count, ReadOnlySpan<byte> data) =>
        [(byte)function, (byte)(RecordHeader + data.Length), RecordReference, .. ToBytes([file, first, (ushort)count]), .. data];

    public static byte[] PackBits(ReadOnlySpan<byte> bits)
    {
        var packed = new byte[(bits.Length + 7) / 8];
        for (var i = 0; i < bits.Length; i++)
            packed[i / 8] |= (byte)(bits[i] != 0 ? 1 << (i % 8) : 0);
        return packed;
    }

    public static byte[] UnpackBits(ReadOnlySpan<byte> packed, int count)
    {
        var bits = new byte[count];
        for (var i = 0; i < count; i++)
            bits[i] = (byte)((packed[i / 8] >> (i % 8)) & 1);
        return bits;
    }

    public static byte[] ToBytes(IReadOnlyList<ushort> words)
    {
        var bytes = new byte[2 * words.Count];
        for (var i = 0; i < words.Count; i++)
            SetWord(bytes, 2 * i, words[i]);
        return bytes;
    }

    public static ushort[] ToWords(ReadOnlySpan<byte> bytes)
    {
        var words = new ushort[bytes.Length / 2];
        for (var i = 0; i < words.Length; i++)
            words[i] = Word(bytes, 2 * i);
        return words;
    }
}
