using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Multidrop.Mqtt;

/// <summary>Sparkplug B 3.0: an edge node, with a device for each of ours.</summary>
internal sealed class SparkplugFormat : Format
{
    private static readonly TimeSpan LeastBetweenCounts = TimeSpan.FromSeconds(1);

    private readonly HashSet<EdgeDevice> bornForBacklog = [];
    private readonly MqttContext context;
    private readonly BrokerConnection connection;
    private readonly PrimaryHost? host;
    private readonly SparkplugWriter writer;
    private readonly CommandInbox nodeCommands;
    private readonly CommandInbox deviceCommands;
    private Dictionary<string, EdgeDevice> devices = [];
    private TimeSpan nextCountAt;
    private string? lostHost;
    private bool isBorn;
    private bool isRebirthDue;

    private SparkplugFormat(MqttContext context, BrokerConnection connection, PrimaryHost? host)
    {
        this.context = context;
        this.connection = connection;
        this.host = host;
        writer = new(context, connection);
        nodeCommands = new(context, connection, writer.Topic("NCMD"), isAcknowledged: true, OnCommand);
        deviceCommands = new(context, connection, writer.Topic("DCMD", "+"), isAcknowledged: true, OnCommand);
        host?.Forget();
    }

    /// <summary>A host that was away even for a moment has missed something, and needs a new session.</summary>
    public override string? Hindrance => lostHost ?? host?.Absence;

    public override TimeSpan Overlap => host is null ? TimeSpan.Zero : context.Setup.Get(MqttSettings.HostOverlap);

    public override bool LeavesWithWill => context.IsVersion5;

    public static Func<BrokerConnection, Format> Factory(MqttContext context)
    {
        var host = context.Setup.Get(MqttSettings.PrimaryHost) is { Length: > 0 } id ? new PrimaryHost(id) : null;
        return connection => new SparkplugFormat(context, connection, host);
    }

    public override Message CreateWill() => writer.CreateWill();

    public override void Subscribe()
    {
        nodeCommands.Subscribe();
        deviceCommands.Subscribe();
        if (host is not null)
        {
            connection.Subscribe(
                new MqttTopicFilter { Topic = host.Topic, QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce });
        }
    }

    public override void OnDelivery(Delivery delivery)
    {
        if (delivery.Topic != host?.Topic)
        {
            (delivery.Topic == writer.Topic("NCMD") ? nodeCommands : deviceCommands).OnDelivery(delivery);
            return;
        }

        host.OnState(delivery.Payload);
        if (isBorn)
            lostHost ??= host.Absence;
    }

    public override void Begin()
    {
        HashSet<uint> aliases = [];
        devices = context.Roster.Devices.ToDictionary(device => device.Name, device => new EdgeDevice(device, aliases));
        bornForBacklog.Clear();
        isBorn = true;
        isRebirthDue = false;
        context.Health.TakeGap();
        writer.NodeBirth();
        context.Roster.MarkAllDue();
    }

    public override void Announce(PublishedDevice device)
    {
        var edge = devices[device.Name];
        var wasBorn = edge.Life == Life.Born;
        if (context.Roster.StatusOf(device.Name) is { } status)
        {
            device.Announce(status);
            Follow(edge, status);
        }

        var latest = device.AnnounceTags();
        if (!wasBorn || edge.Life != Life.Born)
            return;
        if (latest.Exists(pair => edge.Retype(pair.Tag, pair.Sample)))
        {
            GiveBirth(edge);
        }
        else
        {
            writer.DeviceData(edge, [.. latest.Select(
                pair => pair.Sample is { } sample ? edge.Report(pair.Tag, sample, false) : null).OfType<Metric>()]);
        }
    }

    public override void Attend(bool hasBacklog)
    {
        if (isRebirthDue)
            Begin();

        // No data may come between the births.
        if (context.Roster.HasDue)
            return;
        if (context.Now >= nextCountAt && context.Health.TakeGap() is not null)
        {
            nextCountAt = context.Now + LeastBetweenCounts;
            writer.DroppedUpdates();
        }

        if (!hasBacklog && bornForBacklog.Count > 0)
            bornForBacklog.ToList().ForEach(Bury);
    }

