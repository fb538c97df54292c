namespace Multidrop.Tags;

/// <summary>
/// A queue of updates in small chunks, which it uses again. One array would double for a large plant's burst, and leave the
/// megabytes that it has outgrown on the large object heap.
/// </summary>
internal sealed class PendingQueue
{
    private const int ChunkLength = 256;

    private readonly Queue<Pending[]> chunks = new();
    private readonly Stack<Pending[]> spares = new();
    private Pending[] newest = [];
    private int head;
    private int tail;

    public int Count { get; private set; }

    /// <summary>The queue must not be empty.</summary>
    public ref readonly Pending Oldest => ref chunks.Peek()[head];

    public void Enqueue(in Pending update)
    {
        if (tail == newest.Length)
        {
            newest = spares.TryPop(out var spare) ? spare : new Pending[ChunkLength];
            chunks.Enqueue(newest);
            tail = 0;
        }

        newest[tail++] = update;
        Count++;
    }

    /// <summary>The queue must not be empty.</summary>
    public Pending Dequeue()
    {
        var oldest = chunks.Peek();
        var update = oldest[head];
        oldest[head++] = default;
        Count--;
        if (head == ChunkLength)
        {
            spares.Push(chunks.Dequeue());
            head = 0;
        }

        return update;
    }
}
