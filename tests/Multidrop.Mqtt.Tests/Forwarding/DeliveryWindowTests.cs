namespace Multidrop.Mqtt.Tests;

public sealed class DeliveryWindowTests
{
    private readonly DeliveryWindow window = new(TimeSpan.Zero);
    private readonly List<string> confirmed = [];

    [Fact]
    public void NothingIsConfirmedAheadOfAnOlderMessage()
    {
        window.Add(1, "a", 10);
        window.Then(() => confirmed.Add("a"));
        window.Add(2, "b", 10);
        window.Then(() => confirmed.Add("b"));

        window.OnAcknowledged(2, 1.Ms());
        Assert.Empty(confirmed);
        window.OnAcknowledged(1, 2.Ms());

        Assert.Equal(["a", "b"], confirmed);
        Assert.Equal(0, window.Bytes);
    }

    [Fact]
    public void APingProvesOnlyWhatWasSentBeforeIt()
    {
        window.AddUnacknowledged(10);
        window.Then(() => confirmed.Add("before"));
        window.AddPing(5.Ms());
        window.AddUnacknowledged(10);
        window.Then(() => confirmed.Add("after"));

        window.OnPingAnswered(9.Ms());

        Assert.Equal(["before"], confirmed);
        Assert.Equal(5.Ms(), window.ProvedAt);
    }

    [Fact]
    public void APingIsNoAcknowledgementAndNoProgressPastOne()
    {
        window.Add(1, "a", 10);
        window.Then(() => confirmed.Add("a"));
        window.AddPing(5.Ms());

        window.OnPingAnswered(9.Ms());

        Assert.Empty(confirmed);
        Assert.Equal(TimeSpan.Zero, window.MovedAt);
    }

    [Fact]
    public void AnIdIsNeitherZeroNorInUse()
    {
        window.Add(window.NextId(), "a", 10);

        Assert.DoesNotContain(Enumerable.Range(0, 70_000).Select(_ => window.NextId()), id => id <= 1);
    }
}

public sealed class RateLimitTests
{
    [Fact]
    public void APauseEarnsOnlyAShortBurst()
    {
        var (limit, sent) = (new RateLimit(20_000), 0);
        for (var now = TimeSpan.FromHours(1); now <= TimeSpan.FromSeconds(3610); now += 100.Ms())
        {
            for (; limit.Allows(now); sent += 100)
                limit.Spend(100, now);
        }

        Assert.InRange(sent, 200_000, 204_100);
    }
}
