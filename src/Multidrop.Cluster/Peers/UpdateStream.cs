using Multidrop.Devices;
using Multidrop.Tags;

namespace Multidrop.Cluster;

/// <summary>
/// What this node's devices report, on its way to one other node. It is an ordinary subscription, with a subscription's limit,
/// and is read only while the pipe has room. If it overflows, it says so and begins again with the latest of everything.
/// </summary>
internal sealed class UpdateStream
{
    private readonly Hub hub;
    private readonly Action wake;
    private readonly Dictionary<DeviceSlot, int> followed = [];
    private Offering? offering;
    private Feed feed;
    private IAsyncEnumerator<Update> reader;
    private Task<bool>? awaited;
    private long missed;

    public UpdateStream(Hub hub, Action wake)
    {
        (this.hub, this.wake) = (hub, wake);
        (feed, reader) = Open();
    }

    public void Follow(Offering next)
    {
        if (next == offering)
            return;
        offering = next;
        foreach (var gone in followed.Keys.Where(slot => !next.Devices.ContainsKey(slot.Name)).ToList())
            Unsubscribe(gone);
        feed.Offer(new Roster(next.Devices.ToDictionary(device => device.Key, device => device.Value.Fingerprint)));
        foreach (var (slot, _) in next.Devices.Values.Where(device => !followed.ContainsKey(device.Slot)))
            Subscribe(slot);
    }

    public void Refresh(IEnumerable<string> devices)
    {
        foreach (var slot in followed.Keys.IntersectBy(devices, slot => slot.Name).ToList())
        {
            Unsubscribe(slot);
            Subscribe(slot);
        }
    }

    public void Fill(Pipe pipe)
    {
        while (pipe.HasRoom && Next() is { } first)
            pipe.Send(new UpdatesNote(From(first)).Encode());
        if (missed == 0 || offering is not { } current)
            return;
        pipe.Send(new OverflowNote(missed).Encode());
        Close();
        (feed, reader) = Open();
        (offering, awaited, missed) = (null, null, 0);
        Follow(current);
    }

    public void Close()
    {
        followed.Keys.ToList().ForEach(Unsubscribe);
        feed.Close();
    }

    private (Feed, IAsyncEnumerator<Update>) Open()
    {
        var fresh = new Feed(hub, typeof(Update));
        return (fresh, fresh.ReadAsync<Update>(CancellationToken.None).GetAsyncEnumerator());
    }

    private IEnumerable<Update> From(Update first)
    {
        for (var update = first; update is not null; update = Next())
            yield return update;
    }

    /// <summary>Null if nothing is waiting, or something was dropped.</summary>
    private Update? Next()
    {
        if (missed > 0)
            return null;
        if (awaited is null)
        {
            awaited = reader.MoveNextAsync().AsTask();
            if (!awaited.IsCompleted)
                awaited.ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(wake);
        }

        if (awaited is not { IsCompletedSuccessfully: true, Result: true })
            return null;
        (awaited, missed) = (null, reader.Current.Missed);
        return missed == 0 ? reader.Current : null;
    }

    private void Subscribe(DeviceSlot slot)
    {
        followed[slot] = slot.Plan.Tags.Count + 1;
        slot.Subscribe(feed, null);
    }

    private void Unsubscribe(DeviceSlot slot)
    {
        slot.Unsubscribe(feed, null);

        // Each subscription has made room for its tags, which would add up as links come and go.
        followed.Remove(slot, out var room);
        feed.MakeRoomFor(-room);
    }
}
