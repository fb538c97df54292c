namespace Multidrop.Melsec;

/// <summary>
/// A frame is a list of numbers. Binary sends each with its low byte first, and ASCII as hex digits with the high one first. So
/// an ASCII frame is twice as long as the binary one, but is not its hex dump.
/// </summary>
internal enum Coding
{
    Binary = 1,
    Ascii = 2,
}

internal ref struct FieldWriter(Coding coding, int binaryLength)
{
    private int position;

    public byte[] Frame { get; } = new byte[binaryLength * (int)coding];

    public void Number(ulong value, int bytes)
    {
        if (coding == Coding.Binary)
        {
            for (var i = 0; i < bytes; i++)
                Frame[position++] = (byte)(value >> (8 * i));
            return;
        }

        for (var i = (2 * bytes) - 1; i >= 0; i--)
            Frame[position++] = "0123456789ABCDEF"u8[(int)(value >> (4 * i)) & 0xF];
    }

    public void Data(Unit unit, scoped ReadOnlySpan<byte> data)
    {
        if (unit == Unit.Bit)
        {
            for (var i = 0; i < data.Length; i += 2)
                Number((uint)((data[i] << 4) | (i + 1 < data.Length ? data[i + 1] : 0)), 1);
        }
        else if (coding == Coding.Binary)
        {
            data.CopyTo(Frame.AsSpan(position));
            position += data.Length;
        }
        else
        {
            for (var i = 0; i < data.Length; i += unit.Width())
                Number(unit == Unit.Word ? (uint)(data[i] | (data[i + 1] << 8)) : data[i], unit.Width());
        }
    }
}

/// <summary>Reads fields that <see cref="Has"/> has found to be there. Hex digits may be in either case.</summary>
internal ref struct FieldReader(Coding coding, ReadOnlySpan<byte> input)
{
    private readonly ReadOnlySpan<byte> input = input;

    public int Position { get; private set; }

    /// <summary>How many characters were no hex digits. Each was read as 0.</summary>
    public int BadDigits { get; private set; }

    public readonly bool Has(int bytes) => input.Length - Position >= bytes * (int)coding;

    public int Byte() => (int)Number(1);

    public ulong Number(int bytes)
    {
        ulong value = 0;
        for (var i = 0; i < bytes * (int)coding; i++)
        {
            var next = input[Position++];
            value = coding == Coding.Binary ? value | ((ulong)next << (8 * i)) : (value << 4) | Digit(next);
        }

        return value;
    }

    /// <summary>Bits come out as the half bytes that were sent, whatever those hold.</summary>
    public byte[] Data(Unit unit, int count)
    {
        var data = new byte[count * unit.Width()];
        for (var i = 0; i < data.Length; i += unit == Unit.Byte ? 1 : 2)
        {
            var value = (int)Number(unit.Width());
            data[i] = (byte)(unit == Unit.Bit ? value >> 4 : value);
            if (unit != Unit.Byte && i + 1 < data.Length)
                data[i + 1] = (byte)(unit == Unit.Bit ? value & 0xF : value >> 8);
        }

        return data;
    }

    private uint Digit(byte character)
    {
        if (char.IsAsciiHexDigit((char)character))
            return (uint)(character <= '9' ? character - '0' : (character | 0x20) - 'a' + 10);
        BadDigits++;
        return 0;
    }
}
