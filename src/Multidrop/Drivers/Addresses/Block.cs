namespace Multidrop.Drivers;

/// <summary>A point to be read, with what the device's refusals have taught about its company.</summary>
internal class ReadItem(DataPoint point)
{
    public DataPoint Point => point;

    /// <summary>Only items of one family are merged. Splitting a refused read founds two new ones.</summary>
    public object? Family { get; set; }

    /// <summary>The device has refused it even on its own.</summary>
    public bool IsRefusedAlone { get; set; }
}

/// <summary>Neighbouring points that are read together: with one request, unless a single point is longer than that.</summary>
internal sealed class Block
{
    public Block(IReadOnlyList<(ReadItem Item, DataPoint Point)> members)
    {
        Members = members;
        (Area, Start) = (members[0].Point.Area, members.Min(member => member.Point.Start));
        Length = members.Max(member => member.Point.Start + member.Point.Length) - Start;
        var grain = members[0].Point.Grain;
        Stride = Length <= Area.MaxRead || grain > Area.MaxRead ? Area.MaxRead : Area.MaxRead / grain * grain;
    }

    /// <summary>Each item with the point that stands for it here, by address.</summary>
    public IReadOnlyList<(ReadItem Item, DataPoint Point)> Members { get; }

    public Area Area { get; }

    public int Start { get; }

    public int Length { get; }

    public IEnumerable<(int Start, int Count)> Requests =>
        Enumerable.Range(0, (Length + Stride - 1) / Stride)
            .Select(i => (Start + (i * Stride), Math.Min(Stride, Length - (i * Stride))));

    private int Stride { get; }

    public ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session) =>
        Length <= Stride ? Area.ReadAsync(session, Start, Length) : ReadInPiecesAsync(session);

    public Reading Decode(DataPoint point, ReadOnlySpan<byte> bytes)
    {
        try
        {
            return point.Decode(bytes.Slice((point.Start - Start) * Area.Width, point.Length * Area.Width));
        }
        catch (SystemException cause) when (bytes.Length != Length * Area.Width)
        {
            throw new InvalidOperationException(
                $"{Area.GetType().Name} returned {bytes.Length} bytes for {Length} address(es), but its Width is {Area.Width}. " +
                "Override Width with the bytes of one address.",
                cause);
        }
    }

    public override string ToString() => Area.Describe(Start, Length);

    private async ValueTask<ReadOnlyMemory<byte>> ReadInPiecesAsync(Session session)
    {
        var bytes = new byte[Length * Area.Width];
        foreach (var (start, count) in Requests)
        {
            var piece = await Area.ReadAsync(session, start, count);
            piece[..(count * Area.Width)].CopyTo(bytes.AsMemory((start - Start) * Area.Width));
        }

        return bytes;
    }
}
