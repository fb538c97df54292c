namespace Multidrop.Links;

/// <summary>What stays true of a wire when its link actor is replaced: the stations on it know nothing of our restarts.</summary>
internal sealed class LineMemory
{
    public Ledger Ledger { get; } = new();

    /// <summary>Until when a station may be busy with a frame from before the restart.</summary>
    public TimeSpan QuietUntil { get; set; }

    public bool? Echoes { get; set; }

    public ushort LastNumber { get; set; }

    /// <summary>Ends when the last transport has let go of the port.</summary>
    public Task Closed { get; set; } = Task.CompletedTask;
}
