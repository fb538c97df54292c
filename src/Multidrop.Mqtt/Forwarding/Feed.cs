namespace Multidrop.Mqtt;

/// <summary>Moves the plant's updates into the outbox. It never waits for the broker.</summary>
internal sealed class Feed(MqttContext context, Outbox outbox)
{
    public static UpdateFeed Subscribe(Plant plant, CancellationToken cancellation) =>
        plant.OpenFeed(new() { ChangesOnly = true, Backlog = 100_000 + (4 * plant.Tags.Count) }, cancellation);

    public async Task RunAsync(UpdateFeed source)
    {
        // A reload may have come between the roster and the subscription.
        context.Roster.Adopt(context.Plant.Catalogue);
        await foreach (var batch in source.Batches)
        {
            if (Sift(batch) is { Count: > 0 } wanted)
                outbox.Add(wanted);
            context.Wakeup.Set();

            // While the plant is busy the next batch is always there, and nothing else would get its turn.
            await Task.Yield();
        }
    }

    private List<Update> Sift(IReadOnlyList<Update> batch)
    {
        var wanted = new List<Update>(batch.Count);
        for (var i = 0; i < batch.Count; i++)
        {
            var update = batch[i];
            if (update.Missed > 0)
            {
                outbox.OnMissed(new(update.Time, update.Time, update.Missed));
                update = update with { Missed = 0 };
            }

            if (Note(update) && context.Roster.Includes(update))
                wanted.Add(update);
        }

        return wanted;
    }

    /// <summary>Returns whether it is news for the broker.</summary>
    private bool Note(Update update)
    {
        switch (update)
        {
            case DeviceStatus status:
                context.Roster.Note(status);
                return true;
            case CatalogueChanged:
                context.Roster.Adopt(context.Plant.Catalogue);
                return false;
            default:
                return update is Sample or DeviceEvent;
        }
    }
}
