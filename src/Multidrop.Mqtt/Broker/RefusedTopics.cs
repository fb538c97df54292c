namespace Multidrop.Mqtt;

/// <summary>
/// The topics that the broker has refused lately. They are not tried again for a while, since some brokers hang up after each
/// refusal, and no other topic would ever get through.
/// </summary>
internal sealed class RefusedTopics
{
    private const int MostKept = 100_000;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(5);

    private readonly Dictionary<string, (string Reason, TimeSpan At)> refusals = [];

    public bool IsEmpty => refusals.Count == 0;

    public void Add(string topic, string reason, TimeSpan now)
    {
        if (refusals.Count < MostKept)
            refusals[topic] = (reason, now);
    }

    /// <summary>Null if the topic is to be tried.</summary>
    public string? ReasonFor(string topic, TimeSpan now)
    {
        if (IsEmpty || !refusals.TryGetValue(topic, out var refusal))
            return null;
        if (now - refusal.At < RetryAfter)
            return refusal.Reason;
        refusals.Remove(topic);
        return null;
    }

    public void Clear() => refusals.Clear();
}