    /// <summary>Sparkplug has no place for events, or for the states of the past.</summary>
    public override void Publish(string device, IReadOnlyList<Update> updates, bool isHistorical)
    {
        var edge = devices.GetValueOrDefault(device);
        var metrics = new List<Metric>(updates.Count);
        foreach (var update in updates)
        {
            if (update is Sample sample)
            {
                if (edge?.Source.Find(sample.Tag) is { } tag)
                    Add(edge, tag, sample, isHistorical, metrics);
                else if (sample.Error is null)
                    Drop(sample);
            }
            else if (update is DeviceStatus status && !isHistorical
                && edge?.Source.Judge(status, context.Roster.StatusOf(device)) == Freshness.Current)
            {
                Flush(edge, metrics);
                Follow(edge, status);
            }
        }

        if (edge is not null)
            Flush(edge, metrics);
    }

    public override void OnReload(IReadOnlyCollection<PublishedDevice> before)
    {
        foreach (var gone in devices.Values.Where(device => context.Roster.Find(device.Source.Name) is null))
            Bury(gone);
        isRebirthDue = true;
    }

    public override void End() => writer.NodeDeath();

    private void Add(EdgeDevice device, PublishedTag tag, Sample sample, bool isHistorical, List<Metric> metrics)
    {
        var freshness = isHistorical ? Freshness.Superseded : device.Source.Judge(tag, sample);
        var isGood = sample.Error is null;

        // A value may come before the news that its device is online. One that was announced to nobody is history.
        if (freshness == Freshness.Current && isGood && (device.Life != Life.Born || device.Retype(tag, sample)))
        {
            Flush(device, metrics);
            GiveBirth(device);
            freshness = device.Source.Judge(tag, sample);
        }
        else if (freshness == Freshness.Announced && device.Life != Life.Born)
        {
            freshness = Freshness.Superseded;
        }

        // Its death has said that all of its values are bad.
        if (freshness == Freshness.Announced || (device.Life == Life.Dead && !isGood))
            return;
        if (device.Life == Life.Dead)
            GiveBirthForBacklog(device);
        if (device.Report(tag, sample, isHistorical: freshness == Freshness.Superseded) is { } metric)
            metrics.Add(metric);
        else
            Drop(sample);
    }

    private void Flush(EdgeDevice device, List<Metric> metrics)
    {
        writer.DeviceData(device, metrics);
        metrics.Clear();
    }

    private void Drop(Sample sample) => context.Health.CountDropped(
        new(sample.Time, sample.Time, 1), "Their tags were removed or have another type, so no birth has a metric for them.");

    private void Follow(EdgeDevice device, DeviceStatus status)
    {
        if (status.State is DeviceState.Online or DeviceState.Idle)
        {
            if (device.Life != Life.Born)
                GiveBirth(device);
        }
        else if (device.Life == Life.Born)
        {
            Bury(device);
        }
    }

    private void GiveBirth(EdgeDevice device)
    {
        Bury(device);
        device.Source.MarkTagsDue();
        Define(device, device.Source.AnnounceTags());
        device.Life = Life.Born;
    }

    private void GiveBirthForBacklog(EdgeDevice device)
    {
        Define(device, device.Source.Tags.Select(tag => (tag, (Sample?)null)));
        device.Life = Life.BornForBacklog;
        bornForBacklog.Add(device);
    }

    private void Define(EdgeDevice device, IEnumerable<(PublishedTag Tag, Sample? Sample)> tags)
    {
        var (now, takesCommands) = (context.UtcNow, context.Commands.Caller.Role >= CommandRole.Operate);
        writer.DeviceBirth(device, [.. tags.Select(pair => device.Define(pair.Tag, pair.Sample, now, takesCommands))]);
    }

    private void Bury(EdgeDevice device)
    {
        if (device.Life != Life.Dead)
            writer.DeviceDeath(device);
        device.Life = Life.Dead;
        bornForBacklog.Remove(device);
    }

    /// <summary>Sparkplug has no answer to a command. How it has ended is in the log and the journal.</summary>
    private void OnCommand(Delivery delivery)
    {
        try
        {
            if (delivery.Topic == writer.Topic("NCMD"))
            {
                isRebirthDue |= SparkplugCommand.AsksForRebirth(delivery);
                return;
            }

            var name = TopicLevel.Unescape(delivery.Topic[(delivery.Topic.LastIndexOf('/') + 1)..]);
            var device = (name is null ? null : devices.GetValueOrDefault(name))
                ?? throw CommandRunner.Objection(delivery)
                    ?? MultidropException.Invalid("No such device is published at present.");
            _ = context.Commands.RunAsync(delivery.Topic, SparkplugCommand.ToWrite(delivery, device, context));
        }
        catch (MultidropException refusal)
        {
            context.Health.CountRefusedCommand(delivery.Topic, refusal.Reason);
        }
    }
}
