namespace Multidrop.History.Codec;

/// <summary>What a stored value is. The numbers are in the file.</summary>
internal enum ValueKind : byte
{
    Bool = 0,
    U16 = 1,
    I16 = 2,
    U32 = 3,
    I32 = 4,
    U64 = 5,
    I64 = 6,
    F32 = 7,
    F64 = 8,

    /// <summary>A text, an array or a rarer type, as <see cref="ObjectCodec"/> writes it. From here on, each has bytes.</summary>
    Object = 9,

    /// <summary>The error of a bad sample.</summary>
    Bad = 10,

    /// <summary>A device's <c>state</c> line.</summary>
    State = 11,

    /// <summary>An <c>event</c> or <c>state</c> line that only cursors read.</summary>
    Notice = 12,
}

/// <summary>One recorded change, without an object of its own.</summary>
/// <param name="Time">Milliseconds since 1970, in UTC.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Bits">A number, or the bits of a float.</param>
/// <param name="Bytes">The content of any other kind.</param>
/// <param name="IsHeld">Whether it is no change, but the value that held when its segment began.</param>
internal readonly record struct StoredValue(long Time, ValueKind Kind, long Bits, byte[]? Bytes = null, bool IsHeld = false)
{
    /// <summary>Null unless it is a single number or a bool.</summary>
    public double? Number => Kind switch
    {
        ValueKind.U64 => (ulong)Bits,
        ValueKind.F32 => BitConverter.Int32BitsToSingle((int)Bits),
        ValueKind.F64 => BitConverter.Int64BitsToDouble(Bits),
        < ValueKind.Object => Bits,
        _ => null,
    };

    public static StoredValue Of(long time, object? value) => value switch
    {
        double number => new(time, ValueKind.F64, BitConverter.DoubleToInt64Bits(number)),
        ushort number => new(time, ValueKind.U16, number),
        float number => new(time, ValueKind.F32, BitConverter.SingleToInt32Bits(number)),
        bool flag => new(time, ValueKind.Bool, flag ? 1 : 0),
        short number => new(time, ValueKind.I16, number),
        uint number => new(time, ValueKind.U32, number),
        int number => new(time, ValueKind.I32, number),
        ulong number => new(time, ValueKind.U64, (long)number),
        long number => new(time, ValueKind.I64, number),
        _ => new(time, ValueKind.Object, 0, ObjectCodec.Encode(value)),
    };

    public static byte[] Encode(MultidropException error) =>
        ObjectCodec.Encode(new object?[] { Drivers.Values.Format(error.Kind), error.Code, error.Message });

    public MultidropException? ToError() => Kind == ValueKind.Bad && ObjectCodec.Decode(Bytes!) is object?[] parts
        ? new(Drivers.Values.ToChoice<ErrorKind>(parts[0]!), (string)parts[2]!) { Code = (int?)parts[1] }
        : null;

    public object? ToObject() => Kind switch
    {
        ValueKind.Bool => Bits != 0,
        ValueKind.U16 => (ushort)Bits,
        ValueKind.I16 => (short)Bits,
        ValueKind.U32 => (uint)Bits,
        ValueKind.I32 => (int)Bits,
        ValueKind.U64 => (ulong)Bits,
        ValueKind.I64 => Bits,
        ValueKind.F32 => BitConverter.Int32BitsToSingle((int)Bits),
        ValueKind.F64 => BitConverter.Int64BitsToDouble(Bits),
        ValueKind.Object => ObjectCodec.Decode(Bytes!),
        _ => null,
    };
}
