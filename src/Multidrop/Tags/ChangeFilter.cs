using System.Collections;
using System.Runtime.InteropServices;

namespace Multidrop.Tags;

/// <summary>
/// Keeps samples that say nothing new out of a subscriber's queue, where they would wake it and crowd out the changes.
/// </summary>
internal sealed class ChangeFilter
{
    private readonly Dictionary<(string Device, string Tag), Sample> admitted = [];

    public bool Admits(Update update)
    {
        if (update is not Sample sample)
            return true;
        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(admitted, (sample.Device, sample.Tag), out _);
        if (last is not null && SaysTheSame(last, sample))
            return false;
        last = sample;
        return true;
    }

    /// <summary>The subscriber never got this one, so the tag's next sample is news to it, whatever it says.</summary>
    public void OnDropped(Update update)
    {
        if (update is Sample sample && ReferenceEquals(admitted.GetValueOrDefault((sample.Device, sample.Tag)), sample))
            admitted.Remove((sample.Device, sample.Tag));
    }

    private static bool SaysTheSame(Sample a, Sample b) =>
        a.Error?.Kind == b.Error?.Kind && a.Error?.Code == b.Error?.Code && a.Unit == b.Unit && AreSame(a.Value, b.Value);

    /// <summary>Arrays of numbers are compared as bytes, which boxes nothing and keeps NaN equal to NaN.</summary>
    private static bool AreSame(object? a, object? b) =>
        a is Array first && b is Array second && a.GetType() == b.GetType()
        && a.GetType().GetElementType() is { IsPrimitive: true }
            ? BytesOf(first).SequenceEqual(BytesOf(second))
            : StructuralComparisons.StructuralEqualityComparer.Equals(a, b);

    private static ReadOnlySpan<byte> BytesOf(Array numbers) =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(numbers), Buffer.ByteLength(numbers));
}
