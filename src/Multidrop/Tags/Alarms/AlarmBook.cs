using Multidrop.Drivers;
using Multidrop.Plans;

namespace Multidrop.Tags;

/// <summary>
/// One device's active alarms. It belongs to the store, so an alarm is not raised twice when a reload restarts the device or
/// another node takes it over. The store's lock guards it.
/// </summary>
internal sealed class AlarmBook(string device, Action<DeviceEvent> tell)
{
    public const string Raised = "alarm-raised";
    public const string Cleared = "alarm-cleared";

    /// <summary>The event that brings another node up to date. No subscriber sees it.</summary>
    public const string Listed = "alarms-listed";

    private readonly Dictionary<(string Tag, string Name), ActiveAlarm> active = [];
    private readonly Dictionary<(string Tag, string Name), TimeSpan> beyondSince = [];

    public IEnumerable<ActiveAlarm> Active => active.Values;

    /// <summary>A bad sample has no value. It clears nothing, and makes each <c>for</c> start again.</summary>
    public void Judge(TagPlan tag, object? value, TimeSpan now, DateTimeOffset time)
    {
        var number = value is null ? double.NaN : Scaling.ToDouble(value);
        foreach (var rule in tag.Treatment.Alarms?.All ?? [])
        {
            var key = (tag.Name, rule.Name);
            if (active.ContainsKey(key))
            {
                if (!double.IsNaN(number) && !rule.IsHeldBy(number))
                    Clear(key, number, time);
            }
            else if (rule.IsRaisedBy(number))
            {
                beyondSince.TryAdd(key, now);
                if (now - beyondSince[key] >= rule.For)
                    Raise(new(device, tag.Name, rule.Name, time, number));
            }
            else
            {
                beyondSince.Remove(key);
            }
        }
    }

    /// <summary>Nobody has watched the values for a while.</summary>
    public void RestartDelays() => beyondSince.Clear();

    /// <summary>Clears the alarms that these tags no longer have.</summary>
    public void KeepOnly(TagTable tags, DateTimeOffset time)
    {
        bool Exists((string Tag, string Name) key) => tags.IndexOf(key.Tag) is var index and >= 0
            && tags[index].Treatment.Alarms?.All.Any(rule => rule.Name == key.Name) == true;

        foreach (var key in active.Keys.Where(key => !Exists(key)).ToList())
            Clear(key, null, time);
    }

    public DeviceEvent List(DateTimeOffset time) => new(time, device, Listed, new Dictionary<string, object?>
    {
        ["tags"] = Active.Select(alarm => alarm.Tag).ToArray(),
        ["alarms"] = Active.Select(alarm => alarm.Name).ToArray(),
        ["times"] = Active.Select(alarm => alarm.Since).ToArray(),
        ["values"] = Active.Select(alarm => alarm.Value).ToArray(),
    });

    /// <summary>Follows the book of the node that owns the device, and tells only of what is news here.</summary>
    public void Mirror(DeviceEvent news)
    {
        if (news.Name == Listed)
        {
            MirrorList(news);
            return;
        }

        var (tag, name) = (news.Field<string>("tag"), news.Field<string>("alarm"));
        if (news.Name == Raised)
            Raise(new(device, tag, name, news.Time, news.Field<double>("value")));
        else
            Clear((tag, name), news.Fields["value"] as double?, news.Time);
    }

    private void MirrorList(DeviceEvent list)
    {
        var keys = list.Field<string[]>("tags").Zip(list.Field<string[]>("alarms")).ToList();
        foreach (var key in active.Keys.Except(keys).ToList())
            Clear(key, null, list.Time);
        foreach (var ((tag, name), time, value) in keys.Zip(
            list.Field<DateTimeOffset[]>("times"), list.Field<double[]>("values")))
        {
            Raise(new(device, tag, name, time, value));
        }
    }

    private void Raise(ActiveAlarm alarm)
    {
        var key = (alarm.Tag, alarm.Name);
        beyondSince.Remove(key);
        if (active.TryAdd(key, alarm))
            Tell(Raised, key, alarm.Value, alarm.Since);
    }

    private void Clear((string Tag, string Name) key, double? value, DateTimeOffset time)
    {
        if (active.Remove(key))
            Tell(Cleared, key, value, time);
    }

    private void Tell(string what, (string Tag, string Name) key, double? value, DateTimeOffset time) => tell(
        new(time, device, what, new Dictionary<string, object?> { ["tag"] = key.Tag, ["alarm"] = key.Name, ["value"] = value }));
}
