using System.Net;

namespace Multidrop.ModbusServer;

/// <summary>A machine that has connected, with what its connections share.</summary>
internal sealed class Peer(IPAddress address, bool mayWrite, TimeProvider time)
{
    /// <summary>So many refused writes in a row are answered at once.</summary>
    private const int FreeRefusals = 20;

    private static readonly TimeSpan RefusalPause = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private long refusedAt = time.GetTimestamp();
    private TimeSpan debt;

    public IPAddress Address => address;

    public string Name { get; } = address.ToString();

    public bool MayWrite => mayWrite;

    public Turns Turns { get; } = new();

    /// <summary>What its ended connections have used. Some clients make one for each request.</summary>
    public Usage Ended { get; } = new();

    /// <summary>When the last of its connections so far ended.</summary>
    public long LeftAt { get; set; }

    /// <summary>
    /// How long to hold back the answer to a write that never reached a line. Each is a line in the log and the journal, which
    /// a peer must not be able to flood.
    /// </summary>
    public TimeSpan NoteRefusedWrite()
    {
        lock (gate)
        {
            var passed = time.GetElapsedTime(refusedAt);
            refusedAt = time.GetTimestamp();
            debt = (debt > passed ? debt - passed : TimeSpan.Zero) + RefusalPause;
            return debt - (FreeRefusals * RefusalPause);
        }
    }
}
