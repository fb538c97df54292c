using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Hosting;

/// <summary>Keeps one extension running with one set of settings, and restarts it with backoff.</summary>
internal sealed class ExtensionSupervisor(Plant plant, ExtensionSetup setup, PlantTelemetry telemetry) : IAsyncDisposable
{
    private static readonly TimeSpan LeastBackoff = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MostBackoff = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource stopping = new();
    private volatile ExtensionStatus status = new(setup.Extension.Name, ExtensionState.Stopped, null, 0, setup.Shown);
    private volatile ExtensionContext? current;
    private Task running = Task.CompletedTask;
    private string? lastComplaint;
    private volatile bool isEndExpected;
    private bool isDisposed;

    public ExtensionSetup Setup => setup;

    public ExtensionStatus Status => current?.Table is { } table ? status with { Table = table } : status;

    public PlantHistory? History => current?.History;

    private Clock Clock => telemetry.Clock;

    /// <summary>Runs it up to its first <c>await</c>. Call it outside any actor and any lock.</summary>
    public void Start() => running = KeepRunningAsync(stopping.Token);

    /// <summary>The plant is stopping, so it is no failure if the extension ends.</summary>
    public void ExpectEnd() => isEndExpected = true;

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref isDisposed, true))
            return;

        // The extension's code runs on the cancelling thread, and may block it.
        var stopped = StopAsync();
        await stopped.WaitAsync(LongestStop, Clock.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stopped.IsCompleted)
            Log.ExtensionHangs(telemetry.PlantLogger, status.Name, Words.Duration(LongestStop));
        Enter(null, status with { State = ExtensionState.Stopped, Reason = null });
    }

    private async Task StopAsync()
    {
        await Clock.YieldAsync().ConfigureAwait(false);
        try
        {
            stopping.Cancel();
        }
        catch (AggregateException cause)
        {
            Log.ExtensionFailed(telemetry.PlantLogger, cause, status.Name, "It failed on being cancelled.");
        }

        await running.ConfigureAwait(false);
        stopping.Dispose();
    }

    private async Task KeepRunningAsync(CancellationToken cancellation)
    {
        // A cancelled Task.Delay ends on the thread pool, for which virtual time would not wait.
        var cancelled = new TaskCompletionSource();
        using var registration = cancellation.UnsafeRegister(_ => cancelled.SetResult(), null);
        var backoff = LeastBackoff;
        while (!cancellation.IsCancellationRequested)
        {
            var startedAt = Clock.Now;
            var failure = await RunOnceAsync(cancellation).ConfigureAwait(false);
            if (cancellation.IsCancellationRequested || isEndExpected)
                return;
            OnFailed(failure);
            backoff = Clock.Now - startedAt >= MostBackoff ? LeastBackoff : backoff;
            await cancelled.Task.WaitAsync(backoff, Clock.Time, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            backoff = Clock.Earlier(2 * backoff, MostBackoff);
        }
    }

    private async Task<Exception?> RunOnceAsync(CancellationToken cancellation)
    {
        // Whatever a failed run has left behind, such as a subscription, ends with its token.
        using var run = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var context = new ExtensionContext(plant, setup, telemetry.Loggers, OnReport);
        Enter(context, status with { State = ExtensionState.Healthy, Reason = null });
        try
        {
            try
            {
                await setup.Extension.RunAsync(context, run.Token).ConfigureAwait(false);
                return null;
            }
            finally
            {
                run.Cancel();
            }
        }
        catch (Exception cause)
        {
            return cause;
        }
    }

    private void OnFailed(Exception? cause)
    {
        var reason = Words.Printable(cause?.Message ?? "It has ended by itself.");
        Enter(null, status with { State = ExtensionState.Failed, Reason = reason, Restarts = status.Restarts + 1 });
        if (reason != lastComplaint)
            Log.ExtensionFailed(telemetry.PlantLogger, cause is MultidropException ? null : cause, status.Name, reason);
        lastComplaint = reason;
    }

    private void OnReport(ExtensionContext from, string? trouble)
    {
        var reason = trouble is null ? null : Words.Printable(trouble);
        lock (gate)
        {
            if (from != current || reason == status.Reason)
                return;
            status = status with { State = reason is null ? ExtensionState.Healthy : ExtensionState.Degraded, Reason = reason };
        }

        if (reason is not null)
            Log.ExtensionDegraded(telemetry.PlantLogger, status.Name, reason);
    }

    private void Enter(ExtensionContext? context, ExtensionStatus next)
    {
        lock (gate)
            (current, status) = (context, next);
    }
}
