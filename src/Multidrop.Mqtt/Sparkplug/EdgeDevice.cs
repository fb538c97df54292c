namespace Multidrop.Mqtt;

/// <summary>What the hosts have been told of a device.</summary>
internal enum Life
{
    Dead,
    Born,

    /// <summary>It is offline, and has been born without values only because no data may be sent for a dead device.</summary>
    BornForBacklog,
}

/// <summary>One of our devices as a Sparkplug device: its aliases and types, and its samples as metrics.</summary>
internal sealed class EdgeDevice
{
    /// <summary>The aliases below are the node's own.</summary>
    private const uint FirstAlias = 16;

    private const uint Bad = 0;
    private const uint Good = 192;
    private const uint Stale = 500;

    private static readonly PropertySet BadQuality = QualityOf(Bad);
    private static readonly PropertySet GoodQuality = QualityOf(Good);

    private readonly Definition[] definitions;

    public EdgeDevice(PublishedDevice source, HashSet<uint> takenAliases)
    {
        Source = source;
        definitions = new Definition[source.Info.Tags.Count];
        foreach (var tag in source.Tags)
            definitions[tag.Index] = new() { Alias = TakeAlias(tag.Info.Path, takenAliases), Type = MetricTypes.Of(tag.Info) };
    }

    public PublishedDevice Source { get; }

    public Life Life { get; set; }

    public MetricType TypeOf(PublishedTag tag) => definitions[tag.Index].Type;

    /// <summary>The tag that a command means. If it gives both an alias and a name, they must agree.</summary>
    public PublishedTag? Find(Metric metric)
    {
        if (!metric.HasAlias)
            return Source.Find(metric.Name);
        var tag = Source.Tags.FirstOrDefault(tag => definitions[tag.Index].Alias == metric.Alias);
        return metric.Name.Length == 0 || metric.Name == tag?.Info.Name ? tag : null;
    }

    /// <summary>Takes on the type of a value. Returns whether that is a new one, which only a new birth can tell.</summary>
    public bool Retype(PublishedTag tag, Sample? sample)
    {
        if (sample?.Value is not { } value || MetricTypes.Of(value) == TypeOf(tag))
            return false;
        definitions[tag.Index].Type = MetricTypes.Of(value);
        return true;
    }

    /// <summary>A metric of a birth. Without a sample it is null and stale.</summary>
    public Metric Define(PublishedTag tag, Sample? sample, DateTimeOffset now, bool takesCommands)
    {
        Retype(tag, sample);
        var info = tag.Info;
        var metric = Create(tag, sample?.Time ?? now);
        metric.Name = info.Name;
        var isGood = sample?.Value is { } value && MetricValues.TryWrite(metric, TypeOf(tag), value);
        if (!isGood)
            metric.IsNull = true;
        definitions[tag.Index].IsGood = isGood;
        metric.Properties = QualityOf(isGood ? Good : sample is null ? Stale : Bad);
        var isWritable = takesCommands && info is { IsWritable: true, Access: not null };
        Add(metric.Properties, "readOnly", new() { Type = (uint)MetricType.Boolean, BooleanValue = !isWritable });
        if (info.Unit is { } unit)
            Add(metric.Properties, "engUnit", new() { Type = (uint)MetricType.String, StringValue = unit });
        if (info.Description is { } description)
            Add(metric.Properties, "Documentation", new() { Type = (uint)MetricType.String, StringValue = description });
        return metric;
    }

    /// <summary>A metric of a DDATA; null if its type cannot hold the sample.</summary>
    public Metric? Report(PublishedTag tag, Sample sample, bool isHistorical)
    {
        ref var definition = ref definitions[tag.Index];
        var metric = Create(tag, sample.Time);
        if (sample.Value is null)
        {
            metric.IsNull = true;
            metric.Properties = BadQuality;
        }
        else if (!MetricValues.TryWrite(metric, definition.Type, sample.Value))
        {
            return null;
        }
        else if (!definition.IsGood)
        {
            // No quality means good, but some hosts keep the last that they were told.
            metric.Properties = GoodQuality;
        }

        if (isHistorical)
            metric.IsHistorical = true;
        else
            definition.IsGood = sample.Value is not null;
        return metric;
    }

    /// <summary>
    /// An alias is a hash of the tag's path (FNV-1a), not its number. So a command that was sent before a reload or a restart
    /// cannot hit the tag that has moved into its place.
    /// </summary>
    private static uint TakeAlias(string path, HashSet<uint> taken)
    {
        var hash = 2166136261;
        foreach (var character in path)
            hash = (hash ^ character) * 16777619;
        var alias = hash & int.MaxValue;
        while (alias < FirstAlias || !taken.Add(alias))
            alias = ((alias * 16777619) + FirstAlias + 1) & int.MaxValue;
        return alias;
    }

    private static PropertySet QualityOf(uint code) =>
        new() { Keys = { "Quality" }, Values = { new PropertyValue { Type = (uint)MetricType.Int32, IntValue = code } } };

    private static void Add(PropertySet properties, string key, PropertyValue value)
    {
        properties.Keys.Add(key);
        properties.Values.Add(value);
    }

    // The specification would rather have no type in data, but Eclipse's own decoder for JavaScript finds no value without it.
    private Metric Create(PublishedTag tag, DateTimeOffset time) => new()
    {
        Alias = definitions[tag.Index].Alias,
        Timestamp = (ulong)time.ToUnixTimeMilliseconds(),
        Datatype = (uint)TypeOf(tag),
    };

    private struct Definition
    {
        public uint Alias;
        public MetricType Type;
        public bool IsGood;
    }
}
