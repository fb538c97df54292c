namespace Multidrop.Mqtt;

/// <summary>How an update from the feed stands to what has been announced. An announcement overtakes the feed.</summary>
internal enum Freshness
{
    Current,

    /// <summary>Something newer has gone out, so this one is history.</summary>
    Superseded,

    /// <summary>It has gone out already.</summary>
    Announced,
}

/// <summary>A tag that is published.</summary>
/// <param name="info">The tag.</param>
/// <param name="index">Its place among all of its device's tags.</param>
internal sealed class PublishedTag(TagInfo info, int index)
{
    public TagInfo Info => info;

    public int Index => index;

    public string Level { get; } = TopicLevel.Escape(info.Name);

    public bool IsDue { get; set; }

    /// <summary>What was last announced, until the feed has passed it.</summary>
    public Sample? Announced { get; set; }
}

/// <summary>A device that is published, with those of its tags that are.</summary>
internal sealed class PublishedDevice
{
    private readonly Dictionary<string, PublishedTag> tags;
    private readonly Plant plant;
    private DeviceStatus? announced;

    public PublishedDevice(Plant plant, DeviceInfo info, TagFilter filter, PublishedDevice? before)
    {
        this.plant = plant;
        Info = info;
        Level = TopicLevel.Escape(info.Name);
        tags = info.Tags.Index()
            .Where(pair => filter.Includes(info.Name, pair.Item.Name))
            .ToDictionary(pair => pair.Item.Name, pair => new PublishedTag(pair.Item, pair.Index));
        HasAlarms = tags.Values.Any(tag => tag.Info.Alarms.Count > 0);
        IsDue = before?.IsDue == true;
        announced = before?.announced;
        foreach (var (name, tag) in tags)
        {
            tag.IsDue = before?.Find(name)?.IsDue == true;
            tag.Announced = before?.Find(name)?.Announced;
        }
    }

    public DeviceInfo Info { get; }

    public string Name => Info.Name;

    public string Level { get; }

    public IReadOnlyCollection<PublishedTag> Tags => tags.Values;

    public bool HasAlarms { get; }

    public bool IsDue { get; set; }

    /// <summary>Null if the event is no alarm's.</summary>
    public static string? TagOfAlarm(DeviceEvent news) =>
        news.Name is "alarm-raised" or "alarm-cleared" ? news.Fields.GetValueOrDefault("tag") as string : null;

    public PublishedTag? Find(string tag) => tags.GetValueOrDefault(tag);

    public bool HasSample(PublishedTag tag) => TimeOfLatest(tag) is not null;

    public void MarkTagsDue()
    {
        foreach (var tag in tags.Values)
            tag.IsDue = true;
    }

    /// <summary>The tags that are due, each with its latest sample if it has one. The caller publishes them.</summary>
    public List<(PublishedTag Tag, Sample? Sample)> AnnounceTags()
    {
        var latest = plant.LatestOf(Info);
        List<(PublishedTag, Sample?)> announcement = [];
        foreach (var tag in tags.Values.Where(tag => tag.IsDue))
        {
            tag.IsDue = false;
            tag.Announced = latest[tag.Index];
            announcement.Add((tag, tag.Announced));
        }

        return announcement;
    }

    public void Announce(DeviceStatus status) => announced = status;

    public Freshness Judge(PublishedTag tag, Sample sample)
    {
        if (tag.Announced is not { } ahead)
            return Freshness.Current;
        if (sample == ahead)
            return Freshness.Announced;

        // A sample also looks older when the clock has been set back, but then the tag's latest does too.
        if (sample.Time < ahead.Time && TimeOfLatest(tag) >= ahead.Time)
            return Freshness.Superseded;
        tag.Announced = null;
        return Freshness.Current;
    }

    /// <summary>The state that was announced came from the feed as well, so it is known by its identity.</summary>
    public Freshness Judge(DeviceStatus status, DeviceStatus? newest)
    {
        if (ReferenceEquals(status, announced))
            return Freshness.Announced;
        return status.Time < announced?.Time && !ReferenceEquals(status, newest) ? Freshness.Superseded : Freshness.Current;
    }

    private DateTimeOffset? TimeOfLatest(PublishedTag tag)
    {
        try
        {
            return plant.Latest(tag.Info.Path)?.Time;
        }
        catch (MultidropException)
        {
            // A reload has just removed it.
            return DateTimeOffset.MaxValue;
        }
    }
}
