using Multidrop.Drivers;

namespace Multidrop.Links;

/// <summary>
/// The setting <c>skip</c>: bytes that a device server mixes in between frames. The framing always has the first word, so a
/// frame that begins like a heartbeat, or holds one, stays whole.
/// </summary>
internal sealed class Heartbeats(IReadOnlyList<byte[]> patterns)
{
    /// <summary>Null where nothing is to be skipped.</summary>
    public static Heartbeats? Of(LinkSetup link) =>
        link.Get(LinkSettings.Skip) is { Length: > 0 } list ? new(LinkSettings.ParseSkip(list)) : null;

    public bool AreAllOf(ReadOnlySpan<byte> input)
    {
        while (LengthAt(input) is var length and > 0)
            input = input[length..];
        return input.IsEmpty;
    }

    /// <summary>What to make of input at whose start the framing has found no frame.</summary>
    /// <param name="verdict">The framing's.</param>
    /// <param name="input">The unread bytes.</param>
    /// <param name="framing">Asked whether a frame begins inside what looks like a heartbeat.</param>
    /// <param name="reception">What the framing may know.</param>
    /// <param name="mayWait">Whether more bytes may be waited for.</param>
    public Cut Reconsider(Cut verdict, ReadOnlySpan<byte> input, Framing framing, Reception reception, bool mayWait)
    {
        var length = LengthAt(input);
        if (length == 0)
            return mayWait && !reception.IsQuiet && MayGrowIntoOne(input) ? Cut.Incomplete : verdict;
        for (var offset = 1; offset < length; offset++)
        {
            var inner = framing.Examine(input[offset..], reception).Kind;
            if (inner is CutKind.Reply or CutKind.Report)
                return Cut.Noise(offset);
            if (inner == CutKind.Incomplete && mayWait)
                return Cut.Incomplete;
        }

        return Cut.Filler(length);
    }

    private int LengthAt(ReadOnlySpan<byte> input)
    {
        var longest = 0;
        foreach (var pattern in patterns)
        {
            if (input.StartsWith(pattern))
                longest = Math.Max(longest, pattern.Length);
        }

        return longest;
    }

    private bool MayGrowIntoOne(ReadOnlySpan<byte> input)
    {
        foreach (var pattern in patterns)
        {
            if (pattern.AsSpan().StartsWith(input))
                return true;
        }

        return false;
    }
}
