namespace Multidrop.Mqtt;

/// <summary>
/// One run of the extension: it feeds the outbox, and keeps a session going while this node is the one that publishes.
/// All of its tasks take turns on one exclusive scheduler, so nothing in this package needs a lock, and nothing may block.
/// </summary>
internal sealed class Publisher
{
    private const int TicksPerReport = 5;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LeastBackoff = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MostBackoff = TimeSpan.FromSeconds(2);

    private readonly TaskFactory turns = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private readonly MqttContext context;
    private readonly UpdateFeed updates;
    private readonly Outbox outbox;
    private readonly Func<BrokerConnection, Format> createFormat;
    private bool isStandingBy;

    private Publisher(MqttContext context, UpdateFeed updates)
    {
        this.context = context;
        this.updates = updates;
        outbox = new(context, updates);
        createFormat = context.IsSparkplug ? SparkplugFormat.Factory(context) : JsonFormat.Factory(context);
    }

    public static async Task RunAsync(MqttContext context, CancellationToken stopping)
    {
        // The feed and the clock go on while the session says goodbye.
        using var ended = new CancellationTokenSource();
        await new Publisher(context, Feed.Subscribe(context.Plant, ended.Token)).RunPartsAsync(ended, stopping)
            .ConfigureAwait(false);
    }

    private async Task RunPartsAsync(CancellationTokenSource ended, CancellationToken stopping)
    {
        using var publishing = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Task[] helpers = [Start(() => new Feed(context, outbox).RunAsync(updates)), Start(() => TickAsync(ended.Token))];
        try
        {
            await Start(() => TakeTurnsAsync(publishing.Token)).ConfigureAwait(false);
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(helpers).ConfigureAwait(false);
        }

        if (outbox.InMemory > 0 && !context.Plant.IsRunning)
            MqttLog.LeftBehind(context.Logger, outbox.InMemory);

        // A fault in one part ends the others, and the plant restarts the extension.
        async Task Start(Func<Task> part)
        {
            try
            {
                await InTurn(part).ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (publishing.IsCancellationRequested)
            {
                // That is how each part ends.
            }
            catch
            {
                await publishing.CancelAsync().ConfigureAwait(false);
                throw;
            }
        }
    }

    private Task InTurn(Func<Task> part) => turns.StartNew(part, CancellationToken.None).Unwrap();

    private async Task TickAsync(CancellationToken ended)
    {
        using var timer = new PeriodicTimer(TickEvery, context.Plant.Time);
        var ticks = 0L;
        do
        {
            outbox.Tick();
            if (isStandingBy)
                LeaveToOtherNode();
            if (ticks++ % TicksPerReport == 0)
                context.Health.Report(outbox);
            context.Wakeup.Set();
        }
        while (await timer.WaitForNextTickAsync(ended));
    }

    /// <summary>
    /// Another node is taken to have published everything, but for the last moments before this one takes over.
    /// </summary>
    private void LeaveToOtherNode()
    {
        outbox.Open();
        while (outbox.TakeLive() is { } parcel)
            outbox.Confirm(parcel, context.Setup.Get(MqttSettings.TakeoverOverlap));
    }

    /// <summary>A node that is stopped in order takes nothing over, and so owes nothing of its last moments.</summary>
    private async Task StopStandingByAsync()
    {
        await outbox.FlushAsync().WaitAsync(TimeSpan.FromSeconds(1), context.Plant.Time).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        LeaveToOtherNode();
        outbox.SettleAll();
    }

    private async Task TakeTurnsAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if (context.Plant.Catalogue.HasCluster)
                {
                    isStandingBy = true;
                    context.Health.Enter("standing by");
                }

                await context.Extension.RunOnOneNodeAsync(turn => InTurn(() => KeepConnectedAsync(turn)), stopping);
            }
            finally
            {
                if (isStandingBy)
                    await StopStandingByAsync();
            }
        }
    }

    private async Task KeepConnectedAsync(CancellationToken stopping)
    {
        using var waking = stopping.Register(context.Wakeup.Set);
        if (isStandingBy)
        {
            isStandingBy = false;
            outbox.Recall();
            context.Health.Enter("connecting");
        }

        var backoff = LeastBackoff;
        while (!stopping.IsCancellationRequested)
        {
            var startedAt = context.Now;
            await RunSessionAsync(stopping);
            if (context.Now - startedAt > context.Timeout + MostBackoff)
                backoff = LeastBackoff;
            await Task.Delay(backoff, context.Plant.Time, stopping);
            backoff = 2 * backoff < MostBackoff ? 2 * backoff : MostBackoff;
        }
    }

    private async Task RunSessionAsync(CancellationToken stopping)
    {
        var connection = new BrokerConnection(context);
        try
        {
            await new Session(context, outbox, connection, createFormat(connection)).RunAsync(stopping);
        }
        catch (BrokerException trouble)
        {
            context.Health.Enter("not connected", trouble.Message);
        }
        finally
        {
            // In this order, no confirmation comes for a parcel that has been recalled.
            await connection.DisposeAsync();
            outbox.Recall();
        }

        context.Health.Report(outbox);
    }
}
