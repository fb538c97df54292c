namespace Multidrop.Mqtt;

/// <summary>Spreads work evenly over time. A pause earns no more than a short burst.</summary>
internal sealed class RateLimit(int perSecond)
{
    private static readonly TimeSpan LongestCredit = TimeSpan.FromMilliseconds(200);

    private TimeSpan paidUntil;

    public bool Allows(TimeSpan now) => now >= paidUntil;

    public void Spend(int count, TimeSpan now)
    {
        if (paidUntil < now - LongestCredit)
            paidUntil = now - LongestCredit;
        paidUntil += TimeSpan.FromSeconds((double)count / perSecond);
    }
}
