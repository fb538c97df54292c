namespace Multidrop.OmronNt;

internal enum Verdict
{
    Whole,
    Incomplete,

    /// <summary>An unknown code, a byte that cannot be in its place, or a number out of range.</summary>
    Malformed,
    WrongChecksum,
}

/// <summary>What the start of some bytes is. There is a message only if it is whole, be its checksum right or wrong.</summary>
internal readonly record struct EscParse(Verdict Verdict, int Length, EscMessage? Message)
{
    public EscMessage? Good => Verdict == Verdict.Whole ? Message : null;
}

/// <summary>
/// Reads one message. After the first fault every step does nothing, so that the steps need no checks between them.
/// </summary>
internal ref struct EscParser(EscCodec codec, ReadOnlySpan<byte> input)
{
    private readonly ReadOnlySpan<byte> input = input;
    private Verdict verdict;
    private int at;

    public EscParse Parse()
    {
        Expect(EscCodec.Escape);
        if (codec.LayoutOf((Esc)Next()) is not { } layout)
            Fail();
        else if (ReadBody(layout) is var message && verdict is Verdict.Whole or Verdict.WrongChecksum)
            return new(verdict, at, message);
        return new(verdict, at, null);
    }

    private EscMessage ReadBody(EscLayout layout)
    {
        List<int> numbers = [];
        foreach (var field in layout.Fields)
            numbers.Add(Read(field));
        var size = verdict == Verdict.Whole && layout.Payload != Payload.None ? numbers[0] : 0;
        for (var i = 0; layout.Payload == Payload.Dots && i < 2 * (size + 1); i++)
            numbers.Add(Read(codec.FieldAt(layout, numbers.Count)));
        var data = new byte[layout.Payload == Payload.Dots ? 0 : size];
        for (var i = 0; i < data.Length; i++)
            data[i] = layout.Payload == Payload.Text ? Character() : (byte)Digits(2, 16);

        // A NAK's sum covers its whole code, also where the line has taken the top bit off that code.
        var sum = EscCodec.Checksum(input[Math.Min(1, at)..at]);
        var difference = layout.Ending == Ending.Checksum ? Digits(2, 16) ^ sum : 0;
        if (layout.Ending is Ending.Return or Ending.Checksum
            || (layout.Ending == Ending.OptionalReturn && IsNext(EscCodec.Return)))
        {
            Expect(EscCodec.Return);
        }

        if (verdict == Verdict.Whole && difference != 0 && !(difference == 0x80 && layout.Code == Esc.Nak && input[2] >> 4 == 7))
            verdict = Verdict.WrongChecksum;
        return new(layout.Code, [.. numbers]) { Data = data };
    }

    private int Read(Field field)
    {
        var value = field.Notation switch
        {
            Notation.Raw => IsNext((byte)'F') ? Digits(2, 16) : Next() | 0x80,
            Notation.Hex => Digits(field.Digits, 16),
            Notation.Decimal => Digits(field.Digits, 10),
            _ => Sign() * Digits(field.Digits, 10),
        };
        if (!field.Allows(value))
            Fail();
        return value;
    }

    private int Sign()
    {
        var sign = (char)Next();
        if (sign is not ('+' or '-'))
            Fail();
        return sign == '-' ? -1 : 1;
    }

    private int Digits(int count, int radix)
    {
        var value = 0;
        for (var i = 0; i < count; i++)
        {
            var letter = (char)Next();
            var digit =
                char.IsAsciiDigit(letter) ? letter - '0' : char.IsAsciiHexDigit(letter) ? (letter | 0x20) - 'a' + 10 : radix;
            if (digit >= radix)
                Fail();
            value = (value * radix) + digit;
        }

        return value;
    }

    private byte Character()
    {
        var code = Next();
        if (TerminalText.IsControl(code))
            Fail();
        return code;
    }

    private void Expect(byte wanted)
    {
        if (Next() != wanted)
            Fail();
    }

    private readonly bool IsNext(byte wanted) => at < input.Length && input[at] == wanted;

    private byte Next()
    {
        if (verdict == Verdict.Whole && at == input.Length)
            verdict = Verdict.Incomplete;
        return verdict == Verdict.Whole ? input[at++] : default;
    }

    private void Fail() => verdict = verdict == Verdict.Whole ? Verdict.Malformed : verdict;
}
