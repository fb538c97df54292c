namespace Multidrop.Mqtt;

/// <summary>The devices and tags that are published, and which of them are due to have their present values announced.</summary>
internal sealed class Roster
{
    private readonly Queue<string> due = new();
    private readonly Dictionary<string, DeviceStatus> states = [];
    private readonly Plant plant;
    private readonly TagFilter filter;
    private Dictionary<string, PublishedDevice> devices = [];

    public Roster(Plant plant, TagFilter filter)
    {
        this.plant = plant;
        this.filter = filter;
        Adopt(plant.Catalogue);
    }

    /// <summary>A reload has changed it. Tells the devices as they were before.</summary>
    public event Action<IReadOnlyCollection<PublishedDevice>>? Changed;

    public IReadOnlyCollection<PublishedDevice> Devices => devices.Values;

    public int TagCount { get; private set; }

    public long Version { get; private set; }

    public bool HasDue => due.Count > 0;

    public PublishedDevice? Find(string device) => devices.GetValueOrDefault(device);

    /// <summary>The newest state that the feed has seen.</summary>
    public DeviceStatus? StatusOf(string device) => states.GetValueOrDefault(device);

    public void Note(DeviceStatus status)
    {
        if (devices.ContainsKey(status.Device))
            states[status.Device] = status;
    }

    public bool Includes(Update update) => filter.IsEverything || update switch
    {
        Sample sample => filter.Includes(sample.Device, sample.Tag),
        DeviceEvent news when PublishedDevice.TagOfAlarm(news) is { } tag => filter.Includes(news.Device, tag),
        _ => devices.ContainsKey(update.Device) || filter.IncludesWhole(update.Device),
    };

    public void Adopt(PlantCatalogue catalogue)
    {
        if (catalogue.Version == Version)
            return;
        var before = devices;
        devices = catalogue.Devices.Where(filter.Includes).ToDictionary(
            device => device.Name, device => new PublishedDevice(plant, device, filter, before.GetValueOrDefault(device.Name)));
        Version = catalogue.Version;
        TagCount = devices.Values.Sum(device => device.Tags.Count);
        foreach (var gone in before.Keys.Except(devices.Keys))
            states.Remove(gone);
        Changed?.Invoke(before.Values);
    }

    public void MarkAllDue()
    {
        foreach (var device in devices.Values)
        {
            device.MarkTagsDue();
            MarkDue(device);
        }
    }

    /// <summary>This update will not go out live, so the present state of its subject must.</summary>
    public void MarkDue(Update update)
    {
        if (Find(update.Device) is not { } device)
            return;
        if (update is Sample sample && device.Find(sample.Tag) is { } tag)
            tag.IsDue = true;
        MarkDue(device);
    }

    public void MarkDue(PublishedDevice device)
    {
        if (!device.IsDue)
            due.Enqueue(device.Name);
        device.IsDue = true;
    }

    public PublishedDevice? TakeDue()
    {
        while (due.TryDequeue(out var name))
        {
            if (Find(name) is { IsDue: true } device)
            {
                device.IsDue = false;
                return device;
            }
        }

        return null;
    }
}
