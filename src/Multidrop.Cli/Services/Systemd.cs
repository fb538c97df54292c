using System.Globalization;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting.Systemd;
using static System.FormattableString;

namespace Multidrop.Cli.Services;

/// <summary>Keeps systemd informed, for a unit of <c>Type=notify</c> with or without <c>WatchdogSec</c>.</summary>
internal sealed class Systemd(Action<string> notify, TimeSpan? watchdog) : ServiceManager
{
    private const int SignsPerWatchdog = 3;

    private static readonly TimeSpan StatusPeriod = TimeSpan.FromSeconds(5);

    public static bool HasStartedUs => Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is [_, ..];

    public static ServiceManager OfProcess()
    {
        var notifier = new SystemdNotifier();
        var watchdog = Environment.GetEnvironmentVariable("WATCHDOG_USEC");
        return new Systemd(
            message => notifier.Notify(new(message)),
            long.TryParse(watchdog, CultureInfo.InvariantCulture, out var micro) && micro > 0
                ? TimeSpan.FromMicroseconds(micro)
                : null);
    }

    public override void Ready() => Say("READY=1");

    public override void Reloading() => Say("RELOADING=1");

    public override void Stopping() => Say("STOPPING=1");

    /// <summary>A sick station is no reason for a restart, which mends no cable. It only shows in the status.</summary>
    public override async Task WatchAsync(Plant plant, CancellationToken cancellation)
    {
        var period = watchdog / SignsPerWatchdog is { } often && often < StatusPeriod ? often : StatusPeriod;
        while (!cancellation.IsCancellationRequested)
        {
            if (plant.IsRunning)
                Say($"WATCHDOG=1\nSTATUS={StatusOf(plant)}");
            await Task.Delay(period, plant.Time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static string StatusOf(Plant plant)
    {
        var devices = plant.Status;
        var sick = devices.Count(device => device.State is DeviceState.Offline or DeviceState.LinkDown);
        var troubled = plant.Extensions.Where(extension => extension.State is ExtensionState.Degraded or ExtensionState.Failed);
        return Invariant($"{devices.Count} device(s), {sick} out of reach")
            + string.Concat(troubled.Select(extension => $"; {extension.Name} is in trouble"));
    }

    private void Say(string message)
    {
        try
        {
            notify(message);
        }
        catch (SocketException)
        {
            // systemd is away for a moment when it is upgraded. The plant must not stop for that.
        }
    }
}
