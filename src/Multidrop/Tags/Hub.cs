using System.Collections.Concurrent;
using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Tags;

/// <summary>The plant's devices by name, and its subscriptions. Both outlive actors and reloads.</summary>
internal sealed class Hub(Clock clock)
{
    private const string All = "*";

    private readonly Lock gate = new();
    private readonly Dictionary<string, DeviceSlot> everKnown = [];
    private readonly Dictionary<Feed, bool> wantsAllDevices = [];
    private volatile Dictionary<string, DeviceSlot> devices = [];
    private long dropped;
    private bool isClosed;

    public Clock Clock => clock;

    public IReadOnlyDictionary<string, DeviceSlot> Devices => devices;

    /// <summary>The links that run in this process.</summary>
    public ConcurrentDictionary<string, LinkCounters> Links { get; } = [];

    public long Dropped => Interlocked.Read(ref dropped);

    public void CountDropped() => Interlocked.Increment(ref dropped);

    /// <summary>Gives each of a plan's devices its slot, and retires those that are no longer there.</summary>
    public void Adopt(PlantPlan plan)
    {
        lock (gate)
        {
            var (before, after) = (devices, new Dictionary<string, DeviceSlot>());
            foreach (var device in plan.Devices)
                after[device.Name] = SlotFor(device, isBack: !before.ContainsKey(device.Name));
            devices = after;
            foreach (var gone in before.Values.Where(slot => !after.ContainsKey(slot.Name)))
                gone.Retire();
        }
    }

    public DeviceSlot Device(string name) => devices.GetValueOrDefault(name)
        ?? throw MultidropException.Invalid($"The plant has no device '{name}'. {Words.Suggest(name, devices.Keys)}");

    public Sample? Latest(string path) =>
        Split(path) is var (device, tag) && devices.TryGetValue(device, out var slot) ? slot.FindTag(tag)?.Latest : null;

    /// <summary>Subscribes to <c>device/tag</c>, <c>device/*</c>, <c>device</c> or <c>*</c>, from this moment on.</summary>
    public IAsyncEnumerable<T> Subscribe<T>(string path, bool onlyChanges, CancellationToken cancellation)
        where T : Update
    {
        var (deviceName, tagName) = Split(path);
        var feed = new Feed(this, typeof(T), onlyChanges ? new() : null);
        lock (gate)
        {
            var device = deviceName == All && tagName == All ? null : Device(deviceName);
            var tag = tagName == All || device is null ? null : Tag(device, tagName);
            feed.Unsubscribe = () => Unsubscribe(feed, device, tag);
            wantsAllDevices[feed] = device is null;
            foreach (var slot in Slots(device))
                slot.Subscribe(feed, tag);
            if (isClosed)
                feed.Close();
        }

        return feed.ReadAsync<T>(cancellation);
    }

    public TagSlot Tag(string path) => Tag(Device(Split(path).Device), Split(path).Tag);

    public void Close()
    {
        lock (gate)
        {
            isClosed = true;
            wantsAllDevices.Keys.ToList().ForEach(feed => feed.Close());
        }
    }

    private static (string Device, string Tag) Split(string path) =>
        path.Split('/', 2) is [var device, var tag] ? (device, tag) : (path, All);

    private static TagSlot Tag(DeviceSlot device, string name) => device.FindTag(name) ?? throw MultidropException.Invalid(
        $"Device '{device.Name}' has no tag '{name}'. {Words.Suggest(name, device.Plan.Tags.Select(tag => tag.Name))}");

    private List<DeviceSlot> Slots(DeviceSlot? only) => only is null ? [.. everKnown.Values] : [only];

    private DeviceSlot SlotFor(DevicePlan device, bool isBack)
    {
        if (everKnown.TryGetValue(device.Name, out var slot))
        {
            if (slot.Plan != device || isBack)
                slot.Adopt(device);
            return slot;
        }

        everKnown[device.Name] = slot = new(device, clock);
        foreach (var (feed, _) in wantsAllDevices.Where(entry => entry.Value))
            slot.Subscribe(feed, null);
        return slot;
    }

    private void Unsubscribe(Feed feed, DeviceSlot? device, TagSlot? tag)
    {
        lock (gate)
        {
            wantsAllDevices.Remove(feed);
            Slots(device).ForEach(slot => slot.Unsubscribe(feed, tag));
        }
    }
}
