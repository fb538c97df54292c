using Multidrop.Hosting;
using Multidrop.Tags;

namespace Multidrop;

/// <summary>
/// A running plant: the way to its devices, and to what they report. Get it from the host's services. A subscription counts
/// from the moment of the call, and is read once. It holds up nobody: a reader that falls thousands of updates behind loses
/// the oldest, and learns so from <see cref="Update.Missed"/>. It ends quietly when the plant stops, and with
/// <see cref="OperationCanceledException"/> when its token is cancelled.
/// </summary>
public sealed class Plant
{
    internal Plant(PlantRuntime runtime) => Runtime = runtime;

    /// <summary>Every device's health now.</summary>
    public IReadOnlyList<DeviceStatus> Status => [.. Hub.Devices.Values.Select(device => device.Status)];

    internal PlantRuntime Runtime { get; }

    internal bool IsRunning => Runtime.IsRunning;

    private Hub Hub => Runtime.Context.Hub;

    /// <summary>A device's typed client; <see cref="DeviceClient"/> itself serves any device.</summary>
    /// <exception cref="MultidropException">There is no such device, or its driver has another client.</exception>
    public TClient Device<TClient>(string name)
        where TClient : DeviceClient
    {
        var device = Hub.Device(name);
        return device.Client as TClient ?? throw MultidropException.Invalid(
            $"Device '{name}' has the driver {device.Plan.Setup.Driver.Name}, " +
            $"whose client is {device.Client.GetType().Name}, not {typeof(TClient).Name}.");
    }

    /// <summary>The latest sample of the tag <c>device/tag</c>; null until it has been polled.</summary>
    /// <exception cref="MultidropException">There is no such tag.</exception>
    public Sample? Latest(string tag) => Hub.Tag(tag).Latest;

    /// <summary>The latest sample of each tag, then every new one.</summary>
    /// <param name="tags"><c>device/tag</c>, <c>device/*</c> or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device or tag.</exception>
    public IAsyncEnumerable<Sample> Subscribe(string tags, CancellationToken cancellationToken = default) =>
        Hub.Subscribe<Sample>(tags, onlyChanges: false, cancellationToken);

    /// <summary>What happens in a device, such as key presses, in order.</summary>
    /// <param name="device">A device's name, or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device.</exception>
    public IAsyncEnumerable<DeviceEvent> Events(string device, CancellationToken cancellationToken = default) =>
        Hub.Subscribe<DeviceEvent>(device, onlyChanges: false, cancellationToken);

    /// <summary>
    /// Each device's <see cref="DeviceStatus"/> and latest samples, then every change of state, sample and event, in order.
    /// </summary>
    /// <param name="device">A device's name, or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device.</exception>
    public IAsyncEnumerable<Update> Watch(string device, CancellationToken cancellationToken = default) =>
        Hub.Subscribe<Update>(device, onlyChanges: false, cancellationToken);

    /// <summary>
    /// Reads the plant files again. Only the links and devices that have changed restart; clients and subscriptions go on.
    /// A wrong plant changes nothing, and fails as <see cref="ErrorKind.Invalid"/> with every mistake.
    /// </summary>
    /// <param name="links">Replaces the links that were given in code; null keeps them.</param>
    /// <param name="cancellationToken">Ends the wait, not the reload.</param>
    public async Task ReloadAsync(IEnumerable<LinkOptions>? links = null, CancellationToken cancellationToken = default) =>
        await Runtime.ReloadAsync(links is null ? null : [.. links]).WaitAsync(cancellationToken).ConfigureAwait(false);

    /// <summary>Reads the plant files again, and keeps the links that were given in code.</summary>
    /// <param name="cancellationToken">Ends the wait, not the reload.</param>
    public Task ReloadAsync(CancellationToken cancellationToken) => ReloadAsync(null, cancellationToken);

    /// <summary>Like <see cref="Watch"/> for every device, without the samples that repeat their tag's last one.</summary>
    internal IAsyncEnumerable<Update> WatchChanges() => Hub.Subscribe<Update>("*", onlyChanges: true, default);
}
