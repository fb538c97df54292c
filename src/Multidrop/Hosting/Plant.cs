using Multidrop.Calls;
using Multidrop.Drivers;
using Multidrop.Hosting;
using Multidrop.Tags;

namespace Multidrop;

/// <summary>
/// A running plant: the way to its devices, and to what they report. Get it from the host's services. A subscription counts
/// from the moment of the call, and is read once. It holds up nobody: a reader that falls thousands of updates behind loses
/// the oldest, though never a tag's latest, and learns so from <see cref="Update.Missed"/>. It ends quietly when the plant stops,
/// and with <see cref="OperationCanceledException"/> when its token is cancelled.
/// </summary>
public sealed class Plant
{
    private readonly CommandGate commands;

    internal Plant(PlantRuntime runtime)
    {
        Runtime = runtime;
        (commands, Diagnostics) = (new(Registry, new HistoryCommandRecorder(this)), new(Registry));
    }

    /// <summary>Its links, devices and tags as they are now.</summary>
    public PlantCatalogue Catalogue => Store.Catalogue;

    /// <summary>The tags of its <see cref="Catalogue"/>.</summary>
    public IReadOnlyList<TagInfo> Tags => Catalogue.Tags;

    /// <summary>Every device's health now.</summary>
    public IReadOnlyList<DeviceStatus> Status => [.. Store.Devices.Values.Select(device => device.Status)];

    /// <summary>The alarms that have been raised and not cleared, oldest first.</summary>
    public IReadOnlyList<ActiveAlarm> ActiveAlarms =>
        [.. Store.Devices.Values.SelectMany(device => device.ActiveAlarms).OrderBy(alarm => alarm.Since)];

    /// <summary>The health of each extension that the plant switches on.</summary>
    public IReadOnlyList<ExtensionStatus> Extensions => Runtime.Extensions.Status;

    /// <summary>What has been recorded; null while no history runs. A restart of the history brings a new one.</summary>
    public PlantHistory? History => Runtime.Extensions.History;

    /// <summary>Counters, timelines and captures.</summary>
    public PlantDiagnostics Diagnostics { get; }

    /// <summary>
    /// The plant's clock. Code that takes its time and its timers from here also runs in a test's virtual time.
    /// </summary>
    public TimeProvider Time => Store.Clock.Time;

    /// <summary>Whether it has been started, and has not begun to stop.</summary>
    public bool IsRunning => Runtime.IsRunning;

    internal PlantRuntime Runtime { get; }

    private DeviceRegistry Registry => Runtime.Context.Registry;

    private TagStore Store => Runtime.Context.Store;

    /// <summary>A device's typed client; <see cref="DeviceClient"/> itself serves any device.</summary>
    /// <exception cref="MultidropException">There is no such device, or its driver has another client.</exception>
    public TClient Device<TClient>(string name)
        where TClient : DeviceClient
    {
        var device = Registry.Device(name);
        return device.Client as TClient ?? throw MultidropException.Invalid(
            $"Device '{name}' has the driver {device.Setup.Driver.Name}, " +
            $"whose client is {device.Client.GetType().Name}, not {typeof(TClient).Name}.");
    }

    /// <summary>The latest sample of the tag <c>device/tag</c>; null until it has been polled.</summary>
    /// <exception cref="MultidropException">There is no such tag.</exception>
    public Sample? Latest(string tag) => Store.Latest(Catalogue.Tag(tag).Path);

    /// <summary>
    /// The latest sample of each of a device's tags, in their order and from one moment; null where there is none.
    /// </summary>
    public IReadOnlyList<Sample?> LatestOf(DeviceInfo device) =>
        Store.Devices.GetValueOrDefault(device.Name)?.Latest(device.Plan.Tags) ?? new Sample?[device.Tags.Count];

    /// <summary>
    /// Reads the tag <c>device/tag</c> from its device now. A value that the device refuses comes as a bad sample.
    /// </summary>
    /// <exception cref="MultidropException">
    /// There is no such tag, it can only be written, or the device did not answer.
    /// </exception>
    public async Task<Sample> ReadAsync(string tag, CancellationToken cancellationToken = default)
    {
        var info = Catalogue.Tag(tag);
        return (await ReadManyAsync(info.Device.Name, [info.Name], cancellationToken).ConfigureAwait(false))[0];
    }

    /// <summary>Reads several tags of one device now, in the fewest requests.</summary>
    /// <param name="device">The device's name.</param>
    /// <param name="tags">The tags' names in the device.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>A sample for each tag, in their order.</returns>
    /// <exception cref="MultidropException">As for <see cref="ReadAsync"/>.</exception>
    public async Task<IReadOnlyList<Sample>> ReadManyAsync(
        string device, IEnumerable<string> tags, CancellationToken cancellationToken = default)
    {
        var wanted = tags.Select(Catalogue.Device(device).Tag).ToList();
        if (wanted.Find(tag => !tag.IsReadable) is { } writeOnly)
            throw new MultidropException(ErrorKind.Denied, $"{writeOnly.Path} has access = write, so it is not read.");
        var sources = wanted.ConvertAll(tag => tag.Plan.Source);
        ReadPoints read = sources.TrueForAll(source => source.IsPlain)
            ? new ReadAddresses(sources.ConvertAll(source => source.Address))
            : new ReadTags(sources);
        var samples = await Registry.Device(device).CallAsync(read, null, cancellationToken).ConfigureAwait(false);
        return
        [
            .. wanted.Zip(samples, (tag, raw) =>
                new StoredSample(raw.Time, raw.Value is null ? null : tag.Plan.Scaling?.Apply(raw.Value) ?? raw.Value, raw.Error)
                    .ToSample(device, tag.Plan)),
        ];
    }

