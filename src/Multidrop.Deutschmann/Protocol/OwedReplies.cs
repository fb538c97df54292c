namespace Multidrop.Deutschmann;

/// <summary>
/// The commands whose replies may still appear in a process image, oldest first. The far end answers in order, but may skip a
/// request that was replaced before it looked.
/// </summary>
internal sealed class OwedReplies
{
    /// <summary>Each stands for a whole timeout, so the oldest of this many is long past any late window.</summary>
    private const int Most = 32;

    private static readonly Code[] Harmless = [Code.GetStatus, Code.GetPosition, Code.GetSpeed, Code.GetDisplay];

    private readonly List<Code> posted = [];

    public bool IsEmpty => posted.Count == 0;

    public bool IsOnly(Code code) => posted is [var only] && only == code;

    public void NotePosted(Code code)
    {
        if (posted.Count == Most)
            posted.RemoveAt(0);
        posted.Add(code);
    }

    /// <summary>A reply may belong to the oldest request that it fits; one that names no command fits them all.</summary>
    public void NoteAnswered(Code code) => posted.RemoveRange(0, Math.Min(Math.Max(posted.IndexOf(code), 0) + 1, posted.Count));

    /// <summary>
    /// The harmless read whose answer proves the most. It is never the one that was posted last: the far end acts only on a
    /// change, so repeating a request that it has lost would wait for ever.
    /// </summary>
    public Code Separator(Code next, Code? shown) => Harmless
        .Where(code => code != next && code != shown && code != posted.LastOrDefault())
        .MaxBy(code => posted.IndexOf(code) is >= 0 and var place ? place : Most);
}
