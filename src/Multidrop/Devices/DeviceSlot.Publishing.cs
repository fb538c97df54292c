using Multidrop.Configuration;
using Multidrop.Tags;

namespace Multidrop.Devices;

/// <summary>The latest of everything that is known about the device, and who wants to hear of it.</summary>
internal sealed partial class DeviceSlot
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, TagSlot> tags = [];
    private readonly List<Feed> feeds = [];

    public DeviceStatus Status { get; private set; }

    /// <summary>
    /// Takes on a changed plan. A tag that is gone turns bad, and its own subscribers hear of it again if it returns.
    /// </summary>
    public void Adopt(DevicePlan next)
    {
        if (next.Setup.Driver != plan.Setup.Driver)
            Client = next.Setup.Driver.CreateClient(this);
        plan = next;
        lock (gate)
        {
            var kept = next.Tags.Select(tag => tag.Name).ToHashSet();
            foreach (var gone in tags.Values.Where(tag => tag.IsInPlant && !kept.Contains(tag.Name)).ToList())
                Remove(gone);
            AddTags(next);
        }
    }

    /// <summary>The device is no longer in the plant.</summary>
    public void Retire()
    {
        Route = null;
        SetState(DeviceState.LinkDown, plan.Setup.Place(MultidropException.Invalid("The device was removed from the plant.")));
        lock (gate)
            tags.Values.Where(tag => tag.IsInPlant).ToList().ForEach(Remove);
    }

    /// <summary>Its actor has stopped, so the values that it left behind are no longer kept current.</summary>
    public void OnStopped(MultidropException reason)
    {
        lock (gate)
        {
            foreach (var tag in tags.Values)
            {
                tag.Latest = tag.Latest is { Error: null } good
                    ? good with { Time = clock.UtcNow, Value = null, Error = reason }
                    : tag.Latest;
            }
        }
    }

    public TagSlot? FindTag(string name)
    {
        lock (gate)
            return tags.GetValueOrDefault(name) is { IsInPlant: true } tag ? tag : null;
    }

    /// <summary>Tells subscribers, if the state is a new one.</summary>
    public bool SetState(DeviceState state, MultidropException? error)
    {
        lock (gate)
        {
            var isNew = state != Status.State;
            Status = new(isNew ? clock.UtcNow : Status.Time, plan.Setup.Link.Name, Name, state) { Error = error };
            if (isNew)
                Offer(feeds, Status);
            return isNew;
        }
    }

    public void Publish(DeviceEvent happening)
    {
        lock (gate)
            Offer(feeds, happening);
    }

    public void Publish(TagSlot tag, Sample sample)
    {
        lock (gate)
        {
            tag.Latest = sample;
            Offer(feeds, sample);
            if (tag.Feeds is { } own)
                Offer(own, sample);
        }
    }

    /// <summary>Adds a subscriber of one tag or of everything. It gets the latest first, with no gap to what follows.</summary>
    public void Subscribe(Feed feed, TagSlot? only)
    {
        lock (gate)
        {
            (only is null ? feeds : only.Feeds ??= []).Add(feed);
            feed.MakeRoomFor(only is null ? tags.Count + 1 : 1);
            feed.Offer(Status);
            foreach (var tag in only is null ? tags.Values.Where(tag => tag.IsInPlant) : [only])
            {
                if (tag.Latest is { } latest)
                    feed.Offer(latest);
            }
        }
    }

    public void Unsubscribe(Feed feed, TagSlot? only)
    {
        lock (gate)
            (only is null ? feeds : only.Feeds)?.Remove(feed);
    }

    private static void Offer(List<Feed> subscribers, Update update)
    {
        foreach (var feed in subscribers)
            feed.Offer(update);
    }

    private void AddTags(DevicePlan source)
    {
        var before = tags.Count;
        foreach (var tag in source.Tags)
        {
            if (!tags.TryGetValue(tag.Name, out var slot))
                tags[tag.Name] = slot = new(tag.Name);
            slot.IsInPlant = true;
        }

        feeds.ForEach(feed => feed.MakeRoomFor(tags.Count - before));
    }

    private void Remove(TagSlot tag)
    {
        var error = plan.Setup.Place(MultidropException.Invalid("The tag was removed from the plant."));
        Publish(tag, new(clock.UtcNow, Name, tag.Name, null) { Error = error });
        tag.IsInPlant = false;
        if (tag.Feeds is not { Count: > 0 })
            tags.Remove(tag.Name);
    }
}
