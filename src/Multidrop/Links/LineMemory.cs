using System.Runtime.InteropServices;

namespace Multidrop.Links;

/// <summary>What stays true of a wire when its link actor is replaced: the stations on it know nothing of our restarts.</summary>
internal sealed class LineMemory
{
    private readonly Dictionary<int, ReplyHistory> histories = [];

    public Ledger Ledger { get; } = new();

    /// <summary>How many connections the wire has had.</summary>
    public int Connections { get; set; }

    /// <summary>Until when a station may be busy with a frame from before the restart.</summary>
    public TimeSpan QuietUntil { get; set; }

    public bool? Echoes { get; set; }

    public bool PeerClosesAfterReply { get; set; }

    /// <summary>
    /// Whether the next connection counts as the last one going on. Where each carries one exchange, a handshake on every
    /// connection would leave none for anything else.
    /// </summary>
    public bool ContinuesSession { get; set; }

    public ushort LastNumber { get; set; }

    /// <summary>Ends when the last transport has let go of the port.</summary>
    public Task Closed { get; set; } = Task.CompletedTask;

    public ReplyHistory HistoryOf(int account) => CollectionsMarshal.GetValueRefOrAddDefault(histories, account, out _) ??= new();
}