    /// <summary>
    /// Writes the tag <c>device/tag</c>, once, with its scaling undone. A value beyond its limits or between two of its steps is
    /// refused before anything is sent.
    /// </summary>
    /// <param name="tag">The tag.</param>
    /// <param name="value">A number, bool, string, label or array, or any of them as text.</param>
    /// <param name="cancellationToken">Keeps it from being sent, if it has not left yet.</param>
    public Task WriteAsync(string tag, object value, CancellationToken cancellationToken = default) =>
        ExecuteAsync(new WriteTagCommand(CommandCaller.Program, tag, value), null, cancellationToken);

    /// <summary>
    /// Writes several tags of one device in the fewest requests. Every value is checked before the first is sent. It stops at a
    /// request that fails, and <see cref="MultidropException.Written"/> says how far it got.
    /// </summary>
    /// <param name="device">The device's name.</param>
    /// <param name="values">Each tag's name in the device, with its value. The last one is in the last request.</param>
    /// <param name="cancellationToken">Keeps from being sent what has not left yet.</param>
    public Task WriteManyAsync(
        string device, IEnumerable<KeyValuePair<string, object>> values, CancellationToken cancellationToken = default) =>
        ExecuteAsync(new WriteTagsCommand(CommandCaller.Program, device, [.. values]), null, cancellationToken);

    /// <summary>
    /// Carries out a command if its caller may, and tells subscribers of it with a <see cref="CommandRecord"/>.
    /// </summary>
    /// <param name="command">Who asks for what.</param>
    /// <param name="progress">Told how far a long operation has come.</param>
    /// <param name="cancellationToken">Keeps it from being sent, if it has not left yet.</param>
    /// <returns>An operation's result, as plain data; <see cref="Done"/> if there is none.</returns>
    public Task<object?> ExecuteAsync(
        PlantCommand command, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        commands.ExecuteAsync(command, progress, cancellationToken);

    /// <summary>Makes the checks that a command would meet before it is sent. It sends nothing, and records nothing.</summary>
    /// <exception cref="MultidropException">The command is wrong, or not allowed.</exception>
    public void Check(PlantCommand command) => commands.Check(command);

    /// <summary>The latest sample of each tag, then every new one.</summary>
    /// <param name="tags"><c>device/tag</c>, <c>device/*</c> or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device or tag.</exception>
    public IAsyncEnumerable<Sample> Subscribe(string tags, CancellationToken cancellationToken = default) =>
        Follow<Sample>(tags, UpdateKinds.Samples, cancellationToken);

    /// <summary>What happens in a device, such as key presses, in order.</summary>
    /// <param name="device">A device's name, or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device.</exception>
    public IAsyncEnumerable<DeviceEvent> Events(string device, CancellationToken cancellationToken = default) =>
        Follow<DeviceEvent>(device, UpdateKinds.Events, cancellationToken);

    /// <summary>
    /// Each device's <see cref="DeviceStatus"/> and latest samples, then every change of state, sample and event, in order.
    /// </summary>
    /// <param name="device">A device's name, or <c>*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device.</exception>
    public IAsyncEnumerable<Update> Watch(string device, CancellationToken cancellationToken = default) =>
        Follow<Update>(device, UpdateKinds.OfDevices, cancellationToken);

    /// <summary>
    /// The states and latest samples, a <see cref="SnapshotEnd"/>, and then everything in order: samples, states, events, each
    /// <see cref="CommandRecord"/> and each <see cref="CatalogueChanged"/>. Later releases may add other kinds.
    /// </summary>
    /// <param name="options">Which tags, and what to do while the reader is behind.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device or tag.</exception>
    public IAsyncEnumerable<Update> Updates(UpdateOptions options, CancellationToken cancellationToken = default) =>
        Store.Subscribe(options, UpdateKinds.All).ReadAsync<Update>(cancellationToken);

    /// <summary>
    /// Like <see cref="Updates"/>, in batches of what is waiting. No batch is empty, and none is held back to fill it.
    /// </summary>
    /// <param name="options">Which tags, and what to do while the reader is behind.</param>
    /// <param name="most">The most updates in a batch.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device or tag.</exception>
    public IAsyncEnumerable<IReadOnlyList<Update>> UpdateBatches(
        UpdateOptions options, int most = 1000, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(most);
        return Store.Subscribe(options, UpdateKinds.All).ReadBatchesAsync(most, cancellationToken);
    }

    /// <summary>Like <see cref="UpdateBatches"/>, for a reader that others must be able to wait for.</summary>
    /// <param name="options">Which tags, and what to do while the reader is behind.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <exception cref="MultidropException">There is no such device or tag.</exception>
    public UpdateFeed OpenFeed(UpdateOptions options, CancellationToken cancellationToken = default) =>
        new(Store.Subscribe(options, UpdateKinds.All), cancellationToken);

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

    private IAsyncEnumerable<T> Follow<T>(string path, UpdateKinds kinds, CancellationToken cancellation)
        where T : Update => Store.Subscribe(new() { Tags = [path] }, kinds).ReadAsync<T>(cancellation);
}
