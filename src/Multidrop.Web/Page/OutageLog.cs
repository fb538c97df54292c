namespace Multidrop.Web.Page;

/// <summary>A time in which a link was down or a station offline.</summary>
/// <param name="Link">The link.</param>
/// <param name="Device">Null if it was the whole link.</param>
/// <param name="From">When it began.</param>
/// <param name="Reason">Its first cause. Later ones mostly say that reopening has failed too.</param>
/// <param name="To">Null while it lasts.</param>
internal sealed record Outage(string Link, string? Device, DateTimeOffset From, string Reason, DateTimeOffset? To = null);

/// <summary>The outages that last, and the latest that have ended.</summary>
internal sealed class OutageLog
{
    public const int MostEnded = 500;

    private readonly Lock gate = new();
    private readonly Dictionary<(string Link, string? Device), Outage> lasting = [];
    private readonly Queue<Outage> ended = new();

    /// <summary>Those that last come first, and then the newest.</summary>
    public List<Outage> All
    {
        get
        {
            lock (gate)
                return [.. lasting.Values.OrderByDescending(outage => outage.From), .. ended.Reverse()];
        }
    }

    public void Note(IReadOnlyList<DeviceStatus> devices, DateTimeOffset now)
    {
        var down = devices.Where(status => status.State is DeviceState.Offline or DeviceState.LinkDown)
            .ToLookup(status => (status.Link, Device: status.State == DeviceState.Offline ? status.Device : null));

        // A station whose link fails on top of it has not come back.
        var unheard = devices.Where(status => status.State is DeviceState.LinkDown or DeviceState.Starting)
            .Select(status => status.Device).ToHashSet();
        bool Lasts((string Link, string? Device) key) => down.Contains(key) || (key.Device is { } name && unheard.Contains(name));

        lock (gate)
        {
            foreach (var (key, outage) in lasting.Where(pair => !Lasts(pair.Key)).ToList())
            {
                lasting.Remove(key);
                ended.Enqueue(outage with { To = now });
                if (ended.Count > MostEnded)
                    ended.Dequeue();
            }

            foreach (var group in down.Where(group => !lasting.ContainsKey(group.Key)))
            {
                var first = group.First();
                lasting[group.Key] = new(first.Link, group.Key.Device, first.Time, first.Error?.Reason ?? "");
            }
        }
    }
}
