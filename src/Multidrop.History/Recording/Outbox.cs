using Multidrop.History.Storage;

namespace Multidrop.History.Recording;

/// <summary>What waits for the disk, in order. Nothing leaves it before it has been committed.</summary>
internal sealed class Outbox(long room)
{
    private readonly Lock gate = new();
    private readonly Queue<Append> waiting = new();
    private long size;
    private long removed;
    private long entriesLost;

    /// <summary>Values stop here. Entries of the journal may take half as much again.</summary>
    public bool IsFull => Interlocked.Read(ref size) >= room;

    public bool HasRoomAgain => Interlocked.Read(ref size) < room / 2;

    /// <summary>How many appends there have been.</summary>
    public long Added
    {
        get
        {
            lock (gate)
                return removed + waiting.Count;
        }
    }

    /// <summary>How many of them have been committed.</summary>
    public long Written => Interlocked.Read(ref removed);

    /// <summary>False for an entry that there is no room for.</summary>
    public bool Add(Append append)
    {
        lock (gate)
        {
            if (append is EntryAppend && size >= room + (room / 2))
            {
                entriesLost++;
                return false;
            }

            waiting.Enqueue(append);
            size += append.Size;
            return true;
        }
    }

    public long TakeEntriesLost() => Interlocked.Exchange(ref entriesLost, 0);

    /// <summary>The oldest, until they have about this size.</summary>
    public List<Append> Peek(int most)
    {
        List<Append> some = [];
        lock (gate)
        {
            foreach (var append in waiting.TakeWhile(_ => most > 0))
            {
                some.Add(append);
                most -= append.Size;
            }
        }

        return some;
    }

    public void Remove(int count)
    {
        lock (gate)
        {
            for (var i = 0; i < count; i++)
                size -= waiting.Dequeue().Size;
            removed += count;
        }
    }
}
