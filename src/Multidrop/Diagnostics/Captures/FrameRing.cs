namespace Multidrop.Diagnostics;

internal readonly record struct KeptFrame(TimeSpan Time, PacketKind Kind, byte[] Bytes);

/// <summary>The latest frames. Their room is used again, so a busy line allocates nothing.</summary>
internal sealed class FrameRing(int size)
{
    private const int LongestFrame = 2048;

    private readonly Lock gate = new();
    private readonly Slot[] slots = new Slot[size];
    private long count;

    public void Add(TimeSpan time, PacketKind kind, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;
        lock (gate)
        {
            // Noise comes a byte at a time, and must not push out the request that it followed.
            var goesOn = kind == PacketKind.Noise && count > 0 && slots[(count - 1) % size].Kind == PacketKind.Noise;
            if (!goesOn)
                slots[count++ % size].Length = 0;
            ref var slot = ref slots[(count - 1) % size];
            var kept = bytes[..Math.Min(bytes.Length, LongestFrame - slot.Length)];
            if ((slot.Room?.Length ?? 0) < slot.Length + kept.Length)
                Array.Resize(ref slot.Room, Math.Min(LongestFrame, (2 * slot.Length) + kept.Length));
            kept.CopyTo(slot.Room.AsSpan(slot.Length));
            slot.Length += kept.Length;
            slot.Time = time;
            slot.Kind = kind;
        }
    }

    /// <summary>Oldest first.</summary>
    public List<KeptFrame> Copy()
    {
        List<KeptFrame> frames = [];
        lock (gate)
        {
            for (var i = Math.Max(0, count - size); i < count; i++)
            {
                var slot = slots[i % size];
                frames.Add(new(slot.Time, slot.Kind, slot.Room.AsSpan(0, slot.Length).ToArray()));
            }
        }

        return frames;
    }

    private struct Slot
    {
        public TimeSpan Time;
        public PacketKind Kind;
        public byte[]? Room;
        public int Length;
    }
}
