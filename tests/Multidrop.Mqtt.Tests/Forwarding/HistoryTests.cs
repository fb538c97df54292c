namespace Multidrop.Mqtt.Tests;

public sealed class OutageWithHistoryTests : OutageTests
{
    protected override string More => HistoryTests.History;
}

public sealed class HistoryTests
{
    internal const string History = "multidrop.history.path = history.db";

    [NeedsFact("mosquitto")]
    public async Task TheBacklogOutlivesARestartAndNeedsNoBuffer()
    {
        await using var site = await Site.StartAsync();
        var first = await site.PublishAsync("buffer = 0", Site.Counter, History);
        await site.Until(() => first["backlog"] == "none" && site.Plc.Count > 60);
        site.Cable.State = CableState.Cut;
        await site.PollsAsync(30);
        await first.DisposeAsync();

        site.Cable.State = CableState.Whole;
        await site.RunAsync("", Site.Counter, History);

        var last = site.Plc.Count + 10;
        await site.Until(() => Counts.Of(site.Client).Missing(last).Count == 0);
        Counts.Of(site.Client).AssertTrueTimes();
    }

    [NeedsTheory("mosquitto")]
    [InlineData("")]
    [InlineData(EdgeNodeTests.Node)]
    public async Task AfterAnOrderlyStopNothingIsSentAgain(string format)
    {
        await using var site = await Site.StartAsync();
        var first = await site.PublishAsync(format, Site.Counter, History);
        await site.PollsAsync(40);
        await site.Until(() => first["backlog"] == "none");
        await first.DisposeAsync();

        var second = await site.RunAsync(format, Site.Counter, History);
        await site.PollsAsync(40);
        await site.Until(() => second["backlog"] == "none" && second["state"] == "publishing");
        await second.DisposeAsync();

        // A third plant, which publishes nothing, looks at what the cursor still owes.
        var reader = await site.RunFileAsync(site.Write("reader.hocon", History + site.Link("plc", "")));
        var cursor = await reader.Plant.History!.OpenCursorAsync("mqtt");
        Assert.DoesNotContain(
            (await cursor.ReadAsync(0, cursor.Position))?.Updates ?? [], update => update is Sample { Error: null });
        Assert.DoesNotContain(Counts.Of(site.Client).GroupBy(count => count.Number), same => same.Count() > 1);
    }

    [NeedsFact("mosquitto")]
    public async Task ATagThatTheHistoryExcludesIsKeptInMemory()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("", Site.Counter, History + "\nmultidrop.history.exclude = [\"p*/count\"]");
        await site.PollsAsync(50);
        site.Cable.State = CableState.Cut;
        await site.PollsAsync(30);

        site.Cable.State = CableState.Whole;

        var last = site.Plc.Count;
        await site.Until(() => Counts.Of(site.Client).Missing(last).Count == 0);
    }

    [NeedsFact("mosquitto")]
    public async Task AHistoryThatComesOrRestartsDuringAnOutageIsFollowed()
    {
        await using var site = await Site.StartAsync();
        site.Cable.State = CableState.Cut;
        var gateway = await site.RunAsync("", Site.Counter);
        foreach (var history in new[] { History, History + "\nmultidrop.history.keep = 1d" })
        {
            await site.PollsAsync(20);
            site.WritePlant("", Site.Counter, history);
            await gateway.Plant.ReloadAsync();
            await site.Until(() => gateway["backlog"] == "in the history");
        }

        await site.PollsAsync(20);
        site.Cable.State = CableState.Whole;

        var last = site.Plc.Count;
        await site.Until(
            () => Counts.Of(site.Client).Missing(last).Count == 0, () => string.Join(' ', Counts.Of(site.Client).Missing(last)));
    }
}
