using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Multidrop.Transports;

/// <summary>Work that is due whenever something new has happened on its socket.</summary>
internal interface ISocketWork : IThreadPoolWorkItem
{
    /// <summary>Told before the work is queued, of anything but plain bytes or room: the end, an error, urgent data.</summary>
    void OnUnusual();
}

/// <summary>The kernel's list of watched sockets. It reports each change once, to whichever thread asks first.</summary>
internal sealed class Epoll
{
    private const int MostInOneGo = 32;
    private const int AddSocket = 1;
    private const int RemoveSocket = 2;
    private const uint UrgentData = 0x2;
    private const uint PeerHasClosed = 0x2000;
    private const uint EdgeTriggered = 0x8000_0000;

    /// <summary>Where the key lies in <c>struct epoll_event</c>, which only x86 packs.</summary>
    private static readonly int KeyAt = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86 ? 4 : 8;
    private static readonly int EventSize = KeyAt + sizeof(long);

    // Keys are never used again, unlike descriptors, so a report that is still under way cannot reach another socket.
    private readonly ConcurrentDictionary<long, ISocketWork> watched = [];
    private long lastKey;

    /// <summary>Is readable while there is something to <see cref="Collect"/>.</summary>
    public SafeFileHandle File { get; } = Libc.Own(Libc.EpollCreate(Libc.CloseOnExec), FileWaiter.CannotWait);

    /// <summary>What holds already counts as new. Returns the key for <see cref="Remove"/>.</summary>
    public long Add(Socket socket, Readiness wanted, ISocketWork work)
    {
        var key = Interlocked.Increment(ref lastKey);
        Span<byte> entry = stackalloc byte[EventSize];
        MemoryMarshal.Write(entry, (uint)wanted | UrgentData | PeerHasClosed | EdgeTriggered);
        MemoryMarshal.Write(entry[KeyAt..], key);
        watched[key] = work;
        if (Libc.EpollControl(File, AddSocket, socket.SafeHandle, entry) == 0)
            return key;
        var failure = FileWaiter.CannotWait(Libc.Error);
        watched.TryRemove(key, out _);
        throw failure;
    }

    /// <summary>The socket must still be open. Work that was collected earlier may yet run.</summary>
    public void Remove(Socket socket, long key)
    {
        if (watched.TryRemove(key, out _))
            _ = Libc.EpollControl(File, RemoveSocket, socket.SafeHandle, stackalloc byte[EventSize]);
    }

    /// <summary>Queues the work that has become due, without waiting. False if there is none.</summary>
    public bool Collect(ConcurrentQueue<ISocketWork> due)
    {
        Span<byte> entries = stackalloc byte[MostInOneGo * EventSize];
        var count = Libc.EpollWait(File, entries, MostInOneGo, milliseconds: 0);
        for (var at = 0; at < count * EventSize; at += EventSize)
        {
            if (!watched.TryGetValue(MemoryMarshal.Read<long>(entries[(at + KeyAt)..]), out var work))
                continue;
            if ((MemoryMarshal.Read<uint>(entries[at..]) & ~(uint)(Readiness.Readable | Readiness.Writable)) != 0)
                work.OnUnusual();
            due.Enqueue(work);
        }

        return count > 0;
    }
}
