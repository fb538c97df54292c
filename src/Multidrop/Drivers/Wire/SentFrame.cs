namespace Multidrop.Drivers;

/// <summary>A request as it went on the wire. Its bytes are put together only when someone wants to quote them.</summary>
/// <param name="Frame">The request's own frame.</param>
/// <param name="NumberedBy">The framing that put a number into it; null if it went as it is.</param>
/// <param name="Number">That number.</param>
internal readonly record struct SentFrame(ReadOnlyMemory<byte> Frame, Framing? NumberedBy = null, ushort Number = 0)
{
    public ReadOnlyMemory<byte> ToBytes()
    {
        if (NumberedBy is null)
            return Frame;
        var copy = Frame.ToArray();
        NumberedBy.WriteNumber(copy, Number);
        return copy;
    }
}
