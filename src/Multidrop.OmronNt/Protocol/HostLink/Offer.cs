namespace Multidrop.OmronNt;

/// <summary>
/// Command words on their way to a SYSMAC WAY terminal. One that missed the response asks again, and one that got it goes on.
/// It has run them only if it was ready, which its next status shows.
/// </summary>
internal sealed class Offer(CommandCode code)
{
    /// <summary>How often a terminal repeats a command before it gives up.</summary>
    public const int MostRepeats = 5;

    /// <summary>How often the question has been repeated; null until the terminal asks anew after a new start or BUSY.</summary>
    private int? repeats = 0;
    private bool hasGoneOn;

    /// <summary>The terminal's read of the command words, once it has come.</summary>
    public byte[]? Question { get; set; }

    public bool IsTaken { get; private set; }

    /// <summary>Whether the words must go, because a restarted terminal would run them again or on another entry.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>The terminal may have restarted, and then has string entry 0 selected.</summary>
    public void NotePause() => IsBroken |= code == CommandCode.Text || (code == CommandCode.SelectString && Question is not null);

    public void NoteRestart()
    {
        NotePause();
        IsBroken |= code != CommandCode.Idle && Question is not null;
    }

    public void Follow(ReadOnlySpan<byte> frame, Served served, bool isStatus, bool isReady)
    {
        if (Question is null)
            return;
        if (!isReady)
            (repeats, hasGoneOn) = (null, false);
        else if (served.IsNewStart)
            repeats = hasGoneOn ? repeats : null;
        else if (frame.SequenceEqual(Question))
            IsTaken |= hasGoneOn || (repeats = (repeats + 1) ?? 0) > MostRepeats;
        else if (served.Access is not null && repeats is not null)
            (hasGoneOn, IsTaken) = (true, IsTaken || isStatus);
    }
}
