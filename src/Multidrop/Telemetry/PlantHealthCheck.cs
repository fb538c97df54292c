using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Multidrop.Telemetry;

/// <summary>
/// A dead station or link degrades the host but does not make it unhealthy: restarting the process would mend neither.
/// </summary>
internal sealed class PlantHealthCheck(Plant plant) : IHealthCheck
{
    private const int MostNamed = 10;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (!plant.IsRunning)
            return Task.FromResult(HealthCheckResult.Unhealthy("The plant is not running."));
        var all = plant.Status;
        var sick = all.Where(device => device.State is DeviceState.Offline or DeviceState.LinkDown).ToList();
        var names = string.Join(", ", sick.Take(MostNamed).Select(device => $"{device.Device} ({Words.Of(device.State)})"));
        return Task.FromResult(sick.Count == 0
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Degraded(
                FormattableString.Invariant(
                    $"{sick.Count} of {all.Count} devices cannot be reached: {names}{(sick.Count > MostNamed ? ", ..." : ".")}"),
                data: sick.ToDictionary(
                    device => device.Device, device => (object)(device.Error?.Reason ?? Words.Of(device.State)))));
    }
}
