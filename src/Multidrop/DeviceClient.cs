using Multidrop.Drivers;

namespace Multidrop;

/// <summary>What every device can do. Each driver's typed client adds its own operations. It is safe to share between threads.</summary>
/// <param name="device">The handle that the runtime gives to <see cref="Driver.CreateClient"/>.</param>
public class DeviceClient(DeviceHandle device)
{
    /// <summary>The device's name.</summary>
    public string Name => device.Name;

    /// <summary>Runs an operation in the device actor.</summary>
    protected Task<TResult> CallAsync<TResult>(Operation<TResult> operation, CancellationToken cancellationToken) =>
        device.CallAsync(operation, null, cancellationToken);

    /// <summary>Runs an operation that reports its progress.</summary>
    protected Task<TResult> CallAsync<TResult>(Operation<TResult> operation, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        device.CallAsync(operation, progress, cancellationToken);
}
