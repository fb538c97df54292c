using System.Runtime.InteropServices;
using Multidrop.Plans;

namespace Multidrop.Tags;

/// <summary>An update that waits for its subscriber. A sample becomes an object only when it is read.</summary>
/// <param name="Number">Its place among all of the subscription's updates.</param>
/// <param name="Device">Its device's name.</param>
/// <param name="Subject">The <see cref="TagPlan"/> of a sample, or else the <see cref="Update"/> itself.</param>
/// <param name="Sample">A sample's content.</param>
internal readonly record struct Pending(long Number, string Device, object Subject, StoredSample Sample)
{
    /// <summary>Updates with the same key supersede each other. An event has none: it cannot be replaced.</summary>
    public (string Device, object What)? Key => Subject switch
    {
        TagPlan tag => (Device, tag.Name),
        DeviceEvent or ICannotBeSuperseded => null,
        _ => (Device, Subject.GetType()),
    };

    public Update ToUpdate() => Subject as Update ?? Sample.ToSample(Device, (TagPlan)Subject);
}

/// <summary>Marks an update that tells of something that has happened, rather than of how something is.</summary>
internal interface ICannotBeSuperseded;

/// <summary>
/// A bounded queue that forgets no tag. What is pushed out at its old end is set aside, one entry for each tag or state, and is
/// read first. So a reader that has fallen behind loses steps on the way, but always arrives at the latest.
/// </summary>
internal sealed class Backlog
{
    private readonly PendingQueue recent = new();
    private readonly Dictionary<(string Device, object What), Pending> setAside = [];
    private readonly Queue<(string Device, object What)> order = new();

    public int SetAside => setAside.Count;

    /// <summary>The number of the update that <see cref="Take"/> would return; the largest there is if it is empty.</summary>
    public long NextNumber =>
        order.TryPeek(out var key) ? setAside[key].Number : recent.Count > 0 ? recent.Oldest.Number : long.MaxValue;

    /// <summary>Returns how many older updates were lost for it.</summary>
    public int Add(in Pending update, int room)
    {
        var lost = 0;
        recent.Enqueue(update);
        while (recent.Count > room)
            lost += TrySetAside(recent.Dequeue()) ? 0 : 1;
        return lost;
    }

    public Pending Take() => order.TryDequeue(out var key) && setAside.Remove(key, out var older) ? older : recent.Dequeue();

    /// <summary>Forgets what was set aside for devices and tags that are gone. Returns how many those were.</summary>
    public int Prune(Func<string, string?, bool> exists)
    {
        var lost = 0;
        for (var left = order.Count; left > 0; left--)
        {
            var key = order.Dequeue();
            if (key.Device.Length == 0 || exists(key.Device, key.What as string))
                order.Enqueue(key);
            else
                lost += setAside.Remove(key) ? 1 : 0;
        }

        return lost;
    }

    /// <summary>False if that costs an update: this one, or the one whose place it takes.</summary>
    private bool TrySetAside(in Pending update)
    {
        if (update.Key is not { } key)
            return false;
        ref var place = ref CollectionsMarshal.GetValueRefOrAddDefault(setAside, key, out var wasTaken);
        place = wasTaken ? update with { Number = place.Number } : update;
        if (!wasTaken)
            order.Enqueue(key);
        return !wasTaken;
    }
}
