namespace Multidrop.Mqtt;

/// <summary>How far the feed was at some time.</summary>
internal readonly record struct FeedMoment(long CatchUps, long Ticks);

/// <summary>Tells when the feed has handed over all that its subscription held at an earlier moment.</summary>
internal sealed class FeedProgress
{
    private const int QuietTicks = 10;

    private bool isBehind;

    public FeedMoment Moment { get; private set; }

    public bool HasEnded { get; set; }

    /// <summary>A batch that is not full has emptied the subscription.</summary>
    public void OnBatch(bool isFull)
    {
        isBehind = isFull;
        if (!isFull)
            Moment = Moment with { CatchUps = Moment.CatchUps + 1 };
    }

    public void OnTick() => Moment = Moment with { Ticks = Moment.Ticks + 1 };

    /// <summary>
    /// The first batch after a moment may have been taken before it, so it takes two. A quiet plant sends none, and there the
    /// feed has had many turns in which it found nothing. Turns are counted rather than time, which also passes in a pause.
    /// </summary>
    public bool HasPassed(FeedMoment earlier) =>
        HasEnded || Moment.CatchUps >= earlier.CatchUps + 2 || (!isBehind && Moment.Ticks >= earlier.Ticks + QuietTicks);
}
