namespace Multidrop.History.Codec;

/// <summary>
/// Writes values as their differences: the time's step from the step before, and the number from the number before. A value that
/// is polled steadily and changes slowly takes two bytes.
/// </summary>
internal sealed class ValueWriter
{
    private readonly ByteWriter bytes = new();
    private long time;
    private long step;
    private long number;
    private long tag;
    private byte form = byte.MaxValue;
    private byte[]? content;

    public int Length => bytes.Length;

    public int Count { get; private set; }

    /// <summary>For a blob of many tags, in which each value has its tag's number.</summary>
    public void Write(int tagNumber, in StoredValue value)
    {
        bytes.WriteSigned(tagNumber - tag);
        tag = tagNumber;
        Write(value);
    }

    public void Write(in StoredValue value)
    {
        var (nextForm, nextNumber) =
            value.Kind == ValueKind.F64 ? ValueForm.OfDouble(value.Bits, form) : ((byte)value.Kind, value.Bits);
        if (value.IsHeld)
            nextForm |= ValueForm.Held;
        var nextStep = value.Time - time;
        bytes.WriteUnsigned((ByteWriter.Zigzag(nextStep - step) << 1) | (nextForm == form ? 0UL : 1));
        if (nextForm != form)
            bytes.Write(nextForm);
        if (value.Bytes is { } next)
        {
            WriteContent(next);
        }
        else
        {
            bytes.WriteSigned(nextNumber - number);
            number = nextNumber;
        }

        step = Count == 0 ? 0 : nextStep;
        time = value.Time;
        form = nextForm;
        Count++;
    }

    public byte[] Seal() => bytes.Seal();

    /// <summary>All tags of a device fail with one error, and a tag with the same one again and again.</summary>
    private void WriteContent(byte[] next)
    {
        var isRepeated = content is not null && next.AsSpan().SequenceEqual(content);
        bytes.WriteUnsigned(isRepeated ? 0 : (ulong)next.Length + 1);
        if (!isRepeated)
            bytes.Write(next);
        content = next;
    }
}
