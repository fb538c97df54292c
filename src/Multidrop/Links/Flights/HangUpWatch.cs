using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>
/// Tells a peer that ends its connections as a habit, after a reply or when idle, from one that is failing. The first kind is
/// simply connected to again. The second takes the backoff, or we would hammer it.
/// </summary>
internal sealed class HangUpWatch(LinkContext link, TimeSpan usableAt)
{
    /// <summary>A close that comes this soon after a reply belongs to it.</summary>
    private static readonly TimeSpan Promptly = TimeSpan.FromMilliseconds(500);

    private TimeSpan firstAskedAt = Clock.Never;
    private TimeSpan lastAnswerAt;
    private int answers;

    /// <summary>Whether the next request waits for a new connection, since it would only race the close of this one.</summary>
    public bool AwaitsClose => link.Memory.PeerClosesAfterReply && firstAskedAt != Clock.Never;

    /// <summary>When a peer that has not closed is taken to have dropped the habit.</summary>
    public TimeSpan GivesUpAt { get; private set; } = Clock.Never;

    public void OnAsked(TimeSpan time) => firstAskedAt = Clock.Earlier(firstAskedAt, time);

    public void OnEnded(bool wasAnswered, TimeSpan time)
    {
        if (wasAnswered)
        {
            answers++;
            lastAnswerAt = time;
        }

        if (AwaitsClose)
            GivesUpAt = time + Promptly;
    }

    public void OnListened(TimeSpan until)
    {
        if (until < GivesUpAt)
            return;
        link.Memory.PeerClosesAfterReply = false;
        GivesUpAt = Clock.Never;
    }

    /// <summary>Notes that the peer has closed the connection, and says whether that is its habit.</summary>
    /// <param name="cutOff">The oldest request that it left unanswered.</param>
    /// <param name="now">The time.</param>
    public bool Forgives(Exchange? cutOff, TimeSpan now)
    {
        // A request that is cut off twice is what makes the peer hang up.
        var wasIdle = Clock.Earlier(firstAskedAt, now) - usableAt >= link.Setup.Backoff(1);
        if (cutOff is { WasCutOff: true } || (answers == 0 && !wasIdle))
            return false;
        link.Memory.ContinuesSession = answers == 1 && now - lastAnswerAt < Promptly;
        link.Memory.PeerClosesAfterReply |= link.Memory.ContinuesSession;
        return true;
    }
}
