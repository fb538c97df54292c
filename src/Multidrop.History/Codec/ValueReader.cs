namespace Multidrop.History.Codec;

/// <summary>Reads what a <see cref="ValueWriter"/> has sealed.</summary>
/// <exception cref="InvalidDataException">The blob is damaged.</exception>
internal sealed class ValueReader(byte[] blob)
{
    private readonly ByteReader bytes = ByteReader.Unseal(blob);
    private bool isFirst = true;
    private long time;
    private long step;
    private long number;
    private int tag;
    private byte form;
    private byte[]? content;

    public bool HasMore => bytes.HasMore;

    /// <summary>In a blob of many tags, this comes before each value.</summary>
    public int ReadTagNumber() => tag += (int)bytes.ReadSigned();

    public StoredValue Read()
    {
        var head = bytes.ReadUnsigned();
        step += ByteReader.Unzigzag(head >> 1);
        time += step;
        if (isFirst)
            step = 0;
        isFirst = false;
        if ((head & 1) != 0)
            form = bytes.ReadByte();
        var (plain, isHeld) = ((byte)(form & ~ValueForm.Held), form >= ValueForm.Held);
        var kind = plain >= ValueForm.Narrow ? ValueKind.F64 : (ValueKind)plain;
        if (kind < ValueKind.Object)
            return new(time, kind, ValueForm.ToBits(plain, number += bytes.ReadSigned()), null, isHeld);
        if (bytes.ReadUnsigned() is var length and > 0)
            content = bytes.Read(length - 1).ToArray();
        return new(time, kind, 0, content, isHeld);
    }
}
