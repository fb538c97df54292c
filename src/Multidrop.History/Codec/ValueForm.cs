namespace Multidrop.History.Codec;

/// <summary>
/// How a value is written: as its <see cref="ValueKind"/>, or for a 64-bit float in a shorter form that gives the same bits back.
/// </summary>
internal static class ValueForm
{
    /// <summary>A 64-bit float that a 32-bit one can hold.</summary>
    public const byte Narrow = 15;

    /// <summary>With the number of decimals added: a whole number that is to be divided by that power of ten.</summary>
    public const byte Decimal = 16;

    /// <summary>Added to any form.</summary>
    public const byte Held = 0x80;

    private const double LargestExact = 1L << 53;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    /// <summary>Keeps the form of the value before where it can, since a change of form costs a byte and a large step.</summary>
    public static (byte Form, long Number) OfDouble(long bits, byte before)
    {
        var value = BitConverter.Int64BitsToDouble(bits);
        if (before >= Decimal && before < Decimal + Powers.Length && IsDecimal(value, before - Decimal, out var whole))
            return (before, whole);
        var narrow = BitConverter.SingleToInt32Bits((float)value);
        var isNarrow = !double.IsNaN(value) && ToBits(Narrow, narrow) == bits;
        if (isNarrow && before == Narrow)
            return (Narrow, narrow);
        for (var decimals = 0; decimals < Powers.Length; decimals++)
        {
            if (IsDecimal(value, decimals, out whole))
                return ((byte)(Decimal + decimals), whole);
        }

        return isNarrow ? (Narrow, narrow) : ((byte)ValueKind.F64, bits);
    }

    public static long ToBits(byte form, long number) => form switch
    {
        < Narrow => number,
        Narrow => BitConverter.DoubleToInt64Bits(BitConverter.Int32BitsToSingle((int)number)),
        _ => BitConverter.DoubleToInt64Bits(number / Powers[form - Decimal]),
    };

    private static bool IsDecimal(double value, int decimals, out long whole)
    {
        var scaled = Math.Round(value * Powers[decimals]);
        whole = Math.Abs(scaled) < LargestExact ? (long)scaled : 0;
        return ToBits((byte)(Decimal + decimals), whole) == BitConverter.DoubleToInt64Bits(value);
    }
}
