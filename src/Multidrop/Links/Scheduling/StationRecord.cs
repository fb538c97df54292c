using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>How quickly a station has answered lately, and whether it still does. Only its link changes it.</summary>
internal sealed class StationRecord
{
    /// <summary>Room for a USB adapter's latency, and for the system's.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(20);

    /// <summary>After this many answers in a row, its earlier misses are forgotten.</summary>
    private const int Remembered = 16;

    /// <summary>With this many misses in a row, what it did before no longer says that its settings are right.</summary>
    private const int LongestBadLuck = 8;

    private int missesInARow;
    private int answersSinceRecovery = Remembered;
    private TimeSpan? replyTime;
    private volatile MultidropException? miss;

    /// <summary>Why its latest request went unanswered; null if it did not. Its device may ask from any thread.</summary>
    public MultidropException? Miss => miss;

    /// <summary>Whether it has let a whole timeout pass since it last answered.</summary>
    public bool HasMissedInFull { get; private set; }

    /// <summary>Whether it has answered one of its last few requests, which it could not with wrong settings or wires.</summary>
    public bool HasAnsweredLately => HeardAt != TimeSpan.MinValue && missesInARow < LongestBadLuck;

    /// <summary>Whether answers and misses have taken turns lately, unlike with a station that has simply stopped.</summary>
    public bool IsIntermittent => HasAnsweredLately && answersSinceRecovery < Remembered;

    public TimeSpan HeardAt { get; private set; } = TimeSpan.MinValue;

    /// <summary>When it was last given its whole timeout, and did not answer.</summary>
    public TimeSpan MissedInFullAt { get; private set; } = TimeSpan.MinValue;

    /// <summary>How long its reply takes to begin, with room to spare. One that was never heard gets a guess.</summary>
    public TimeSpan UsualWait(TimeSpan timeout) =>
        Clock.Earlier(timeout, (replyTime is { } known ? 2 * known : timeout / 10) + Margin);

    /// <summary>A slow reply counts at once, and is forgotten little by little.</summary>
    public void NoteReply(TimeSpan took)
    {
        took = Clock.Later(took, TimeSpan.Zero);
        replyTime = replyTime is { } known && known > took ? known - ((known - took) / 8) : took;
    }

    public void NoteAnswered(TimeSpan now)
    {
        var hasRecovered = missesInARow > 0 && HasAnsweredLately;
        answersSinceRecovery = hasRecovered ? 0 : Math.Min(answersSinceRecovery + 1, Remembered);
        missesInARow = 0;
        miss = null;
        HasMissedInFull = false;
        HeardAt = now;
    }

    public void NoteMiss(MultidropException cause, bool wasShort, TimeSpan now)
    {
        miss = cause;
        if (wasShort)
            return;
        missesInARow = Math.Min(missesInARow + 1, LongestBadLuck);
        HasMissedInFull = true;
        MissedInFullAt = now;
    }
}
