namespace Multidrop.Mqtt;

/// <summary>
/// One connection from its opening to its end. It decides what goes next: announcements, then live updates, then the backlog.
/// </summary>
internal sealed class Session(MqttContext context, Outbox outbox, BrokerConnection connection, Format format)
{
    // An extension has five seconds to stop.
    private static readonly TimeSpan LongestFinish = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(3.5);

    private bool isSubscribed;
    private bool hasBegun;
    private bool isAnnounced;
    private int firstAnnouncements;

    /// <summary>Ends after an orderly goodbye, because of the token or of the format's <see cref="Format.Hindrance"/>.</summary>
    /// <exception cref="BrokerException">The connection could not be opened, or has ended.</exception>
    public async Task RunAsync(CancellationToken stopping)
    {
        connection.Delivered += format.OnDelivery;
        await connection.OpenAsync(format.CreateWill, stopping);
        context.Roster.Changed += format.OnReload;
        try
        {
            context.Health.CommandTrouble = null;
            format.Subscribe();
            connection.AfterPing(() => isSubscribed = true);
            await ServeAsync(Produce, () => stopping.IsCancellationRequested || (hasBegun && format.Hindrance is not null));
            var leavingAt = context.Now;
            if (hasBegun && format.Hindrance is null)
                await FinishAsync(leavingAt);
            context.Roster.Changed -= format.OnReload;
            await SayGoodbyeAsync(leavingAt + LongestGoodbye);
        }
        finally
        {
            context.Roster.Changed -= format.OnReload;
        }
    }

    private async Task ServeAsync(Func<bool> produce, Func<bool> isDone)
    {
        while (true)
        {
            connection.Transmit(produce);
            if (isDone())
                return;
            await context.Wakeup.WaitAsync();
        }
    }

    /// <summary>Sends what is left, so that the next start has nothing to send again.</summary>
    private async Task FinishAsync(TimeSpan leavingAt)
    {
        var flushing = outbox.FlushAsync();
        await ServeAsync(Produce, () => context.Now > leavingAt + LongestFinish
            || (flushing.IsCompleted && outbox.InMemory == 0 && context.Commands.IsIdle));
        outbox.Close();
        await ServeAsync(Produce, () => !outbox.HasLive || context.Now > leavingAt + LongestGoodbye);
    }

    /// <summary>If the broker does not confirm in time, the connection is just closed, and the will speaks.</summary>
    private async Task SayGoodbyeAsync(TimeSpan deadline)
    {
        var isConfirmed = false;
        outbox.Close();
        if (format.Hindrance is null)
            connection.AfterPing(outbox.SettleAll);
        format.End();
        connection.AfterPing(() => isConfirmed = true);
        await ServeAsync(() => false, () => isConfirmed || context.Now > deadline);
        if (isConfirmed)
            await connection.DisconnectAsync(format.LeavesWithWill);
    }

    private bool Produce()
    {
        if (!isSubscribed)
            return false;
        if (format.Hindrance is { } hindrance)
        {
            context.Health.Enter("waiting", hindrance);
            if (!hasBegun)
                outbox.Recall();
            return false;
        }

        if (!hasBegun)
            Begin();
        format.Attend(outbox.HasBacklog);
        if (Announce())
            return true;
        if ((outbox.TakeLive() ?? (connection.IsQuiet ? outbox.TakeBacklog() : null)) is not { } parcel)
            return false;
        foreach (var (device, updates) in ByDevice(parcel.Updates))
            format.Publish(device, updates, parcel.IsHistorical);
        connection.Then(() => outbox.Confirm(parcel, format.Overlap));
        return true;
    }

    private void Begin()
    {
        hasBegun = true;
        outbox.Open();
        context.Roster.MarkAllDue();
        firstAnnouncements = context.Roster.Devices.Count;
        format.Begin();
    }

    private bool Announce()
    {
        // Behind a slow broker some device is always due, so the first round is counted.
        var device = isAnnounced || firstAnnouncements-- > 0 ? context.Roster.TakeDue() : null;
        if (device is not null)
        {
            format.Announce(device);
            return true;
        }

        if (isAnnounced)
            return false;
        isAnnounced = true;
        format.OnAnnounced();
        connection.AfterPing(() =>
        {
            context.Health.Enter("publishing");
            MqttLog.Publishing(context.Logger, context.Broker);
        });
        return true;
    }

    private static IEnumerable<(string Device, IReadOnlyList<Update> Updates)> ByDevice(IReadOnlyList<Update> updates)
    {
        // Most parcels are one reply of one device.
        if (updates is [var first, ..] && updates.All(update => update.Device == first.Device))
            return [(first.Device, updates)];
        return updates.GroupBy(update => update.Device).Select(group => (group.Key, (IReadOnlyList<Update>)[.. group]));
    }
}
