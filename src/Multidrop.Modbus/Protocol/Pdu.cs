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
    WriteCoils = 15,
    WriteRegisters = 16,
}

/// <summary>The part of a frame that RTU and TCP share: a function code and its data. Numbers are high byte first.</summary>
internal static class Pdu
{
    public const byte ExceptionFlag = 0x80;
    public const int MaxLength = 253;
    public const int AddressSpace = 0x10000;
    public const ushort CoilOn = 0xFF00;

    /// <summary>A function, an address, and a count or a value: every read, a single write, and every write's reply.</summary>
    public const int ShortLength = 5;

    public static bool IsRead(this Function function) => function is >= Function.ReadCoils and <= Function.ReadInputRegisters;

    public static bool IsKnown(this Function function) => Enum.IsDefined(function);

    public static bool IsSingleWrite(this Function function) => function is Function.WriteCoil or Function.WriteRegister;

    public static bool IsAboutBits(this Function function) =>
        function is Function.ReadCoils or Function.ReadDiscreteInputs or Function.WriteCoil or Function.WriteCoils;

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

    /// <summary>
    /// The length of the request that these bytes begin; null if they are too few to tell, or the function is unknown.
    /// </summary>
    public static int? RequestLength(ReadOnlySpan<byte> pdu) => (Function)pdu[0] switch
    {
        Function.WriteCoils or Function.WriteRegisters => pdu.Length > ShortLength ? ShortLength + 1 + pdu[ShortLength] : null,
        var function => function.IsKnown() ? ShortLength : null,
    };

    /// <summary>The length of the reply that these two bytes begin; null if no reply begins so.</summary>
    public static int? ReplyLength(byte first, byte second) => (Function)(first & ~ExceptionFlag) switch
    {
        var function when !function.IsKnown() => null,
        _ when first >= ExceptionFlag => 2,
        var function when !function.IsRead() => ShortLength,
        var function => second is > 0 and <= 250 && (function.IsAboutBits() || second % 2 == 0) ? 2 + second : null,
    };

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
